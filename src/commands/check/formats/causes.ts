import type { Severity } from "../../../source/diagnostics/diagnostic";
import { groupBy } from "../../../source/groups";
import type { DetailedFinding } from "../findings";
/** Findings that the text shows as one. */
export interface Cause {
  /** `place`: the same thing at several places. `variable`: one that many projects lack. `help`: many that one step would fix. */
  readonly kind: "place" | "variable" | "help";
  readonly findings: readonly DetailedFinding[];
}

const MANY_FILES = 5;
const MANY_VARIABLES = 5;

export const SEVERITIES: readonly Severity[] = ["error", "warning", "note"];

const isMissing = ({ rule, variable }: DetailedFinding): boolean =>
  variable !== null && (rule === "unset-variable" || rule === "required-variable");

export const countOf = (findings: readonly DetailedFinding[], part: (finding: DetailedFinding) => unknown): number =>
  new Set(findings.map(part)).size;

/** A finding goes to the first of these whose group is large enough. */
const GROUPINGS: readonly {
  kind: Cause["kind"];
  keyOf: (finding: DetailedFinding) => unknown[] | false;
  isEnough: (group: DetailedFinding[]) => boolean;
}[] = [
  {
    kind: "variable",
    keyOf: (finding) => isMissing(finding) && [finding.variable?.text],
    isEnough: (group) => countOf(group, ({ file }) => file?.replace(/[^\\/]*$/, "")) >= MANY_FILES,
  },
  {
    kind: "help",
    keyOf: (finding) =>
      isMissing(finding) && [
        finding.severity === "note" ? finding.file : finding.help.text.replace(/:\d+/, ""),
        finding.isUnchecked,
      ],
    isEnough: (group) => countOf(group, ({ variable }) => variable?.text) >= MANY_VARIABLES,
  },
  {
    kind: "place",
    keyOf: ({ rule, message, help, envSets }) => [rule, message.text, help.text, envSets],
    isEnough: () => true,
  },
];

/** The findings by their causes: the errors first, the notes last, and those of one variable together. */
export function causesOf(findings: readonly DetailedFinding[]): Cause[] {
  const rank = ({ severity }: DetailedFinding): number => SEVERITIES.indexOf(severity);
  const gravestFirst = findings.toSorted((a, b) => rank(a) - rank(b));
  const subjectOf = (finding: DetailedFinding): unknown =>
    finding.variable ? `${finding.severity === "note"} ${finding.variable.text}` : finding;
  const left = new Set([...groupBy(gravestFirst, subjectOf).values()].flat());
  const order = new Map(Array.from(left, (finding, index) => [finding, index]));
  const causes = GROUPINGS.flatMap(({ kind, keyOf, isEnough }) => {
    const groups = groupBy([...left].filter(keyOf), (finding) => JSON.stringify([finding.severity, keyOf(finding)]));
    return [...groups.values()].filter(isEnough).map((group) => {
      for (const finding of group) left.delete(finding);
      return { kind, findings: group };
    });
  });
  const position = ({ findings: [first] }: Cause): number => (first && order.get(first)) ?? 0;
  return causes.sort((a, b) => position(a) - position(b));
}
