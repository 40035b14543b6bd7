import type { ServiceBuild } from "../../dockerfile/service";
import type { Resolution } from "../../model/resolve";
import type { FileRecord } from "../../source/files/workspace";
import { keep } from "../../source/lazy";
import type { Name } from "../../source/provenance/name";
import { isKnown } from "../../source/provenance/stand-ins";
import type { Node, Text } from "../../source/provenance/tree";
import {
  child,
  entriesOf,
  implied,
  isText,
  itemsOf,
  nodeAt,
  stringAt,
  text,
  writtenAt,
} from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import { samplesBeside } from "../samples";
import { knownImage, type Server, serverNamedIn } from "./images";
import { type GivenText, knownValue, type Part, partOf, referencesTo } from "./parts";
import { type Port, portsOf } from "./ports";

/** What a container is worked out from. */
export interface Surroundings {
  readonly resolution: Resolution;
  readonly builds: ReadonlyMap<string, ServiceBuild>;
  readonly usesExamples: boolean;
  /** Consistency is not checked in a fragment, to which other files add. */
  readonly options: { readonly consistency?: boolean | undefined };
  readonly envFilesByService: ReadonlyMap<string | undefined, readonly FileRecord[]>;
}

/** What a container has for a setting. It is `unknown` if a stand-in, a file in the container or an absent env file may give it. */
export type Reading = Part | "unset" | "unknown";

export interface Variable extends GivenText {
  readonly name: Name;
}

/** One active service, as the program in it sees it. */
export class Container {
  readonly path: Path;

  constructor(
    readonly name: Name,
    readonly attributes: Node,
    private readonly project: Surroundings,
  ) {
    this.path = ["services", name];
  }

  get build(): ServiceBuild | undefined {
    return child(this.attributes, "build") && this.project.builds.get(this.name);
  }

  /** The image that it runs, or that its own is built on. */
  get image(): string {
    return (
      (child(this.attributes, "build")
        ? this.build?.stages.find(({ isShipped }) => isShipped)?.baseImage
        : stringAt(this.attributes, "image")) ?? ""
    );
  }

  /** Where to point for something that the service lacks. */
  get heading(): Node {
    return child(this.attributes, "build") ?? child(this.attributes, "image") ?? this.attributes;
  }

  /** The well-known server that it starts. Undefined if a command or an entry point takes that server's place. */
  get server(): Server | undefined {
    const server = knownImage(this.image)?.server;
    const [program] = server ? this.words("command") : [];
    const isReplaced =
      child(this.attributes, "entrypoint")?.value ||
      this.build?.commands.length ||
      (program && !program.node.value.startsWith("-") && !server?.programs.includes(program.node.value));
    return keep(this, "server", isReplaced ? undefined : server);
  }

  /** The kind of data server that it seems to be, also under another maker's image. */
  get kind(): Server | undefined {
    const name = /([^/:@]*)(?:[:@][^/]*)?$/.exec(this.image)?.[1] ?? "";
    const isTool = /exporter|admin|express|commander|insight|backup|bouncer|proxy|postgrest|web|ui$/.test(name);
    return keep(this, "kind", this.server ?? (isTool || knownImage(this.image) ? undefined : serverNamedIn(name)));
  }

  get ports(): readonly Port[] {
    return keep(this, "ports", portsOf(this.name, this.attributes));
  }

  /** Whether its server is told to do without a password; undefined if that is not known. */
  get isPasswordless(): boolean | undefined {
    const switches = this.server?.passwordless?.map(([names, value]) => [this.read(names), value] as const) ?? [];
    if (switches.some(([reading, value]) => isSet(reading) && value.test(reading.value))) return true;
    return switches.some(([reading]) => reading === "unknown") ? undefined : false;
  }

  /** Whether we know every variable that it gets. */
  get isFullyKnown(): boolean {
    const names = entriesOf(child(this.attributes, "environment")).keys();
    return this.hasAllVariables && [...names].every((name) => this.readOne(name) !== "unknown");
  }

  /** Of two variables that go together, the one that is set and the one that surely is not. */
  halfOf([first, second]: readonly [readonly Name[], readonly Name[]]): [Part, Name | undefined] | undefined {
    const [one, other] = [this.read(first), this.read(second)];
    if (isSet(one) && other === "unset") return [one, second[0]];
    return isSet(other) && one === "unset" ? [other, first[0]] : undefined;
  }

  /** The variables that have a value, from `environment`, an `env_file` or the Dockerfile. */
  get variables(): ReadonlyMap<string, Variable> {
    const found = new Map<string, Variable>();
    const pathTo = (name: string): Path => ["services", this.name, "environment", name];
    for (const definition of this.build?.env.values() ?? []) {
      const { name, span } = definition;
      if (span)
        found.set(name, { name, node: text(definition, writtenAt(span)), path: pathTo(name), from: "Dockerfile" });
    }
    for (const [name, node] of entriesOf(child(this.attributes, "environment"))) {
      const record = this.envFiles.find(({ source }) => source === node.file);
      if (!isText(node) || record?.standsFor) found.delete(name);
      else found.set(name, { name, node, path: pathTo(name), from: record && "env_file" });
    }
    return keep(this, "variables", found);
  }

  /** The words of its `command`, its `entrypoint` or its health check. */
  words(attribute: "command" | "entrypoint" | "healthcheck"): GivenText[] {
    const path = attribute === "healthcheck" ? [attribute, "test"] : [attribute];
    return itemsOf(nodeAt(this.attributes, path))
      .filter((node): node is Text => isText(node))
      .map((node) => ({ node, path: [...this.path, ...path] }));
  }

  /** The first of some variables that is not empty, or the image's default for it. */
  read(names: readonly Name[]): Reading {
    for (const name of names) {
      const own = this.readOne(name);
      if (own !== "unset") return own;
      if (this.server?.fromFile?.includes(name) && this.readOne(`${name}_FILE`) !== "unset") return "unknown";
      const preset = this.server?.defaults?.[name];
      if (preset !== undefined)
        return partOf({
          name,
          node: implied(preset, this.heading),
          path: [...this.path, "environment", name],
          from: "image",
        });
    }
    return "unset";
  }

  /** One variable, with no regard for its `_FILE` form or a default. */
  readOne(name: string): Reading {
    const variable = this.variables.get(name);
    if (variable) return !isKnown(variable.node) ? "unknown" : variable.node.value ? partOf(variable) : "unset";
    const { resolution, usesExamples } = this.project;
    const written = nodeAt(this.attributes, ["environment", name]);
    // A key without a value passes on what the real shell or env file has.
    const isGone =
      written?.kind === "scalar" && written.value === null && resolution.variables.hasShell && !usesExamples;
    return (written ? isGone : this.hasAllVariables) ? "unset" : "unknown";
  }

  /** What follows a flag of the command, in the same word or in the next. */
  flag(flag: RegExp): Reading {
    const words = this.words("command");
    const line = words.map(({ node }) => node.value).join(" ");
    const found = new RegExp(`(?:^| )${flag.source}`).exec(line);
    if (!found) return "unset";
    let start = found.index + found[0].length;
    for (const word of words) {
      const part = start <= word.node.value.length ? partOf(word, start) : undefined;
      if (part) return knownValue(part) === undefined ? "unknown" : part;
      start -= word.node.value.length + 1;
    }
    return "unknown";
  }

  /** What the example has for the line of an env file that a part comes from. */
  sampleOf(part: Part): string | undefined {
    const line = referencesTo(part).at(-1)?.definition;
    const [name, file] = line
      ? [line.name, line.span?.file]
      : [part.name, part.from === "env_file" ? part.node.file : undefined];
    return file && samplesBeside(file.path, this.project.resolution.workspace).get(name ?? "")?.value?.text;
  }

  /** The paths in the container that a volume, a config or a secret is put at. */
  get mounts(): readonly string[] {
    const targets = ["volumes", "configs", "secrets"].flatMap((key) =>
      itemsOf(child(this.attributes, key)).map((mount) => {
        const target = stringAt(mount, "target") ?? stringAt(mount, "source") ?? "";
        return target.startsWith("/") ? target : `${key === "secrets" ? "/run/secrets" : ""}/${target}`;
      }),
    );
    return keep(this, "mounts", targets);
  }

  /** Whether scripts of the project's own may set up more than the variables say. */
  get hasSetUpScripts(): boolean {
    return this.isCustomized || this.mounts.some((target) => /initdb|definitions|\.sql$/.test(target));
  }

  /** Whether a file of settings, or flags in a variable, may say otherwise than the image does. */
  get hasOwnSettings(): boolean {
    return (
      this.isCustomized ||
      this.mounts.some((target) =>
        /^\/(?:usr\/local\/)?etc\/(?!localtime|timezone)|\.(?:conf|cnf|acl)$/.test(target),
      ) ||
      this.words("command").some(({ node }) => /\.(?:conf|cnf)$|config|defaults-/.test(node.value)) ||
      [...this.variables.keys()].some((name) => /_(?:FLAGS|ERL_ARGS)$/.test(name))
    );
  }

  private get isCustomized(): boolean {
    return ["build", "volumes_from", "post_start"].some((key) => child(this.attributes, key));
  }

  private get envFiles(): readonly FileRecord[] {
    return this.project.envFilesByService.get(this.name) ?? [];
  }

  private get hasAllVariables(): boolean {
    const { complete, workspace } = this.project.resolution;
    const isRead = this.envFiles.every(
      ({ source, standsFor }) => source && !standsFor && !workspace.brokenEnvFiles().has(source),
    );
    const isRefused = ["environment", "env_file"].some((key) => child(this.attributes, key)?.kind === "hole");
    return keep(
      this,
      "hasAllVariables",
      complete && isRead && !isRefused && this.project.options.consistency !== false,
    );
  }
}

export const isSet = (reading: Reading): reading is Part => typeof reading === "object";
