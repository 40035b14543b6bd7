import { joined, message, named, written } from "../../../analysis/message";
import { servicesOf } from "../../../model/finish/workloads";
import { pairsToMapping } from "../../../model/forms/pairs";
import type { Name } from "../../../source/provenance/name";
import type { Node } from "../../../source/provenance/tree";
import { child, entriesOf, keySpan, nodeAt } from "../../../source/provenance/tree";
import type { Rule } from "../rule";

const keysOf = (node: Node): Name[] => [...entriesOf(pairsToMapping(node)).keys()];

export const replacedEnvironment: Rule = {
  name: "replaced-environment",
  severity: "warning",
  summary: "A service's environment replaces that of the anchor which it merges, so variables are lost.",
  *find(analysis) {
    for (const [service, attributes] of analysis.resolution.documents.flatMap((document) => [
      ...servicesOf(document),
    ])) {
      const own = child(attributes, "environment");
      const route = own?.overrides?.route;
      if (!own?.overrides || route?.kind !== "anchor" || !analysis.services.has(service)) continue;
      const merged = keysOf(own.overrides);
      const lost = merged.filter((key) => !nodeAt(analysis.services.get(service), ["environment", key]));
      if (lost.length === 0) continue;
      const names = joined(lost.slice(0, 3).map((name) => named(name)));
      yield {
        // Whoever repeats some of the keys knows that they are replaced.
        severity: lost.length < merged.length ? "note" : undefined,
        message: message`this environment replaces that of ${written(route.span)}, so ${named(service)} does not get ${names}${lost.length > 3 ? message` and ${lost.length - 3} more` : ""}`,
        help: message`<< merges only one level. Give the anchor's environment an anchor of its own, and merge that in here.`,
        span: keySpan(own, "environment"),
        path: ["services", service, "environment"],
      };
    }
  },
};
