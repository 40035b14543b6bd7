import type { Name } from "../../source/provenance/name";
import { isKnown } from "../../source/provenance/stand-ins";
import type { Node } from "../../source/provenance/tree";
import { child, itemsOf, stringAt } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";

/** An entry of a service's `ports`. */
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

export function portsOf(service: Name, attributes: Node): Port[] {
  return itemsOf(child(attributes, "ports")).map((node, index): Port => {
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
  });
}

export const isKnownPort = ({ node }: Port): boolean =>
  node.kind !== "hole" && [node, child(node, "published"), child(node, "target")].every((one) => !one || isKnown(one));
