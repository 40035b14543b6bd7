// A project as `docker stack deploy` takes it: that command knows an older format, with fewer keys and other types.

import { RESOURCE_SECTIONS } from "../../model/attributes/project";
import { mapEntry, mapSection, servicesOf } from "../../model/finish/workloads";
import type { Resolution } from "../../model/resolve";
import type { Printable } from "../../printer/layout";
import { Layout } from "../../printer/layout";
import { writeYaml } from "../../printer/yaml";
import type { Problem } from "../../source/diagnostics/problem";
import { traced } from "../../source/diagnostics/problem";
import { UsageError } from "../../source/diagnostics/usage-error";
import type { Traced } from "../../source/provenance/trace";
import type { Mapping, Node } from "../../source/provenance/tree";
import { child, entriesOf, itemsOf, nodeAt, scalar, sequence, withEntry } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import { formatPath } from "../../source/provenance/tree-path";
import type { Span } from "../../source/text/span";

/** A function gives the value to print, or undefined to drop it. A table lists the keys that are kept, `*` for any. */
type Form =
  | ((value: Printable, drop: (key?: string) => void) => Printable | undefined)
  | { readonly [key: string]: Form }
  | readonly [Form];

const same = (value: Printable): Printable => value;
const asText = (value: Printable): Printable => String(value);
const asInteger = (value: Printable): Printable | undefined =>
  /^\d+$/.test(String(value)) ? BigInt(String(value)) : undefined;
const kept = (keys: string): Record<string, Form> =>
  Object.fromEntries(
    keys
      .trim()
      .split(/\s+/)
      .map((key) => [key, same]),
  );

/** `host=address`, as Compose prints it, is `host:address` there. */
const asHosts = (value: Printable): Printable =>
  Array.isArray(value) ? value.map((host) => String(host).replace("=", ":")) : value;

/** Swarm starts services in no order, and takes only their names. */
const asNames: Form = (value, drop) => {
  if (!(value instanceof Map)) return value;
  for (const [name, entry] of value)
    if (entry instanceof Map && entry.get("condition") !== "service_started") drop(`${name}.condition`);
  return [...value.keys()];
};

/** A device has only its short form there. */
const asDevice: Form = (device) =>
  device instanceof Map
    ? ["source", "target", "permissions"].flatMap((key) => device.get(key) ?? []).join(":")
    : device;

const FILE_USE: Form = [
  { ...kept("source target uid gid"), mode: (mode) => (typeof mode === "string" ? BigInt(`0o${mode}`) : mode) },
];
const UPDATE: Form = kept("parallelism delay failure_action monitor max_failure_ratio order");

/** All that the docker client takes, but for `build` and `container_name`, which can mean nothing in a stack. */
const SERVICE: Form = {
  ...kept(`cap_add cap_drop cgroup_parent command dns dns_search domainname entrypoint environment expose external_links
    hostname image init ipc isolation labels links mac_address network_mode oom_score_adj pid privileged read_only
    security_opt shm_size stdin_open stop_grace_period stop_signal sysctls tmpfs tty user userns_mode working_dir`),
  credential_spec: kept("config file registry"),
  devices: [asDevice],
  logging: kept("driver options"),
  restart: (mode) => (/^(?:no|always|unless-stopped|on-failure(?::\d+)?)$/.test(String(mode)) ? mode : undefined),
  ulimits: { "*": kept("soft hard") },
  configs: FILE_USE,
  secrets: FILE_USE,
  depends_on: asNames,
  extra_hosts: asHosts,
  healthcheck: kept("disable interval retries test timeout start_period start_interval"),
  networks: { "*": kept("aliases ipv4_address ipv6_address driver_opts") },
  ports: [{ ...kept("mode target protocol"), published: asInteger }],
  volumes: [
    {
      ...kept("type source target read_only consistency"),
      bind: kept("propagation"),
      volume: kept("nocopy subpath"),
      tmpfs: { size: asInteger },
    },
  ],
  deploy: {
    ...kept("mode endpoint_mode replicas labels"),
    restart_policy: kept("condition delay max_attempts window"),
    placement: { ...kept("constraints max_replicas_per_node"), preferences: [kept("spread")] },
    update_config: UPDATE,
    rollback_config: UPDATE,
    resources: {
      limits: { cpus: asText, memory: asText, pids: same },
      reservations: {
        cpus: asText,
        memory: asText,
        generic_resources: [{ discrete_resource_spec: kept("kind value") }],
      },
    },
  },
};

const FILE = kept("name file external labels template_driver");

const STACK: Form = {
  services: { "*": SERVICE },
  networks: {
    "*": {
      ...kept("name driver driver_opts external internal attachable labels"),
      ipam: { driver: same, config: [kept("subnet")] },
    },
  },
  volumes: { "*": kept("name driver driver_opts external labels x-cluster-spec") },
  secrets: { "*": { ...FILE, ...kept("driver driver_opts") } },
  configs: { "*": FILE },
};

/** What Compose adds by itself, or that only other tools read. Nobody misses it. */
const UNMISSED = /^name$|(?:^|\.)x-[^.]*$|\.(?:create_host_path|profiles)$/;

function convert(value: Printable, form: Form, path: Path, dropped: Path[]): Printable | undefined {
  const drop = (key?: string): void => void dropped.push(key === undefined ? path : [...path, ...key.split(".")]);
  if (typeof form === "function") {
    const result = form(value, drop);
    if (result === undefined) drop();
    return result;
  }
  if (Array.isArray(value))
    return value.flatMap((item, index) => [
      convert(item, (form as readonly [Form])[0], [...path, index], dropped) ?? null,
    ]);
  if (!(value instanceof Map)) return value;
  const table = form as Readonly<Record<string, Form>>;
  const entries = [...value].flatMap(([key, below]): [string, Printable][] => {
    const own = Object.hasOwn(table, key) ? table[key] : table["*"];
    if (!own && !UNMISSED.test([...path, key].join("."))) dropped.push([...path, key]);
    const result = own && convert(below, own, [...path, key], dropped);
    return result === undefined ? [] : [[key, result]];
  });
  return new Map(entries);
}

/** `docker stack deploy` puts variables into values once more, but not into keys. */
function literal(value: Printable): Printable {
  if (typeof value === "string") return value.replaceAll("$", "$$$$");
  if (Array.isArray(value)) return value.map(literal);
  return value instanceof Map ? new Map([...value].map(([key, below]) => [key, literal(below)])) : value;
}

/** A name that Compose made from the project's is left to the stack, which makes its own. It has no place of its own. */
function withoutDerivedNames(model: Mapping): Mapping {
  const isDerived = (resource: Node): boolean => {
    const name = child(resource, "name");
    const isImplied = name?.file === resource.file && name.start === resource.start && name.end === resource.end;
    return isImplied && !child(resource, "external")?.value;
  };
  return RESOURCE_SECTIONS.reduce(
    (current, section) =>
      mapSection(current, section, (resource) =>
        resource.kind === "mapping" && isDerived(resource) ? withEntry(resource, "name", undefined) : resource,
      ),
    model,
  );
}

/** Where Compose takes one free port of a range, a stack publishes them all. */
function eachPublished(port: Node): Node[] {
  const published = child(port, "published");
  const [, first, last] = /^(\d{1,5})-(\d{1,5})$/.exec(String(published?.value)) ?? [];
  if (port.kind !== "mapping" || !published || !(Number(first) <= Number(last))) return [port];
  return Array.from({ length: Number(last) - Number(first) + 1 }, (_, index) =>
    withEntry(port, "published", scalar(String(Number(first) + index), published)),
  );
}

function asSwarmService(service: Node): Node {
  if (service.kind !== "mapping") return service;
  // Compose fills in `restart` from the policy, and a stack reads only the policy then.
  const plain = nodeAt(service, ["deploy", "restart_policy"]) ? withEntry(service, "restart", undefined) : service;
  return mapEntry(plain, "ports", (ports) => sequence(itemsOf(ports).flatMap(eachPublished), ports));
}

function refusalsOf(model: Mapping): Problem[] {
  const refusal = (span: Span, message: Traced, help: string): Problem => ({
    rule: "invalid-model",
    severity: "error",
    message,
    help,
    span,
  });
  const unbuilt = [...servicesOf(model)].filter(([, service]) => !child(service, "image"));
  const inline = ["secrets", "configs"]
    .flatMap((section) => [...entriesOf(child(model, section))])
    .filter(([, one]) => !["file", "external", "driver"].some((key) => child(one, key)?.value));
  return [
    ...unbuilt.map(([name, node]) =>
      refusal(
        node,
        traced`a stack builds nothing, and the service ${name} has no image`,
        "Give it an image, and push that.",
      ),
    ),
    ...inline.map(([name, node]) =>
      refusal(node, traced`a stack takes ${name} only from a file`, "Give it a file, or make it external."),
    ),
  ];
}

export interface Stack {
  readonly text: string;
  /** The paths of what the format cannot hold, or Swarm does not do. */
  readonly dropped: readonly string[];
}

/** What `config --stack` prints. Throws a `UsageError` for a project that cannot be a stack. */
export function printStack({ model }: Resolution): Stack {
  const refusals = refusalsOf(model);
  if (refusals.length > 0) throw new UsageError(refusals);
  const dropped: Path[] = [];
  const project = mapSection(withoutDerivedNames(model), "services", asSwarmService);
  const data = convert(new Layout("yaml").project(project), STACK, [], dropped) ?? null;
  return { text: writeYaml(literal(data)), dropped: dropped.map(formatPath) };
}
