// Which variables took the place of others, between two versions of a project.

import { parseTemplate, type Template } from "../interpolator/template";
import { commentedOutKeys, type EnvEntry, parseEnvFile } from "../loader/env-file";
import { groupBy } from "../source/groups";
import type { Traced } from "../source/provenance/trace";
import { isText, type Node, nodeAt, visit } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import { likeness, pairUp } from "../source/text/similar";
import { type SourceFile, textOf } from "../source/text/span";
import type { Analysis } from "./analysis";
import { exampleInputs } from "./inputs";
import { isResourceContent } from "./reach";
import { commentStart } from "./unfilled";

/** A project at one time, with the examples of its env files. */
export interface Version {
  readonly analysis: Analysis;
  readonly examples: readonly SourceFile[];
}

export interface Rename {
  readonly from: string;
  readonly to: string;
  /** True if the new name stands where the old one stood, so that the old value is right for it. */
  readonly isCertain: boolean;
  /** True if the old name is still used in other places. The variable was then split rather than renamed. */
  readonly isSplit: boolean;
}

/** So much of the text before a reference tells its place. */
const CONTEXT = 200;

/** What follows a reference, as far as it tells its meaning: the `:80` of a port, or the `:/data` of a mount. */
const NEXT_WORD = /^.[\w./-]*/s;

/** That two variables are in the same one of these lists says nothing. */
const LISTS = /\.(?:volumes|ports|devices|command|entrypoint|extra_hosts)\.$/;

/** A value as it was written, before its variables were put in. */
function templateOf({ value, insertions }: Traced): Template {
  let copied = 0;
  const literal = (end: number): Template => [{ kind: "literal", text: value.slice(copied, end), start: copied, end }];
  const parts = insertions.flatMap(({ reference, at = 0 }) => {
    const before = literal(at);
    copied = at + reference.value.length;
    return [...before, ...parseTemplate(reference.expression)];
  });
  return [...parts, ...literal(value.length)];
}

/** The variables of a template, each with the text that leads up to it and the word that follows it. */
function* placesIn(template: Template, lead: string): Generator<[place: string, name: string]> {
  let [before, count] = [lead, 0];
  for (const [index, part] of template.entries()) {
    if (part.kind === "literal") before = (before + part.text).slice(-CONTEXT);
    if (part.kind !== "expression") continue;
    const next = template[index + 1];
    const after = next?.kind === "literal" ? (NEXT_WORD.exec(next.text)?.[0] ?? "") : "";
    const place = [count++, before, part.operator?.endsWith("+") ?? false, after].join("\0");
    yield [place, part.name];
    yield* placesIn(part.argument, `${place}\0`);
  }
}

/** An index tells nothing, since items come and go. An item is known by its `target`, or by the option before it. */
function stepName(root: Node, path: Path, depth: number): string {
  const step = path[depth];
  if (typeof step !== "number") return `${step}.`;
  const list = nodeAt(root, path.slice(0, depth));
  const [target, option] = [nodeAt(list, [step, "target"]), nodeAt(list, [step - 1])];
  if (target) return `${textOf(target)}.`;
  return isText(option) && /^-[^=]*$/.test(option.value) ? `${option.value}.` : "";
}

/** A use of a variable in a Compose file, or in an `env_file`. */
interface Use {
  readonly name: string;
  /** The value or the list that it is in. `KEY: ${A}` and `- KEY=${A}` have the same. */
  readonly owner: string;
  /** The same with where it stands in there. */
  readonly place: string;
}

function usesIn({ resolution }: Analysis): Use[] {
  const uses: Use[] = [];
  const note = (owner: string, template: Template, lead = ""): void => {
    for (const [place, name] of placesIn(template, lead)) uses.push({ name, owner, place: owner + place });
  };
  for (const root of resolution.documents) {
    visit(root, (node, path) => {
      if (!isText(node) || node.insertions.length === 0) return;
      const template = templateOf(node);
      const [first, ...rest] = template;
      const key = typeof path.at(-1) === "number" && first?.kind === "literal" && /^([^=]+)=(.*)$/s.exec(first.text);
      const owner = path.map((_, depth) => stepName(root, path, depth)).join("") + (key ? `${key[1]}.` : "");
      if (key) note(owner, rest, key[2]);
      else note(owner, template);
    });
  }
  for (const { role, path, definitions = [] } of resolution.files) {
    for (const line of role === "service-env" ? definitions.filter(({ insertions }) => insertions.length > 0) : [])
      note(`${resolution.workspace.paths.relative(resolution.directory, path)}\0${line.name}`, templateOf(line));
  }
  for (const { name, owner } of resolution.references.filter(isResourceContent))
    uses.push({ name, owner: String(owner), place: String(owner) });
  return uses;
}

/** What one version tells of a name. */
interface Variable {
  readonly name: string;
  /** False if only an example has it, be it commented out. */
  readonly isUsed: boolean;
  readonly uses: readonly Use[];
  /** The lists in which it is a key without a value. */
  readonly passedOnIn: readonly string[];
  readonly sample: EnvEntry | undefined;
}

function variablesOf({ analysis, examples }: Version, uses: readonly Use[]): Map<string, Variable> {
  const inputs = new Map(exampleInputs(analysis).map(({ name, references }) => [name, references]));
  const usesByName = groupBy(uses, ({ name }) => name);
  const entries = examples.flatMap((example) => parseEnvFile(example).entries);
  const samples = new Map<string, EnvEntry>(entries.map((entry) => [entry.key, entry]));
  const optional = examples.flatMap((example) => [...commentedOutKeys(example)]);
  const variable = (name: string): Variable => ({
    name,
    isUsed: inputs.has(name),
    uses: usesByName.get(name) ?? [],
    passedOnIn: (inputs.get(name) ?? []).flatMap(({ owner, form }) =>
      form === "key" ? String(owner.slice(0, -1)) : [],
    ),
    sample: samples.get(name),
  });
  return new Map([...inputs.keys(), ...samples.keys(), ...optional].map((name) => [name, variable(name)]));
}

const commentOf = (entry: EnvEntry): string => entry.file.text.slice(commentStart(entry), entry.start).trim();

/** Whether a sample is a switch, a number or another text. */
const kindOf = ({ value }: EnvEntry): number | undefined =>
  value?.text ? [/^(?:true|false|[01])$/i, /^\d+$/, /^/].findIndex((kind) => kind.test(value.text)) : undefined;

/** A rename tends to keep the comment and the value in the example. */
function sampleScore(old: EnvEntry, added: EnvEntry): number {
  const [kind, newKind] = [kindOf(old), kindOf(added)];
  const isSameComment = commentOf(old) !== "" && commentOf(old) === commentOf(added);
  const isSameValue = Boolean(kind) && old.value?.text === added.value?.text;
  const isOtherKind = kind !== undefined && newKind !== undefined && kind !== newKind;
  return 0.5 * Number(isSameComment) + 0.25 * (Number(isSameValue) - Number(isOtherKind));
}

const prefixOf = (name: string): string => name.slice(0, name.indexOf("_") + 1);

/** It also tends to keep words of the name, and the value that uses it. A pair needs a half. */
function score(old: Variable, added: Variable, families: ReadonlySet<string>): number {
  // `PORT_WIKI` and `PORT_CHAT` are siblings where other names start so too.
  const prefix = prefixOf(old.name);
  const words =
    families.has(prefix) && prefix === prefixOf(added.name)
      ? Math.max(0.25, likeness(old.name.slice(prefix.length), added.name.slice(prefix.length)))
      : likeness(old.name, added.name);
  return (
    (old.sample && added.sample ? words + sampleScore(old.sample, added.sample) : words * 0.7) +
    0.5 * Number(old.uses.some(({ owner }) => added.uses.some((use) => use.owner === owner && !LISTS.test(owner)))) +
    0.2 * Number(old.passedOnIn.some((list) => added.passedOnIn.includes(list)))
  );
}

/** One rename for each new name. Where several old names claim it, none of them is certain. */
export function withoutRivals(renames: readonly Rename[]): Rename[] {
  return [...groupBy(renames, ({ to }) => to).values()].flatMap((claims) => {
    const ranked = claims.toSorted(
      (a, b) => Number(b.isCertain) - Number(a.isCertain) || likeness(b.from, b.to) - likeness(a.from, a.to),
    );
    const isAgreed = new Set(claims.filter(({ isCertain }) => isCertain).map(({ from }) => from)).size === 1;
    return ranked.slice(0, 1).map((best) => ({ ...best, isCertain: isAgreed }));
  });
}

const namesOf = (uses: readonly Use[] = []): Set<string> => new Set(uses.map(({ name }) => name));

/** The renames that the places of the variables prove, and then those that their names and examples suggest. */
export function renamesBetween(before: Version, after: Version): Rename[] {
  const [oldUses, uses] = [usesIn(before.analysis), usesIn(after.analysis)];
  const [old, now] = [variablesOf(before, oldUses), variablesOf(after, uses)];
  const oldPlaces = groupBy(oldUses, ({ place }) => place);
  const byPlace = [...groupBy(uses, ({ place }) => place)].flatMap(([place, there]): Rename[] => {
    const [earlier, names] = [namesOf(oldPlaces.get(place)), namesOf(there)];
    // The items of a list may share a place, and so may a file and its override.
    const [from, ...moreGone] = [...earlier].filter((name) => !names.has(name));
    const [to, ...moreCome] = [...names].filter((name) => !earlier.has(name));
    if (from === undefined || to === undefined || moreGone.length + moreCome.length > 0) return [];
    if (!old.get(from)?.isUsed || !now.get(to)?.isUsed || old.get(to)?.isUsed) return [];
    return [{ from, to, isCertain: true, isSplit: now.get(from)?.isUsed ?? false }];
  });
  const placed = new Set(byPlace.flatMap(({ from, to }) => [from, to]));
  const onlyIn = (own: Map<string, Variable>, other: Map<string, Variable>): Variable[] =>
    [...own.values()].filter(({ name }) => !placed.has(name) && !other.has(name));
  const staying = groupBy(
    [...old.keys()].filter((name) => now.has(name)),
    prefixOf,
  );
  const families = new Set([...staying].flatMap(([prefix, names]) => (prefix && names.length > 1 ? prefix : [])));
  const likely = pairUp(onlyIn(old, now), onlyIn(now, old), (a, b) => score(a, b, families)).map(
    ([from, to]): Rename => ({ from: from.name, to: to.name, isCertain: false, isSplit: false }),
  );
  return withoutRivals([...byPlace, ...likely]);
}
