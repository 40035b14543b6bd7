import type { ByName, Name } from "../../source/provenance/name";
import { child, entriesOf, type Mapping, mapChildren, type Node, withEntry } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import { WORKLOAD_SECTIONS } from "../attributes/project";

export const servicesOf = (model: Mapping): ByName<Node> => entriesOf(child(model, "services"));

/** The model with each entry of a section replaced, or removed where `change` gives undefined. */
export function mapSection(
  model: Mapping,
  section: string,
  change: (entry: Node, name: string) => Node | undefined,
): Mapping {
  const entries = child(model, section);
  return entries
    ? withEntry(
        model,
        section,
        mapChildren(entries, (entry, name) => change(entry, String(name))),
      )
    : model;
}

/** The model with each service and each job replaced, or removed where `change` gives undefined. */
export function mapWorkloads(model: Mapping, change: (workload: Mapping, path: Path) => Node | undefined): Mapping {
  return WORKLOAD_SECTIONS.reduce(
    (current, section) =>
      mapSection(current, section, (entry, name) =>
        entry.kind === "mapping" ? change(entry, [section, name]) : entry,
      ),
    model,
  );
}

/** The mapping with one entry changed, if it has that entry. */
export function mapEntry(node: Mapping, key: string, change: (value: Node) => Node | undefined): Mapping {
  const value = node.value.get(key);
  return value ? withEntry(node, key, change(value)) : node;
}

/** The service with each of its `pre_start` steps changed. */
export function mapSteps(service: Mapping, path: Path, change: (step: Mapping, path: Path) => Node): Mapping {
  return mapEntry(service, "pre_start", (steps) =>
    mapChildren(steps, (step, index) => (step.kind === "mapping" ? change(step, [...path, "pre_start", index]) : step)),
  );
}

/** The services and then the jobs, each with its name. */
export const workloadsOf = (model: Mapping): [Name, Node][] =>
  WORKLOAD_SECTIONS.flatMap((section) => [...entriesOf(child(model, section))]);
