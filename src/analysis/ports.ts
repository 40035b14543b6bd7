import type { Name } from "../source/provenance/name";
import type { Node } from "../source/provenance/tree";
import { child, itemsOf, stringAt } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import type { Analysis } from "./analysis";
/** A port of a service. */
export interface Port {
  readonly service: Name;
  readonly node: Node;
  readonly path: Path;
  readonly target: number;
  /** Undefined if Docker chooses it, or may choose from a range. */
  readonly published: number | undefined;
  readonly protocol: string;
  /** Undefined for every address of the host. */
  readonly address: string | undefined;
}

export function portsOf({ services }: Analysis): Port[] {
  return [...services].flatMap(([service, attributes]) =>
    itemsOf(child(attributes, "ports")).map((node, index): Port => {
      const address = stringAt(node, "host_ip");
      return {
        service,
        node,
        path: ["services", service, "ports", index],
        target: Number(child(node, "target")?.value),
        published: Number(child(node, "published")?.value) || undefined,
        protocol: stringAt(node, "protocol") ?? "tcp",
        address: address === "0.0.0.0" ? undefined : address || undefined,
      };
    }),
  );
}
