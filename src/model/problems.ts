import { adviseOnMissing } from "../loader/missing";
import type { Variables } from "../loader/variables";
import { LIMITS } from "../source/diagnostics/limits";
import { type Problem, traced } from "../source/diagnostics/problem";
import type { Workspace } from "../source/files/workspace";
import { groupBy } from "../source/groups";
import { isStandIn } from "../source/provenance/stand-ins";
import {
  concat,
  type Definition,
  type Insertion,
  nameOf,
  pathOf,
  type Reference,
  referencesBehind,
  type Traced,
} from "../source/provenance/trace";
import { placeKey } from "../source/text/span";

/** Compose's own words, which scripts look for. */
const notSet = (reference: Reference): Traced => traced`"${nameOf(reference)}" variable is not set`;

/** How many unset variables share the blame for one invalid value. Any others are reported as blanks. */
const MAX_BLAMED = 10;

/** The first unset references behind a text; or, if it was made from a guess, that one. */
function suspectsIn(insertions: readonly Insertion[]): Reference[] {
  const behind = [...referencesBehind(insertions)];
  const guess = behind.find(isStandIn);
  return guess ? [guess] : behind.filter(({ outcome }) => outcome === "unset").slice(0, MAX_BLAMED);
}

/** `suspectsIn`, but a variable that many values take whole is searched only once. */
function suspectFinder(): typeof suspectsIn {
  const known = new Map<Definition, Reference[]>();
  return (insertions) => {
    const only = insertions.length === 1 ? insertions[0]?.reference : undefined;
    if (only?.outcome !== "value" || !only.definition) return suspectsIn(insertions);
    const suspects = known.get(only.definition) ?? suspectsIn(insertions);
    known.set(only.definition, suspects);
    return suspects;
  };
}

/** A value that is invalid for want of a variable is that variable's problem. One made from a guess is nobody's. */
function traceToCause(problem: Problem, suspects: readonly Reference[]): Problem[] {
  if (suspects.some(isStandIn)) return [];
  if (suspects.length === 0) return [problem];
  return suspects.map((reference) => ({
    ...problem,
    rule: "unset-variable",
    message: concat([problem.message, ", because the ", notSet(reference)]),
    span: reference,
    reference,
  }));
}

/** The workspace's problems as the user should see them: each once, by its cause, in the order of the files. */
export function settleProblems(workspace: Workspace, variables: Variables): Problem[] {
  const suspects = suspectFinder();
  const byCause = workspace.problems.flatMap((problem) => traceToCause(problem, suspects(problem.madeFrom ?? [])));
  const blamed = new Set(byCause.flatMap(({ reference }) => (reference ? placeKey(reference) : [])));
  const unset = workspace.references.filter(({ outcome }) => outcome === "unset");
  const blanks = [...groupBy(unset, ({ name }) => name).values()]
    .flatMap((uses) => uses.slice(0, LIMITS.blanks))
    .filter((reference) => !blamed.has(placeKey(reference)))
    .map((reference): Problem => {
      const message = concat(["The ", notSet(reference), ". Defaulting to a blank string."]);
      return {
        rule: "unset-variable",
        severity: "warning",
        message,
        help: "",
        span: reference,
        path: pathOf(reference),
        reference,
      };
    });
  const distinct = new Map<string, Problem>();
  for (const problem of [...byCause, ...blanks]) {
    const { rule, span, reference, message } = problem;
    // The variable may well be set, on a line that an env file's syntax error cost us.
    if (reference && !reference.definition && workspace.lostNames.has(reference.name)) continue;
    const key = `${rule} ${span && placeKey(span)} ${reference ? "" : message.value}`;
    if (!distinct.has(key)) distinct.set(key, problem);
  }
  const advise = adviseOnMissing(workspace, variables);
  const order = new Map(workspace.files.map(({ path }, index) => [path, index] as const).reverse());
  const rank = ({ span }: Problem): number => (span ? (order.get(span.file.path) ?? order.size) : -1);
  return [...distinct.values()]
    .sort((a, b) => rank(a) - rank(b) || (a.span?.start ?? 0) - (b.span?.start ?? 0))
    .map((problem) =>
      problem.reference && problem.severity === "error" ? { ...problem, help: advise(problem.reference) } : problem,
    );
}
