// Two attributes began as `x-` keys, and Compose still reads them under those names, in each document before any merge.

import type { Workspace } from "../../source/files/workspace";
import { child, type Mapping, mapChildren, type Node, withEntry } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import { shapeAt } from "../attributes/project";
import { mapEntry, mapSection } from "../finish/workloads";
import { merge } from "../merge";

/** Today's name for a key at this path. A `!reset` or an `!override` on either name clears the same attribute. */
export const currentName = (key: string, parent: Path): string =>
  key === "x-develop" && parent.length === 2 && parent[0] === "services" ? "develop" : key;

/** Where both names are written, the current one overrides the old one. */
function renamed(parent: Node, oldName: string, name: string, parentPath: Path, workspace: Workspace): Node {
  const [old, own] = [child(parent, oldName), child(parent, name)];
  if (!old || parent.kind !== "mapping") return parent;
  const path = [...parentPath, name];
  const value = own ? merge(old, own, { shape: shapeAt(path), workspace, path }) : old;
  return withEntry(withEntry(parent, oldName, undefined), name, value);
}

export function withCurrentNames(root: Mapping, workspace: Workspace): Mapping {
  if (!/x-(?:develop|initialSync)/.test(root.file.text)) return root;
  const below = (parent: Node, key: string, change: (node: Node) => Node): Node =>
    parent.kind === "mapping" ? mapEntry(parent, key, change) : parent;
  return mapSection(root, "services", (service, name) =>
    below(renamed(service, "x-develop", "develop", ["services", name], workspace), "develop", (develop) =>
      below(develop, "watch", (rules) =>
        mapChildren(rules, (rule, step) =>
          renamed(rule, "x-initialSync", "initial_sync", ["services", name, "develop", "watch", step], workspace),
        ),
      ),
    ),
  );
}
