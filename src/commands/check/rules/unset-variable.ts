import type { Analysis } from "../../../analysis/analysis";
import type { Message } from "../../../analysis/message";
import { adviceOn, message, named, unreached } from "../../../analysis/message";
import { declarationsFor } from "../../../repository/declarations";
import type { Project } from "../../../repository/projects";
import { isError } from "../../../source/diagnostics/diagnostic";
import type { Reference } from "../../../source/provenance/trace";
import { placeKey } from "../../../source/text/span";
import type { CommandUse } from "../command-uses";
import { commandUses, containerHelp } from "../command-uses";
import type { Observation, Rule } from "../rule";
import { withSupplier } from "../supplied";
import { observationOf } from "./refusals";

/** In a command, the variable may be the container's. It surely is if the container has a value for it. */
function helpFor(reference: Reference, inCommand: CommandUse | undefined, analysis: Analysis): Message {
  const advice = adviceOn(reference, analysis);
  if (!inCommand || analysis.secrets.isSecretPiece(reference)) return advice;
  return inCommand.inside?.value ? containerHelp(inCommand) : message`${advice} ${containerHelp(inCommand)}`;
}

/** With `check_all`, a name that nothing around the run gives is a fault in every profile. */
function isUndeclared({ name }: Reference, project: Project): boolean {
  if (!project.analysis.settings.checkAll || project.projects.options.strict) return false;
  const declarations = declarationsFor(project);
  return declarations.anywhere(name).length === 0 && !declarations.supplierOf(name);
}

export const unsetVariable: Rule = {
  name: "unset-variable",
  severity: "error",
  summary: "A variable is not set, and the blank that Compose puts in reaches the deployment.",
  *find(analysis, project) {
    const problems = analysis.resolution.problems.filter(({ rule }) => rule === "unset-variable");
    if (problems.length === 0) return;
    const { reach, secrets } = analysis;
    const inCommands = new Map(Array.from(commandUses(analysis), (use) => [placeKey(use.reference), use]));
    for (const problem of problems) {
      const { reference } = problem;
      if (isError(problem) || !reference) {
        yield withSupplier(observationOf(problem), project);
        continue;
      }
      const status = reach.of(reference);
      const name = named(reference);
      const subject = secrets.isSecretPiece(reference)
        ? message`a $ in this secret starts the variable ${name}, which`
        : name;
      const isFault =
        status.kind === "reaches" || (status.kind === "inactive-profile" && isUndeclared(reference, project));
      const when = status.kind === "reaches" ? message`` : message` once its profile is on`;
      const outcome = isFault ? message`so Compose would put in a blank${when}` : message`but ${unreached(status)}`;
      const observation: Observation = {
        severity: isFault ? "error" : "note",
        message: message`${subject} is not set, ${outcome}`,
        help: helpFor(reference, inCommands.get(placeKey(reference)), analysis),
        span: reference,
        reference,
        path: reach.pathOf(reference) ?? problem.path,
      };
      yield withSupplier(observation, project);
    }
  },
};
