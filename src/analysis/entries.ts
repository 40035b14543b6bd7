import { servicesOf } from "../model/finish/workloads";
import type { Resolution } from "../model/resolve";
import type { Name } from "../source/provenance/name";
import type { Node } from "../source/provenance/tree";
import { entriesOf, nodeAt } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
/** A value that a service hands on by name: to its container, to its build, or as a label. */
export interface ServiceEntry {
  readonly service: Name;
  readonly section: "environment" | "args" | "labels";
  readonly name: Name;
  readonly path: Path;
  readonly node: Node;
  /** Whether it is a line of an `env_file` or a `label_file`. */
  readonly isFromFile: boolean;
}

const SECTIONS = { environment: ["environment"], args: ["build", "args"], labels: ["labels"] } as const;

/** The entries of the active services. An example that stands in for an `env_file` gives none. */
export function entriesIn(resolution: Resolution): ServiceEntry[] {
  const composeFiles = new Set(resolution.documents.map(({ file }) => file));
  const examples = new Set(resolution.files.flatMap(({ standsFor, source }) => (standsFor ? source : [])));
  const entries: ServiceEntry[] = [];
  for (const [service, attributes] of servicesOf(resolution.model)) {
    for (const section of ["environment", "args", "labels"] as const) {
      for (const [name, node] of entriesOf(nodeAt(attributes, SECTIONS[section]))) {
        const path = ["services", service, ...SECTIONS[section], name];
        if (!examples.has(node.file))
          entries.push({ service, section, name, path, node, isFromFile: !composeFiles.has(node.file) });
      }
    }
  }
  return entries;
}
