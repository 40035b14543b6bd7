import { outcomeOf } from "../interpolator/evaluate";
import { BEHAVIOURS, compareVersions, lacks, OLDEST_COPIED, REFERENCE_VERSION, releaseOf } from "../loader/versions";
import type { Problem } from "../source/diagnostics/problem";
import { traced } from "../source/diagnostics/problem";
import type { VersionNeed, Workspace } from "../source/files/workspace";
import { groupBy } from "../source/groups";
import type { Traced } from "../source/provenance/trace";
import type { Mapping, Node } from "../source/provenance/tree";
import { isText, keySpan } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import { formatPath } from "../source/provenance/tree-path";
import type { Span } from "../source/text/span";
import { placeKey, textOf } from "../source/text/span";

/**
 * The first release that takes an attribute, by its path; those of a service stand without `services.*`. `*` is any key
 * or item. After a colon comes the form that needs it: `text` for a number or a boolean that is quoted or made from a
 * variable, `integer`, or a pattern for the value.
 */
const SINCE: Readonly<Record<string, string>> = {
  "2.18.0": "annotations",
  "2.19.1": "/include",
  "2.20.0": "attach depends_on.*.required",
  "2.20.2": "healthcheck.start_interval",
  "2.22.0": "develop",
  "2.23.1": "build.ulimits /configs.*.content /configs.*.environment",
  "2.23.2": "networks.*.mac_address",
  "2.24.0": "env_file.*.path env_file.*.required",
  "2.25.0": "ports.*.app_protocol ports.*.name volumes.*.volume.subpath",
  "2.27.0": "build.entitlements",
  "2.27.1": "networks.*.driver_opts",
  "2.29.0": `attach:text build.no_cache:text build.privileged:text build.pull:text depends_on.*.restart:text
    deploy.resources.limits.pids:text env_file.*.required:text mem_swappiness:text volumes.*.bind.create_host_path:text
    deploy.resources.reservations.generic_resources.*.discrete_resource_spec.value:text`,
  "2.29.3": "devices.*.permissions devices.*.source devices.*.target",
  "2.30.0": "env_file.*.format gpus post_start pre_stop volumes.*.bind.recursive",
  "2.32.0": "develop.watch.*.exec develop.watch.*.action:^(restart|sync\\+exec)$ label_file",
  "2.32.4": "deploy.resources.limits.cpus:integer deploy.resources.reservations.cpus:integer",
  "2.33.0": "/networks.*.enable_ipv4 networks.*.gw_priority gpus:^all$",
  "2.34.0": "develop.watch.*.include pull_refresh_after pull_policy:^(daily|weekly|refresh|every_)",
  "2.35.0": "provider volumes.*.image volumes.*.volume.labels develop.watch.*.ignore:. build.secrets.*.mode:text",
  "2.36.0": "networks.*.interface_name",
  "2.36.1": "provider.configs",
  "2.37.2": "use_api_socket",
  "2.38.0": "models /models",
  "2.38.1": "models.*.model_var",
  "2.39.0": "build.provenance build.sbom",
  "2.39.4": "develop.watch.*.initial_sync",
  "5.0.0": "build.no_cache_filter depends_on.*.required:text",
  "5.3.0": "pre_start",
  "5.6.0": "/jobs pre_start.*.*:step",
  "5.7.0": "umask networks.*.use_service_name_alias pre_start.*.umask pre_start.*.networks.*.use_service_name_alias",
  "5.8.0": "volumes.*.tmpfs.mode:text",
};

/** The keys that a `pre_start` step had from the start. */
const FIRST_STEP_KEYS = /^(?:command|image|user|privileged|working_dir|environment|per_replica|x-.*)$/;

interface Branch {
  readonly below: Map<string, Branch>;
  readonly rows: { since: string; form: string | undefined }[];
}

function treeOfRows(): Branch {
  const root: Branch = { below: new Map(), rows: [] };
  for (const [since, rows] of Object.entries(SINCE)) {
    for (const [path = "", form] of rows.split(/\s+/).map((row) => row.split(":"))) {
      let branch = root;
      for (const step of (path.startsWith("/") ? path.slice(1) : `services.*.${path}`).split(".")) {
        const next = branch.below.get(step) ?? { below: new Map(), rows: [] };
        branch.below.set(step, next);
        branch = next;
      }
      branch.rows.push({ since, form });
    }
  }
  return root;
}

let tree: Branch | undefined;

/** How a value has the form of a row, in words; undefined if it has not. */
function describeForm(form: string | undefined, node: Node, key: string): string | undefined {
  const isQuoted = node.insertions.length > 0 || /^["']/.test(textOf(node));
  if (form === undefined || form === "step") return form && FIRST_STEP_KEYS.test(key) ? undefined : "";
  if (form === "text") return isQuoted ? " as text or a variable" : undefined;
  if (form === "integer") return typeof node.value === "bigint" && !isQuoted ? " as a whole number" : undefined;
  return isText(node) && new RegExp(form).test(node.value) ? " with this value" : undefined;
}

function attributeNeeds(node: Node, branch: Branch, path: Path, needs: VersionNeed[]): void {
  const key = String(path.at(-1));
  for (const { since, form } of node.value === null ? [] : branch.rows) {
    const how = describeForm(form, node, key);
    if (how !== undefined) needs.push({ since, what: formatPath(path) + how, span: how ? node : keySpan(node, key) });
  }
  if (branch.below.size === 0 || (node.kind !== "mapping" && node.kind !== "sequence")) return;
  node.value.forEach((below: Node, step: string | number) => {
    for (const next of [branch.below.get(String(step)), branch.below.get("*")])
      if (next) attributeNeeds(below, next, [...path, step], needs);
  });
}

/** All that needs a release of Compose, the newest first. */
export function versionNeedsOf(documents: readonly Mapping[], workspace: Workspace): VersionNeed[] {
  const needs = [...workspace.versionNeeds];
  tree ??= treeOfRows();
  for (const document of documents) attributeNeeds(document, tree, [], needs);
  for (const reference of workspace.references) {
    const wouldFail =
      reference.outcome === "skipped" && outcomeOf(reference.operator, reference.definition?.value) === "failed";
    if (wouldFail) needs.push({ ...BEHAVIOURS.lazyBranch, span: reference });
  }
  return needs.sort((a, b) => compareVersions(b.since, a.since));
}

/** Refuses what a release would refuse, and says where it is not copied. */
export function holdToVersion(chosen: string, documents: readonly Mapping[], workspace: Workspace): void {
  const say = (severity: Problem["severity"], message: Traced, help: string, span?: Span): unknown =>
    workspace.problems.push({ rule: "invalid-option", severity, message, help, span });
  const version = releaseOf(chosen);
  if (version === undefined) {
    say(
      "error",
      traced`"${chosen}" is no version of Compose from 2 on`,
      `Write it as "docker compose version" prints it, such as 2.38.2.`,
    );
    return;
  }
  if (lacks(version, OLDEST_COPIED)) {
    const help = "The second .env, keys without a value and PWD are resolved as from 2.35 on.";
    say("warning", traced`Compose ${version} resolves env files in ways that composenv does not copy`, help);
  } else if (compareVersions(`${version}.0.0`, REFERENCE_VERSION) > 0) {
    say(
      "warning",
      traced`Compose ${version} is newer than composenv knows, so it is taken for ${REFERENCE_VERSION}`,
      "",
    );
  }
  const refused = versionNeedsOf(documents, workspace).filter(
    ({ since, reference }) => !reference && lacks(version, since),
  );
  for (const [newest] of groupBy(refused, ({ span, what }) => (span ? placeKey(span) : what)).values()) {
    if (newest)
      say(
        "error",
        traced`${newest.what} needs Compose ${newest.since} or later, and this is ${version}`,
        "Upgrade Compose, or do without it.",
        newest.span,
      );
  }
}
