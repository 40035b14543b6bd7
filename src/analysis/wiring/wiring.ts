import { groupBy } from "../../source/groups";
import { keep } from "../../source/lazy";
import type { ByName } from "../../source/provenance/name";
import { child, entriesOf, itemsOf, type Node, nodeAt, stringAt } from "../../source/provenance/tree";
import { type Address, addressesOf, usualPortOf } from "./addresses";
import { Container, type Surroundings, type Variable } from "./container";
import { exposes, type Listener, listenerOf } from "./listening";
import { knownValue, portIn } from "./parts";
import type { Port } from "./ports";

/** An address whose host is the name of a service, or the client's own network. */
export interface Link {
  readonly address: Address;
  /**
   * `network` is by a name that Docker's DNS knows there, and `unreachable` by one that it does not. `localhost` is to
   * a service that shares the client's network, and `host` by way of a published port.
   */
  readonly by: "network" | "unreachable" | "localhost" | "host";
  readonly to: Container;
}

export const isLoopback = (host: string): boolean => /^(?:localhost|127\.0\.0\.1|\[::1\])$/i.test(host);

const modeOf = ({ attributes }: Container): string | undefined => stringAt(attributes, "network_mode") || undefined;

/** Which service each address leads to. */
export class Wiring {
  readonly containers: ReadonlyMap<string, Container>;
  private readonly listeners = new Map<Container, Listener | undefined>();

  constructor(private readonly project: Surroundings & { readonly services: ByName<Node> }) {
    this.containers = new Map(
      Array.from(project.services, ([name, attributes]) => [name, new Container(name, attributes, project)]),
    );
  }

  /** The containers that start a well-known server. */
  get servers(): readonly Container[] {
    return keep(
      this,
      "servers",
      [...this.containers.values()].filter(({ server }) => server),
    );
  }

  get addresses(): readonly Address[] {
    return keep(this, "addresses", [...this.containers.values()].flatMap(addressesOf));
  }

  /** The addresses that the programs are given, and that lead to another service. */
  get links(): readonly Link[] {
    const links = this.addresses.flatMap((address) => (address.isForProgram && this.linkOf(address)) || []);
    return keep(
      this,
      "links",
      links.filter(({ address, to }) => to !== address.client),
    );
  }

  /** The variables of all containers, by their names. */
  get variables(): ReadonlyMap<string, readonly Variable[]> {
    const all = [...this.containers.values()].flatMap(({ variables }) => [...variables.values()]);
    return keep(
      this,
      "variables",
      groupBy(all, ({ name }) => name),
    );
  }

  linksFrom(client: Container): readonly Link[] {
    return this.linksByClient.get(client) ?? [];
  }

  listenerOf(container: Container): Listener | undefined {
    if (!this.listeners.has(container)) this.listeners.set(container, listenerOf(container));
    return this.listeners.get(container);
  }

  /** Whether a container has a port open, by all that the files say. */
  listensOn(port: number, container: Container): boolean {
    const own = this.listenerOf(container)?.port ?? container.kind?.ports[0];
    return own === port || container.ports.some(({ target }) => target === port) || exposes(port, container);
  }

  /** The containers that one `localhost` is common to, by `network_mode`; at least the one that is given. */
  sharingWith(container: Container): readonly Container[] {
    return this.byLocalhost.get(this.ownerOf(container)) ?? [container];
  }

  /** The container whose network one uses, or `host`. */
  ownerOf(container: Container): Container | "host" {
    const [, kind, name = ""] = /^(host$|service:|container:)(.*)/.exec(modeOf(container) ?? "") ?? [];
    const owner = kind === "service:" ? this.containers.get(name) : kind && this.byHost.get(name.toLowerCase())?.[0];
    return kind === "host" ? kind : owner || container;
  }

  private get linksByClient(): ReadonlyMap<Container, readonly Link[]> {
    return keep(
      this,
      "linksByClient",
      groupBy(this.links, ({ address }) => address.client),
    );
  }

  private get byLocalhost(): ReadonlyMap<Container | "host", readonly Container[]> {
    return keep(
      this,
      "byLocalhost",
      groupBy(this.containers.values(), (one) => this.ownerOf(one)),
    );
  }

  /** The containers by every name that they have in some network. */
  private get byHost(): ReadonlyMap<string, readonly Container[]> {
    const byHost = new Map<string, Container[]>();
    for (const container of this.containers.values()) {
      const { name, attributes } = container;
      const networks = [...entriesOf(child(attributes, "networks")).values()];
      const aliases = networks.flatMap((one) => [...itemsOf(child(one, "aliases")), child(one, "ipv4_address")]);
      const others = [child(attributes, "container_name"), child(attributes, "hostname"), ...aliases];
      for (const host of new Set([name, ...others.flatMap((node) => (node ? String(node.value) : []))]))
        byHost.set(host.toLowerCase(), [...(byHost.get(host.toLowerCase()) ?? []), container]);
    }
    return keep(this, "byHost", byHost);
  }

  /** The names of the networks that a container is in. Undefined if something outside the project decides that. */
  private networksOf(container: Container): string[] | undefined {
    const owner = this.ownerOf(container);
    if (owner === "host") return [];
    const networks = child(owner.attributes, "networks");
    // A service with no image is only added to here, and has its networks from another file.
    if (modeOf(owner) || networks?.kind !== "mapping" || owner.heading === owner.attributes) return undefined;
    const { model } = this.project.resolution;
    return [...networks.value.keys()].map((key) => stringAt(nodeAt(model, ["networks", key]), "name") ?? key);
  }

  private canReach(client: Container, to: Container): boolean {
    // A container that borrows a network has no name in it.
    if (this.ownerOf(to) !== to) return false;
    const [own, theirs] = [this.networksOf(client), this.networksOf(to)];
    return !own || !theirs || own.some((network) => theirs.includes(network));
  }

  private linkOf(address: Address): Link | undefined {
    const { client } = address;
    const host = address.host.value.toLowerCase();
    const linked = itemsOf(child(client.attributes, "links")).map(({ value }) => String(value).split(":"));
    const named = this.byHost.get(linked.find(([, alias]) => alias === host)?.[0] ?? host);
    const isHost = host === "host.docker.internal" || (isLoopback(host) && this.ownerOf(client) === "host");
    if (!(named || isHost || isLoopback(host)) || knownValue(address.host) === undefined) return undefined;

    const port = portIn(address.port) ?? usualPortOf(address);
    const listening = (owner: Container): Container | undefined =>
      port === undefined ? undefined : this.sharingWith(owner).find((one) => this.listensOn(port, one));
    if (!named) {
      const beside = isLoopback(host) ? listening(client) : undefined;
      const publisher = isHost && port !== undefined ? this.publishersOf(port)[0] : undefined;
      return beside ? { address, by: "localhost", to: beside } : publisher && { address, by: "host", to: publisher };
    }
    if (itemsOf(child(client.attributes, "extra_hosts")).some(({ value }) => String(value).startsWith(host)))
      return undefined;
    const reached = named.filter((one) => this.canReach(client, one));
    const [to, another] = reached.length > 0 ? reached : named;
    if (!to || another) return undefined;
    if (reached.length === 0) return { address, by: "unreachable", to };
    const guest = this.sharingWith(to).find((one) => one !== to && port !== undefined && this.listensOn(port, one));
    return { address, by: "network", to: guest ?? to };
  }

  /** The containers that publish a port of the host. */
  publishersOf(port: number): readonly Container[] {
    return (this.byPublished.get(port) ?? []).flatMap(({ service }) => this.containers.get(service) ?? []);
  }

  /** The entries of `ports`, by the port of the host. */
  get byPublished(): ReadonlyMap<number | undefined, readonly Port[]> {
    const ports = [...this.containers.values()].flatMap(({ ports }) => ports);
    return keep(
      this,
      "byPublished",
      groupBy(ports, ({ published }) => published),
    );
  }
}
