import type { DetailedFinding } from "../commands/check/findings";
import { inValueTest } from "../commands/check/in-value";
import { type Edit, insertAt } from "../commands/check/rule";
import { groupBy } from "../source/groups";
import { lineBreakOf, lineOf, type SourceFile, type Span, textOf } from "../source/text/span";
import { addKeys } from "./add-key";
import type { Action } from "./protocol";
import type { View } from "./session";
import { correctTypo } from "./typos";

function fix({ fix: certain, rule }: DetailedFinding): Action[] {
  return certain ? [{ title: `Fix ${rule}`, edits: certain.edits, isPreferred: true }] : [];
}

/** A comment above the line. Inside a value of several lines it would become a part of the value, so it goes above that. */
function suppress({ rule, span }: DetailedFinding, view: View | undefined): Action[] {
  if (!span || !view || span.file.path === view.analysis.settings.file?.path) return [];
  const { analysis } = view;
  const { file } = span;
  const isInValue = analysis.roles.has(file.path)
    ? inValueTest(analysis.workspace.tryOpen(file.path) as SourceFile, analysis.resolution.files)
    : () => false;
  const continues = (line: number): boolean =>
    isInValue(file.line(line).start - 1) ||
    /\\$/.test(textOf(file.line(line - 1))) ||
    /[|>][-+\d]*\s*$/.test(textOf(file.line(line - 1)));
  let line = lineOf(span);
  while (line > 1 && continues(line)) line--;
  const margin = /^[ \t]*/.exec(textOf(file.line(line)))?.[0] ?? "";
  const edit = insertAt(span, file.line(line).start, `${margin}# composenv-ignore ${rule}${lineBreakOf(file.text)}`);
  return [{ title: `Suppress ${rule} here`, edits: [edit] }];
}

/** The likeliest first. There is no view where the settings are wrong. */
const SOURCES: readonly ((finding: DetailedFinding, view: View | undefined) => Action[])[] = [
  fix,
  correctTypo,
  addKeys,
  suppress,
];

const identityOf = (edits: readonly Edit[]): string =>
  JSON.stringify(edits.map(({ file, start, end, text }) => [file.path, start, end, text]));

function placeOf({ file, start }: Span): string {
  const { line, column } = file.position(start);
  return `${line}:${column}`;
}

/** Each edit once, with all the findings that it mends. Two edits with one title are told apart by their places. */
export function actionsFor(
  findings: readonly DetailedFinding[],
  view: View | undefined,
): (Action & { readonly findings: DetailedFinding[] })[] {
  const all = SOURCES.flatMap((source) =>
    findings.flatMap((finding) => source(finding, view).map((action) => ({ action, finding }))),
  );
  const distinct = [...groupBy(all, ({ action }) => identityOf(action.edits)).values()].flatMap((same) =>
    same.slice(0, 1).map(({ action }) => ({ ...action, findings: [...new Set(same.map(({ finding }) => finding))] })),
  );
  const byTitle = groupBy(distinct, ({ title }) => title);
  return distinct.map((action) => {
    const [edit] = action.edits;
    const isAmbiguous = edit && byTitle.get(action.title)?.length !== 1;
    return isAmbiguous ? { ...action, title: `${action.title} (at ${placeOf(edit)})` } : action;
  });
}
