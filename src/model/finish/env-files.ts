import type { EnvFileRequest } from "../../loader/env-reader";
import { traced } from "../../source/diagnostics/problem";
import type { Definition, Lookup } from "../../source/provenance/trace";
import {
  around,
  child,
  entriesOf,
  isText,
  itemsOf,
  type Mapping,
  mapping,
  type Node,
  text,
  withEntry,
  writtenAt,
} from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import type { Loading } from "../load/loading";
import { handDown } from "../merge";
import { overriding, refuseValue } from "../walk";
import { passOnVariables } from "./pass-on";
import { mapEntry, mapSection, mapSteps } from "./workloads";

type Change = (container: Mapping, path: Path) => Mapping;

/** The names of the services whose files are read. Compose reads none for jobs. */
type Chosen = Pick<ReadonlySet<string>, "has">;

/** The model with each chosen service and each of its `pre_start` steps changed. */
function mapContainers(model: Mapping, chosen: Chosen, change: Change): Mapping {
  return mapSection(model, "services", (service, name) =>
    service.kind === "mapping" && chosen.has(name)
      ? mapSteps(change(service, ["services", name]), ["services", name], change)
      : service,
  );
}

/** What the files define, with the container's own entries laid over it. Each keeps what it overrode. */
function layered(container: Mapping, key: string, definitions: readonly Definition[]): Mapping {
  const own = child(container, key);
  if (definitions.length === 0 || own?.kind === "hole") return container;
  const entries = new Map<string, Node>();
  const lay = (value: Node, name: string): void => {
    const earlier = entries.get(name);
    entries.set(name, earlier ? overriding(value, earlier) : value);
  };
  for (const definition of definitions) lay(text(definition, writtenAt(definition.span ?? container)), definition.name);
  entriesOf(own && handDown(own)).forEach(lay);
  return withEntry(container, key, mapping(entries, around(own ? handDown(own) : container)));
}

function requestFor(
  name: Node | undefined,
  role: "service-env" | "labels",
  path: Path,
  loading: Loading,
): EnvFileRequest[] {
  if (!isText(name)) return [];
  loading.select(name);
  const reason = `the ${role === "labels" ? "label_file" : "env_file"} of ${path[1]}`;
  // An empty path names no file, rather than the working folder.
  return [{ path: name.value && loading.workspace.absolute(name.value), role, reason, required: true, namedBy: name }];
}

/** Adds the labels of each `label_file`. References in those files see neither the shell nor `.env`. */
export function readLabelFiles(model: Mapping, chosen: Chosen, loading: Loading): Mapping {
  return mapContainers(model, chosen, (container, path) => {
    const requests = itemsOf(child(container, "label_file")).flatMap((name) =>
      requestFor(name, "labels", path, loading),
    );
    return requests.length === 0
      ? container
      : layered(
          container,
          "labels",
          loading.envReader.read(requests, () => undefined),
        );
  });
}

function envFileRequests(container: Mapping, path: Path, loading: Loading): EnvFileRequest[] {
  return itemsOf(child(container, "env_file")).flatMap((entry, index) => {
    const format = child(entry, "format");
    const required = child(entry, "required")?.value === true;
    const requests = requestFor(child(entry, "path"), "service-env", path, loading);
    const isRead = requests.some((request) => loading.workspace.kind(request.path) !== "missing");
    if (isText(format) && format.value !== "" && format.value !== "raw" && isRead) {
      const help = "Write raw, or leave it out.";
      refuseValue(
        loading.workspace,
        format,
        [...path, "env_file", index],
        traced`unsupported format "${format}"`,
        help,
      );
    }
    return requests.map((request) => ({
      ...request,
      service: String(path[1]),
      required,
      raw: format?.value === "raw",
    }));
  });
}

/** Replaces each `env_file` with its variables. References in it see the project's variables, then `environment`. */
export function readEnvFiles(model: Mapping, chosen: Chosen, lookup: Lookup, loading: Loading): Mapping {
  return mapContainers(model, chosen, (written, path) => {
    const container = mapEntry(written, "environment", (pairs) =>
      passOnVariables(pairs, [...path, "environment"], lookup, loading.workspace, "keep"),
    );
    if (!child(container, "env_file")) return container;
    const outer: Lookup = (name) => {
      const own = child(child(container, "environment"), name);
      return (
        lookup(name) ??
        (isText(own) ? { name, value: own.value, insertions: own.insertions, origin: "file", span: own } : undefined)
      );
    };
    const definitions = loading.envReader.read(envFileRequests(container, path, loading), outer);
    return withEntry(layered(container, "environment", definitions), "env_file", undefined);
  });
}
