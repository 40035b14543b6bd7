// Tells new findings from old ones, though their line, service, file or folder has moved or was renamed.

import { groupBy } from "../../../source/groups";
import { lineOf, type Span, textOf } from "../../../source/text/span";
import type { DetailedFinding } from "../findings";

export const lineAt = (span: Span): string => textOf(span.file.line(lineOf(span))).trim();

/** As `services.*.ports[]`. */
const shapeOf = (path: string): string =>
  path.replace(/^(\w+)(?:\.[\w-]+|\[".*?"\])/, "$1.*").replace(/\[\d+\]/g, "[]");

/** What two findings of one rule and variable must share to be the same, the surest first. */
const LIKENESSES: readonly ((finding: DetailedFinding) => unknown)[] = [
  ({ file, message, span }) => [file, message.text, span && lineAt(span)],
  ({ message }) => message.text,
  ({ span }) => span && lineAt(span),
  ({ path, variable }) => (path ? shapeOf(path.text) : variable?.text),
];

/** Each old finding accounts for one that is there now. */
export function newAmong(now: readonly DetailedFinding[], old: readonly DetailedFinding[]): DetailedFinding[] {
  let [left, spare] = [[...now], [...old]];
  for (const likeness of LIKENESSES) {
    const keyOf = (finding: DetailedFinding): string =>
      JSON.stringify([finding.rule, finding.severity === "note", finding.variable?.text, likeness(finding)]);
    const groups = groupBy(spare, keyOf);
    left = left.filter((finding) => !(likeness(finding) && groups.get(keyOf(finding))?.pop()));
    spare = [...groups.values()].flat();
  }
  return left;
}
