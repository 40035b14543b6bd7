import { mask } from "../analysis/secrets/marked";
import type { Secrets } from "../analysis/secrets/secrets";
import { type Mapping, mapChildren, mapping, type Node, scalar } from "../source/provenance/tree";

/** The model with every secret hidden, apart from the scalars that are `masked` already. */
export function maskModel(model: Mapping, secrets: Secrets, masked?: ReadonlySet<Node>): Mapping {
  const path: (string | number)[] = [];
  const hide = (node: Node): Node => {
    if (node.kind === "scalar") {
      const text = node.value === null || masked?.has(node) ? undefined : secrets.node(node, path, model);
      return text?.secrets.length ? scalar(mask(text), node) : node;
    }
    const hidden = mapChildren(node, (below, step) => {
      path.push(step);
      const result = hide(below);
      path.pop();
      return result;
    });
    return hidden.kind === "mapping" ? withMaskedKeys(hidden, secrets) : hidden;
  };
  return hide(model) as Mapping;
}

/** A key is made from a variable when a list item such as `- ${A}` has no `=` of its own. */
function withMaskedKeys(node: Mapping, secrets: Secrets): Mapping {
  const entries = [...node.value].map(([key, value]) => [mask(secrets.key(key, value)), value] as const);
  return entries.some(([key]) => !node.value.has(key)) ? mapping(new Map(entries), node) : node;
}
