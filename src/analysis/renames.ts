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

/** The variables at each place of the Compose files. `KEY: ${A}` and `- KEY=${A}` are the same place. */
function namesByPlace({ resolution }: Analysis): Map<string, Set<string>> {
  const names = new Map<string, Set<string>>();
  for (const root of resolution.documents) {
    visit(root, (node, path) => {
      if (!isText(node) || node.insertions.length === 0) return;
      const steps = path.map((_, depth) => stepName(root, path, depth));
      const template = templateOf(node);
      const [first, ...rest] = template;
      const key = typeof path.at(-1) === "number" && first?.kind === "literal" && /^([^=]+)=(.*)$/s.exec(first.text);
      const owner = steps.join("") + (key ? `${key[1]}.` : "");
      for (const [place, name] of key ? placesIn(rest, key[2] ?? "") : placesIn(template, ""))
        names.set(owner + place, (names.get(owner + place) ?? new Set<string>()).add(name));
    });
  }
  return names;
}

/** What one version tells of a name. */
interface Variable {
  readonly name: string;
  /** False if only an example has it, be it commented out. */
  readonly isUsed: boolean;
  /** The values that use it. For a key without a value, that is its list. */
  readonly owners: readonly string[];
  readonly isOnlyPassedOn: boolean;
  readonly sample: EnvEntry | undefined;
}

function variablesOf({ analysis, examples }: Version): Map<string, Variable> {
  const uses = new Map(exampleInputs(analysis).map(({ name, references }) => [name, references]));
  const entries = examples.flatMap((example) => parseEnvFile(example).entries);
  const samples = new Map<string, EnvEntry>(entries.map((entry) => [entry.key, entry]));
  const inExample = new Set([...samples.keys(), ...examples.flatMap((example) => [...commentedOutKeys(example)])]);
  const variable = (name: string): Variable => ({
    name,
    isUsed: uses.has(name),
    owners: (uses.get(name) ?? []).map(({ owner, form }) => String(form === "key" ? owner.slice(0, -1) : owner)),
    isOnlyPassedOn: uses.get(name)?.every(({ form }) => form === "key") ?? false,
    sample: samples.get(name),
  });
  return new Map([...uses.keys(), ...inExample].map((name) => [name, variable(name)]));
}

const commentOf = (entry: EnvEntry): string => entry.file.text.slice(commentStart(entry), entry.start).trim();

/** A rename tends to keep words of the name, the value that uses it, and the example's comment and value. */
function score(old: Variable, added: Variable): number {
  const isSame = (part: (entry: EnvEntry) => string | undefined): number =>
    Number(Boolean(old.sample && added.sample && part(old.sample) && part(old.sample) === part(added.sample)));
  const sharesOwner = old.owners.some((owner) => added.owners.includes(owner));
  return (
    likeness(old.name, added.name) * (old.sample && added.sample ? 1 : 0.7) +
    (sharesOwner ? (old.isOnlyPassedOn ? 0.2 : 0.6) : 0) +
    0.5 * isSame(commentOf) +
    0.25 * isSame(({ value }) => value?.text.replace(/^(?:true|false|\d)$/, ""))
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

/** The renames that the places of the variables prove, and then those that their names and examples suggest. */
export function renamesBetween(before: Version, after: Version): Rename[] {
  const [old, now] = [variablesOf(before), variablesOf(after)];
  const [oldPlaces, places] = [namesByPlace(before.analysis), namesByPlace(after.analysis)];
  const byPlace = [...places].flatMap(([place, names]): Rename[] => {
    const earlier = oldPlaces.get(place) ?? new Set<string>();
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
  const likely = pairUp(onlyIn(old, now), onlyIn(now, old), score).map(
    ([from, to]): Rename => ({ from: from.name, to: to.name, isCertain: false, isSplit: false }),
  );
  return withoutRivals([...byPlace, ...likely]);
}
