import { needOf } from "../../../analysis/inputs";
import { message } from "../../../analysis/message";
import { declarationsFor } from "../../../repository/declarations";
import { isAssumedByName } from "../../../source/provenance/stand-ins";
import type { Rule } from "../rule";
export const unexportedVariable: Rule = {
  name: "unexported-variable",
  severity: "warning",
  summary: "HOSTNAME is used, which a shell has but does not export.",
  *find(analysis, project) {
    // Where it is not assumed, it is set, or it is an error already.
    if (!analysis.options.assumptions?.isOnlyAmbient("HOSTNAME")) return;
    for (const reference of analysis.referencesTo("HOSTNAME")) {
      const isNeeded = isAssumedByName(reference.definition) && needOf(reference) !== "optional";
      if (!isNeeded || !analysis.reach.reaches(reference) || declarationsFor(project).supplierOf("HOSTNAME")) continue;
      yield {
        message: message`most shells do not export HOSTNAME, so Compose would find it unset`,
        help: message`Run "export HOSTNAME" first, or set it in an env file. For the container's own name, write $$HOSTNAME in a shell command.`,
        span: reference,
        reference,
        path: analysis.reach.pathOf(reference),
      };
    }
  },
};
