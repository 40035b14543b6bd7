// A variable in what composenv itself reads: the settings, the baseline, and the comments that suppress findings.

import { type Edit, insertAt } from "../../commands/check/rule";
import { type Baseline, baselineAt } from "../../repository/baseline";
import { planBelow } from "../../repository/plan";
import { identityOf, type Project } from "../../repository/projects";
import { isText, itemsOf, nodeAt, type Text } from "../../source/provenance/tree";
import { globMatcher } from "../../source/text/glob";
import { lineBreakOf, lineOf, placeKey, type Span } from "../../source/text/span";
import { tryParseYaml } from "../../source/yaml/parse";
import { wordsIn } from "../symbols";
import type { Scope } from "./scope";

const LISTS_OF_NAMES = ["assume", "ignore", "secrets", "not_secrets"];

/** The lists of names that hold for a run. */
function listsOf({ run, analysis: { settings } }: Project): Text[][] {
  const paths = [...LISTS_OF_NAMES.map((key) => [key]), ["env_sets", run.name ?? "", "assume"]];
  return paths.map((path) => itemsOf(nodeAt(settings.root, path)).filter(isText));
}

const patternsOf = ({ value }: Text): string[] => value.split(/[\s,]+/);

/** The items that other runs still need for a variable of their own with this name. */
function neededByOthers({ name, runs, projects }: Scope): Set<string> {
  const own = new Set(runs.map(identityOf));
  const { paths } = projects.repository.workspace;
  const homes = new Set(runs.flatMap(({ analysis }) => analysis.settings.file?.path ?? []));
  const others = [...homes]
    .flatMap((path) => planBelow(paths.dirname(path), projects).runs.map(projects.open))
    .filter((other) => !own.has(identityOf(other)) && other.analysis.referencesTo(name).length > 0);
  return new Set(others.flatMap(listsOf).flat().map(placeKey));
}

/** A new item in front of one, in the style of its list. YAML would take some names for something else, unquoted. */
function addBefore(item: Span, name: string): Edit {
  const { file, start } = item;
  const lead = file.text.slice(file.line(lineOf(item)).start, start);
  return insertAt(item, start, quoted(name) + (/^\s*-\s+$/.test(lead) ? lineBreakOf(file.text) + lead : ", "));
}

const quoted = (name: string): string => (/^(?:true|false|null)$/i.test(name) ? `"${name}"` : name);

/** Each list that took in the old name takes in the new one. A pattern stays, and so does a name that others need. */
function inSettings(to: string, scope: Scope): Edit[] {
  const { name, runs } = scope;
  let needed: Set<string> | undefined;
  return runs.flatMap(listsOf).flatMap((items) => {
    const matches = (wanted: string) => (item: Text) => globMatcher(patternsOf(item))(wanted);
    const [first] = items.filter(matches(name));
    if (!first) return [];
    needed ??= neededByOthers(scope);
    const own = items.filter((item) => patternsOf(item).includes(name) && !needed?.has(placeKey(item)));
    const spans = own.flatMap((item) => wordsIn(item, name).filter((word) => !isInPattern(word)));
    if (spans.length > 0)
      return spans.map((span) => ({ ...span, text: own.some(({ start }) => start === span.start) ? quoted(to) : to }));
    return items.some(matches(to)) ? [] : addBefore(first, to);
  });
}

const isInPattern = ({ file, start, end }: Span): boolean => /[*?]/.test(file.text.slice(start - 1, end + 1));

function inBaselines({ name, runs, projects: { repository } }: Scope): Span[] {
  const { paths } = repository.workspace;
  const known = new Map<string, Baseline>();
  const folders = new Set(runs.map(({ analysis }) => analysis.resolution.directory));
  return [...folders].flatMap((folder) => {
    const { path, source: file, entries } = baselineAt(folder, repository, known);
    const [root] = file ? tryParseYaml(file) : [];
    return entries.flatMap(({ project, variable }, index) => {
      const isOurs = variable === name && paths.resolve(paths.dirname(path), project) === folder;
      const node = isOurs && nodeAt(root, ["findings", index, "variable"]);
      return node ? wordsIn(node, name) : [];
    });
  });
}

/** Only in the files that are edited anyway, since all runs that read those are in the scope. */
function inComments({ name, spans }: Scope): Span[] {
  const files = new Map(spans.map(({ file }) => [file.path, file]));
  return [...files.values()].flatMap((file) =>
    [...file.text.matchAll(/(?<!\S)#[ \t]*composenv-ignore(?:(?!\s--).)*/g)].flatMap(({ 0: comment, index }) =>
      wordsIn({ file, start: index, end: index + comment.length }, name).filter((word) => !isInPattern(word)),
    ),
  );
}

/** The edits that keep `check` saying what it said. */
export const settingsEdits = (to: string, scope: Scope): Edit[] => [
  ...inSettings(to, scope),
  ...[...inBaselines(scope), ...inComments(scope)].map((span) => ({ ...span, text: to })),
];
