import type { Workspace } from "../../source/files/workspace";
import { concat, type Lookup, slice, type Traced } from "../../source/provenance/trace";
import {
  around,
  child,
  entriesOf,
  implied,
  isNull,
  isText,
  itemsOf,
  type Mapping,
  mapChildren,
  mapping,
  type Node,
  nodeAt,
  record,
  scalar,
  type Text,
  text,
  withEntry,
} from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import { CONTAINER } from "../attributes/container";
import { isExternal } from "../attributes/resources";
import { service as SERVICE } from "../attributes/service";
import { startedDependency } from "../attributes/workload";
import { cleanTarget } from "../forms/mounts";
import { merge } from "../merge";
import { refuseValue } from "../walk";
import { passOnVariables } from "./pass-on";
import { restartFromPolicy } from "./restart";
import { mapEntry, mapSection, mapSteps, mapWorkloads, workloadsOf } from "./workloads";

interface Context {
  readonly path: Path;
  readonly lookup: Lookup;
  readonly workspace: Workspace;
}

type Rule = (workload: Mapping, context: Context) => Mapping;

/** Even an empty `network_mode` keeps a service off the default network. */
const joinsNetworks = (workload: Node): boolean => !child(workload, "network_mode") && !child(workload, "provider");

const joinDefaultNetwork: Rule = (workload) => {
  const networks = child(workload, "networks");
  if (!joinsNetworks(workload) || entriesOf(networks).size > 0 || networks?.kind === "hole") return workload;
  return withEntry(workload, "networks", record({ default: implied(null, workload) }, around(workload)));
};

const completeBuild: Rule = (workload, { path, lookup, workspace }) =>
  mapEntry(workload, "build", (build) => {
    if (build.kind !== "mapping") return build;
    const named = child(build, "dockerfile") ?? child(build, "dockerfile_inline");
    return mapEntry(named ? build : withEntry(build, "dockerfile", implied("Dockerfile", build)), "args", (args) =>
      passOnVariables(args, [...path, "build", "args"], lookup, workspace, "drop"),
    );
  });

const passOnEnvironment: Rule = (workload, { path, lookup, workspace }) =>
  mapEntry(workload, "environment", (pairs) =>
    passOnVariables(pairs, [...path, "environment"], lookup, workspace, "keep"),
  );

const renamePullPolicy: Rule = (workload) =>
  mapEntry(workload, "pull_policy", (policy) =>
    policy.value === "if_not_present" ? scalar("missing", policy) : policy,
  );

const cleanTargets: Rule = (workload) =>
  mapEntry(workload, "volumes", (mounts) =>
    mapChildren(mounts, (mount) => {
      const target = child(mount, "target");
      const cleaned = isText(target) ? cleanTarget(target) : undefined;
      const same = !target || !cleaned || cleaned.value === target.value || mount.kind !== "mapping";
      return same ? mount : withEntry(mount, "target", text(cleaned, target));
    }),
  );

const SHARED_NAMESPACES = ["network_mode", "ipc", "pid", "uts"];

/** Links, shared namespaces and `volumes_from` make a service depend on another. */
const implyDependencies: Rule = (workload, { path, workspace }) => {
  const implied: [name: Text, restart: boolean][] = [];
  const add = (from: Text, start: number, end: number | undefined, restart: boolean): void => {
    implied.push([text(slice(from, start, end), from), restart]);
  };
  for (const link of itemsOf(child(workload, "links")).filter(isText)) {
    add(link, 0, link.value.split(":").length === 2 ? link.value.indexOf(":") : undefined, true);
  }
  for (const key of SHARED_NAMESPACES) {
    const mode = child(workload, key);
    if (mode && isNull(mode))
      refuseValue(workspace, mode, [...path, key], "must be a string", "Give it a value, or remove it.");
    if (isText(mode) && mode.value.startsWith("service:")) add(mode, "service:".length, undefined, true);
  }
  for (const source of itemsOf(child(workload, "volumes_from")).filter(isText)) {
    if (!source.value.startsWith("container:")) add(source, 0, source.value.search(/:|$/), false);
  }
  const written = child(workload, "depends_on");
  if (implied.length === 0 || written?.kind === "hole") return workload;
  const all = new Map<string, Node>(entriesOf(written));
  for (const [name, restart] of implied)
    if (!all.has(name.value)) all.set(name.value, startedDependency(name, restart));
  return withEntry(workload, "depends_on", mapping(all, written ?? around(workload)));
};

/** A `pre_start` step has the service's container settings, apart from its volumes, and overrides them. */
const inheritInSteps: Rule = (workload, context) =>
  mapSteps(workload, context.path, (step, path) => {
    const inherited = mapChildren(workload, (value, key) =>
      key in CONTAINER && key !== "volumes" ? value : undefined,
    );
    const merged = merge(inherited, step, { shape: SERVICE, workspace: context.workspace, path });
    return merged.kind === "mapping" ? passOnEnvironment(merged, { ...context, path }) : merged;
  });

const RULES: readonly Rule[] = [
  joinDefaultNetwork,
  completeBuild,
  passOnEnvironment,
  renamePullPolicy,
  cleanTargets,
  implyDependencies,
  restartFromPolicy,
  inheritInSteps,
];

function declareDefaultNetwork(model: Mapping): Mapping {
  const networks = child(model, "networks") ?? record({}, around(model));
  const used = workloadsOf(model).some(
    ([, workload]) => joinsNetworks(workload) && nodeAt(workload, ["networks", "default"]),
  );
  if (!used || networks.kind !== "mapping" || networks.value.has("default")) return model;
  return withEntry(model, "networks", withEntry(networks, "default", implied(null, model)));
}

function nameResources(model: Mapping, project: Traced): Mapping {
  const named = (entry: Node, key: string): Node => {
    const resource = isNull(entry) ? record({}, around(entry)) : entry;
    if (resource.kind !== "mapping" || resource.value.has("name")) return resource;
    return withEntry(
      resource,
      "name",
      text(concat(isExternal(resource) ? [key] : [project, "_", key]), around(resource)),
    );
  };
  return ["networks", "volumes", "secrets", "configs"].reduce(
    (current, section) => mapSection(current, section, named),
    model,
  );
}

/** Writes out what Compose takes as given: the default network, implied dependencies, the names of resources. */
export function normalize(model: Mapping, project: Traced, lookup: Lookup, workspace: Workspace): Mapping {
  const normalized = mapWorkloads(model, (workload, path) => {
    const context = { path, lookup, workspace };
    return RULES.reduce((current, rule) => rule(current, context), workload);
  });
  return nameResources(declareDefaultNetwork(normalized), project);
}
