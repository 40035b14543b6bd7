import { madeOf, message, named, valueAt } from "../../../analysis/message";
import { entriesOf, isText, keySpan, nodeAt } from "../../../source/provenance/tree";
import type { Path } from "../../../source/provenance/tree-path";
import { formatScalar } from "../../../source/provenance/values";
import { textOf } from "../../../source/text/span";
import { resolvePlain } from "../../../source/yaml/scalars";
import { insertAt, type Rule } from "../rule";

const VARIABLES: readonly Path[] = [["environment"], ["build", "args"]];

export const yamlTypedValue: Rule = {
  name: "yaml-typed-value",
  severity: "warning",
  summary: "YAML reads a value in environment as a number or a date, and so changes it.",
  fixable: true,
  *find(analysis) {
    for (const [service, attributes] of analysis.services) {
      for (const section of VARIABLES) {
        for (const [name, node] of entriesOf(nodeAt(attributes, section))) {
          if (!isText(node) || node.insertions.length > 0 || node.keyStart === node.start) continue;
          const written = textOf(node);
          const typed = written === node.value ? written : resolvePlain(written);
          if (typeof typed === "string" || formatScalar(typed) !== node.value) continue;

          const path = ["services", service, ...section, name];
          // Most programs read `True` and `true` alike, and the mask 2 is the mask 002.
          const isHarmless =
            typeof typed === "boolean" || (/MASK|MODE|PERM|CHMOD/i.test(name) && /^0+[0-7]$/.test(written));
          yield {
            severity: isHarmless ? "note" : "warning",
            message: message`${named(name)} becomes "${valueAt(node, path)}": YAML does not read ${madeOf(written, node)} as text`,
            help: message`Put the value in quotes to keep it as it is written.`,
            span: analysis.secrets.isSecret(name) ? keySpan(node, name) : node,
            variable: name,
            path,
            fix: isHarmless ? undefined : [insertAt(node, node.start, '"'), insertAt(node, node.end, '"')],
          };
        }
      }
    }
  },
};
