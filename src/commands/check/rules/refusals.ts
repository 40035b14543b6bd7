import { withMessages } from "../../../analysis/message";
import { displayProblems } from "../../../loader/display";
import type { Problem, ProblemKind } from "../../../source/diagnostics/problem";
import { type Reference, referencesBehind } from "../../../source/provenance/trace";
import type { Observation, Rule } from "../rule";
import { isPlatformsPart, withSupplier } from "../supplied";
import { buildFaults } from "./dockerfiles";

/** What Compose refuses. Resolving the project has found these already. */
const SUMMARIES: Readonly<Record<Exclude<ProblemKind, "unset-variable">, string>> = {
  "required-variable": "A variable that :? or ? requires has no value.",
  "interpolation-syntax": "A ${ does not start a valid reference.",
  "env-file-missing": "An env file or a label file is missing or cannot be read.",
  "env-file-syntax": "A line of an env file does not parse.",
  "file-encoding": "A file is in an encoding that Compose refuses or garbles.",
  "compose-file-missing": "A Compose file is missing or cannot be read.",
  "yaml-syntax": "A Compose file is not valid YAML.",
  "invalid-model": "An attribute or its value is not valid, or services do not agree.",
  "invalid-option": "The project name or a COMPOSE_* setting is not valid.",
  "needs-network": "An include or extends is remote, so the project cannot be checked.",
  "limit-exceeded": "The input is past one of the limits.",
};

/** The variable to look at for an invalid value: one that has no value, else the only one in it. */
function suspect({ madeFrom = [] }: Problem): Reference | undefined {
  const absent = [...referencesBehind(madeFrom)].find(({ definition }) => !definition?.value);
  const names = new Set(madeFrom.map(({ reference }) => reference.name));
  return absent ?? (names.size === 1 ? madeFrom[0]?.reference : undefined);
}

export function observationOf(problem: Problem): Observation {
  const severity = problem.stopsCompose ? "error" : problem.severity;
  return {
    ...withMessages(problem),
    severity,
    isRefusal: severity === "error",
    reference: problem.reference ?? suspect(problem),
  };
}

export const refusals: readonly Rule[] = Object.entries(SUMMARIES).map(([name, summary]) => ({
  name,
  severity: "error",
  summary,
  find: (analysis, project) => [
    ...analysis.resolution.problems
      .filter((problem) => problem.rule === name && !isPlatformsPart(problem, project))
      .map((problem) => (problem.reference ? withSupplier(observationOf(problem), project) : observationOf(problem))),
    ...(name === "invalid-option" && project.projects.options.strict
      ? displayProblems(project.projects.options.display ?? {}, analysis.resolution.variables.get).map(observationOf)
      : []),
    ...(name === "file-encoding" ? buildFaults(name, analysis) : []),
  ],
}));
