// What a run hands on, in the three respects in which a new key can disturb it.

import { isInExtension } from "../../analysis/reach";
import { servicesOf } from "../../model/finish/workloads";
import type { Resolution } from "../../model/resolve";
import { isExtension } from "../../model/shape";
import { traced } from "../../source/diagnostics/problem";
import type { Traced } from "../../source/provenance/trace";
import { rewrite, untraced } from "../../source/provenance/trace";
import { child, entriesOf, itemsOf, type Node, nodeAt, visit } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import { asTracedText, fingerprint } from "../../source/provenance/values";
import type { Span } from "../../source/text/span";

/** Something that is deployed. It is the same in two resolutions if its `text` is. */
export interface Deployed extends Pick<Traced, "insertions"> {
  readonly text: string;
  /** Starts with the service or the resource that it belongs to. */
  readonly path: Path;
}

/** What decides which data a container finds, or which network it is on. */
export interface Location extends Deployed {
  /** As in "rename the volume data". */
  readonly move: Traced;
  readonly shown: Traced;
}

export interface Value extends Deployed {
  readonly node: Node;
  readonly root: Node;
}

const VOLUME = ["name", "external", "driver", "driver_opts"];
const NETWORK = ["name", "external", "driver", "ipam"];
const MOUNT = [["source"], ["type"], ["volume", "subpath"]];

/** The first of the parts is the one to show. */
function location(move: Traced, path: Path, parts: readonly (Node | undefined)[]): Location {
  const nodes: Node[] = [];
  for (const part of parts) if (part) visit(part, (node) => nodes.push(node));
  return {
    move,
    path,
    shown: parts[0]?.kind === "scalar" ? asTracedText(parts[0]) : untraced(""),
    text: parts.map((part) => part && fingerprint(part)).join("\0"),
    insertions: nodes.flatMap(({ insertions }) => insertions),
  };
}

function* locationsIn({ model, variables, workspace, directory }: Resolution): Generator<Location> {
  // Without a Compose file, only the variable tells the project's name.
  const name = child(model, "name");
  const shown = name ? asTracedText(name) : variables.get("COMPOSE_PROJECT_NAME");
  const { value, insertions } = shown?.value ? shown : untraced(workspace.paths.basename(directory));
  const move = untraced("rename the project, and with it its volumes and networks,");
  yield { move, path: [], shown: { value, insertions }, text: value, insertions };

  const resources = [
    ["volumes", "volume", VOLUME],
    ["networks", "network", NETWORK],
    ["secrets", "secret", ["file"]],
    ["configs", "config", ["file"]],
  ] as const;
  for (const [section, what, fields] of resources) {
    for (const [key, resource] of entriesOf(child(model, section))) {
      const parts = fields.map((field) => child(resource, field));
      yield location(traced`move the ${what} ${key}`, [section, key], parts);
    }
  }
  for (const [key, service] of servicesOf(model)) {
    const path = ["services", key];
    for (const mount of itemsOf(child(service, "volumes"))) {
      const target = child(mount, "target");
      const parts = MOUNT.map((field) => nodeAt(mount, field));
      if (target) yield location(traced`move the mount ${asTracedText(target)} of ${key}`, path, [...parts, target]);
    }
    for (const item of itemsOf(child(service, "volumes_from")))
      yield location(traced`take the volumes of ${asTracedText(item)} from ${key}`, path, [undefined, item]);
    for (const network of entriesOf(child(service, "networks")).keys())
      yield location(traced`take ${key} off the network ${network}`, path, []);
    const mode = child(service, "network_mode");
    if (mode) yield location(traced`move the network of ${key}`, path, [mode]);
  }
}

export function locationsOf(resolution: Resolution): Map<string, Location> {
  const short = (shown: Traced): Traced => {
    const { paths, host } = resolution.workspace;
    const isNear = paths.isAbsolute(shown.value) && paths.contains(host.cwd, shown.value);
    return isNear ? rewrite(shown, `./${resolution.workspace.show(shown.value)}`) : shown;
  };
  return new Map(Array.from(locationsIn(resolution), (one) => [one.move.value, { ...one, shown: short(one.shown) }]));
}

/** The scalars of the model. A key that passes on no variable, and a value that an error took, are none. */
export function valuesOf({ model }: Resolution): Map<string, Value> {
  const values = new Map<string, Value>();
  visit(model, (node, path) => {
    if (isExtension(String(path.at(-1))) && isInExtension(path)) return false;
    if (node.kind !== "scalar" || node.value === null) return true;
    const { insertions } = node;
    values.set(path.join("\0"), { text: fingerprint(node), path: [...path], node, root: model, insertions });
    return true;
  });
  return values;
}

/** The line of an env file that gives a name its value: to the project, to a use of it, or to a container. */
export function suppliersOf({ model, variables, references, files }: Resolution): Map<string, [name: string, Span]> {
  const suppliers = new Map<string, [string, Span]>();
  const envFiles = new Set(files.flatMap(({ source, definitions }) => (definitions && source) || []));
  const note = (receiver: string, name: string, span: Span | undefined): void => {
    if (span && envFiles.has(span.file)) suppliers.set(`${receiver}\0${name}`, [name, span]);
  };
  for (const { name } of variables.all())
    note("", name, variables.definitions(name).find(({ origin }) => origin === "file")?.span);
  for (const { file, owner, name, definition } of references) note(`${file.path}\0${owner}`, name, definition?.span);
  for (const [key, service] of servicesOf(model))
    for (const [name, node] of entriesOf(child(service, "environment"))) note(key, name, node);
  return suppliers;
}
