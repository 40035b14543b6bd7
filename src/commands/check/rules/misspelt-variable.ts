import { needOf } from "../../../analysis/inputs";
import { lineName, message, named } from "../../../analysis/message";
import { isAmbient, isReadByDocker } from "../../../loader/ambient";
import { declarationsFor } from "../../../repository/declarations";
import { groupBy } from "../../../source/groups";
import { pathOf } from "../../../source/provenance/trace";
import type { Rule } from "../rule";

export const misspeltVariable: Rule = {
  name: "misspelt-variable",
  severity: "warning",
  summary: "A variable with a default, or a key with no value, is declared nowhere, and a nearly equal name is.",
  *find(analysis, project) {
    const absent = analysis.references.filter(
      (use) => !use.definition && needOf(use) === "optional" && use.outcome !== "skipped",
    );
    for (const [name, uses] of groupBy(absent, (use) => use.name)) {
      const meant = isAmbient(name) || isReadByDocker(name) ? undefined : declarationsFor(project).slipOf(name);
      for (const use of meant ? uses.filter((one) => !analysis.secrets.isSecretPiece(one)) : []) {
        const effect =
          use.form === "key"
            ? "passes nothing on"
            : use.outcome === "default"
              ? "always takes its default"
              : "is always empty";
        yield {
          message: message`${named(use)} is declared nowhere, so this ${effect}`,
          help: message`Did you mean ${named(meant ?? use)} (${lineName(meant ?? use)})? If not, list it in the example.`,
          span: use,
          reference: use,
          path: pathOf(use),
        };
      }
    }
  },
};
