import type { ErrorObject } from "ajv";
import schema from "../../schema/settings.schema.json";
import validate from "../../schema/settings.schema.json?validator";
import { pathOfPointer } from "../model/validate";
import { Abort, listed, type Problem, traced } from "../source/diagnostics/problem";
import { describeFault, type Host, Workspace } from "../source/files/workspace";
import { child, isNull, isText, keySpan, type Node, nodeAt } from "../source/provenance/tree";
import { formatPath } from "../source/provenance/tree-path";
import { toData } from "../source/provenance/values";
import { didYouMean } from "../source/text/similar";
import type { SourceFile, Span } from "../source/text/span";
import { textOf } from "../source/text/span";
import { parseYaml } from "../source/yaml/parse";

export const SETTINGS_FILE = ".composenv.yaml";

export type Level = "error" | "warning" | "note" | "off";
export type Reader = "dotenv" | "docker-run";

/** A named choice of files and profiles. Its paths are absolute. */
export interface EnvSet {
  readonly files: readonly string[];
  readonly envFiles: readonly string[];
  readonly profiles: readonly string[];
  /** The folder that Compose is run in. */
  readonly directory?: string | undefined;
  readonly projectDirectory?: string | undefined;
  /** The variables that something else supplies, such as the script that runs it. */
  readonly assume?: readonly string[] | undefined;
  /** Whether its files are only a part of a project, whose base is not known. */
  readonly fragment?: boolean | undefined;
  readonly composeVersion?: string | undefined;
}

interface StoredEnvSet {
  files?: string[];
  env_files?: string[];
  profiles?: string[];
  directory?: string;
  project_directory?: string;
  assume?: string[];
  fragment?: boolean;
}

export interface Settings {
  /** Set even for a file that is empty, or has only comments. */
  readonly file?: SourceFile | undefined;
  /** The file as it is written; undefined if there is none. */
  readonly root: Node | undefined;
  readonly rules: ReadonlyMap<string, Level>;
  readonly ignore: readonly string[];
  readonly assume: readonly string[];
  /** Absolute paths. */
  readonly assumeFrom: readonly string[];
  readonly useExamples: boolean;
  /** Whether `check` looks at the Compose files that no env set reads, and at the profiles that none turns on. */
  readonly checkAll: boolean;
  readonly composeVersion?: string | undefined;
  readonly secrets: readonly string[];
  readonly notSecrets: readonly string[];
  readonly readers: readonly Reader[];
  readonly envSets: ReadonlyMap<string, EnvSet>;
  /** If there are any, the rest is empty. */
  readonly problems: readonly Problem[];
}

/** The file's format, version 1. */
interface Stored {
  rules?: Record<string, Level>;
  ignore?: string[];
  assume?: string[];
  assume_from?: string[];
  use_examples?: boolean;
  check_all?: boolean;
  secrets?: string[];
  not_secrets?: string[];
  readers?: Reader[];
  env_sets?: Record<string, StoredEnvSet>;
}

/** As it is written, since YAML would read 2.40 as the number 2.4. */
function versionIn(owner: Node | undefined): string | undefined {
  const node = child(owner, "compose_version");
  return node && (isText(node) ? node.value : textOf(node));
}

function settingsOf(stored: Stored, root: Node | undefined, resolve: (path: string) => string): Settings {
  const sets = Object.entries(stored.env_sets ?? {}).map(([name, set]): [string, EnvSet] => [
    name,
    {
      files: (set.files ?? []).map(resolve),
      envFiles: (set.env_files ?? []).map(resolve),
      profiles: set.profiles ?? [],
      directory: set.directory && resolve(set.directory),
      projectDirectory: set.project_directory && resolve(set.project_directory),
      assume: set.assume,
      fragment: set.fragment,
      composeVersion: versionIn(nodeAt(root, ["env_sets", name])),
    },
  ]);
  return {
    file: root?.file,
    root,
    rules: new Map(Object.entries(stored.rules ?? {})),
    ignore: stored.ignore ?? [],
    assume: stored.assume ?? [],
    assumeFrom: (stored.assume_from ?? []).map(resolve),
    useExamples: stored.use_examples ?? false,
    checkAll: stored.check_all ?? false,
    composeVersion: versionIn(root),
    secrets: stored.secrets ?? [],
    notSecrets: stored.not_secrets ?? [],
    readers: stored.readers ?? [],
    envSets: new Map(sets),
    problems: [],
  };
}

export const NO_SETTINGS: Settings = settingsOf({}, undefined, String);

export function settingsError(what: string, help: string, span: Span | undefined): Problem {
  return { rule: "invalid-option", severity: "error", message: traced`invalid settings: ${what}`, help, span };
}

const KINDS: Readonly<Record<string, string>> = {
  array: "a list",
  object: "a mapping",
  string: "text",
  boolean: "true or false",
};

const EMPTY: Readonly<Record<string, string>> = { array: "[]", object: "{}" };

function describe({ keyword, instancePath, params }: ErrorObject, root: Node): Problem {
  const path = pathOfPointer(root, instancePath);
  const node = nodeAt(root, path) ?? root;
  const where = formatPath(path) || "the file";
  if (keyword === "required") return settingsError("version is missing", 'Start the file with "version: 1".', node);
  if (where === "version" && node.value === "1")
    return settingsError("the version is a number, not text", "Remove the quotes: version: 1.", node);
  if (where === "version")
    return settingsError("this version is not known", "Write version: 1, or upgrade composenv.", node);
  if (keyword === "enum")
    return settingsError(`${where} has an unknown value`, `Write ${listed(params.allowedValues, "or")}.`, node);
  const empty = keyword === "type" && isNull(node) && path.length > 0 ? EMPTY[params.type] : undefined;
  if (empty)
    return settingsError(`${where} has no value`, `If it is meant to be empty, write ${path.at(-1)}: ${empty}.`, node);
  if (keyword === "type") return settingsError(`${where} has the wrong form`, `Write ${KINDS[params.type]}.`, node);
  const key = String(params.additionalProperty);
  const known = Object.keys(
    path.length === 0 ? schema.properties : schema.properties.env_sets.additionalProperties.properties,
  );
  const span = keySpan(nodeAt(node, [key]) ?? node, key);
  return settingsError(`unknown key ${key}`, `${didYouMean(key, known)}The keys are ${listed(known)}.`, span);
}

export function parseSettings(file: SourceFile, { paths }: Workspace): Settings {
  const { documents, problems } = parseYaml(file);
  const [root, second] = documents;
  if (!root) return { ...NO_SETTINGS, file, problems };
  if (second)
    return { ...NO_SETTINGS, problems: [settingsError("there is more than one document", "Remove the ---.", second)] };
  const data = toData(root);
  if (!validate(data))
    return { ...NO_SETTINGS, problems: (validate.errors ?? []).map((error) => describe(error, root)) };
  return settingsOf(data as Stored, root, (path) => paths.resolve(paths.dirname(file.path), path));
}

/** Finds the settings that apply to folders, and reads each file once. */
export class SettingsReader {
  private readonly workspace: Workspace;
  private readonly known = new Map<string, Settings>();

  constructor(host: Host) {
    this.workspace = new Workspace(host);
  }

  /** The settings of the nearest `.composenv.yaml` at or above a folder, up to the root of its repository. */
  at(folder: string): Settings {
    const { workspace, known } = this;
    const passed: string[] = [];
    let settings: Settings | undefined;
    for (const above of workspace.paths.upwardFrom(workspace.absolute(folder))) {
      passed.push(above);
      settings = known.get(above) ?? this.read(workspace.paths.join(above, SETTINGS_FILE));
      if (settings || workspace.isGitRoot(above)) break;
    }
    for (const above of passed) known.set(above, settings ?? NO_SETTINGS);
    return settings ?? NO_SETTINGS;
  }

  private read(path: string): Settings | undefined {
    const { workspace } = this;
    try {
      const file = workspace.open(path);
      if (typeof file !== "string") return parseSettings(file, workspace);
      if (file === "missing") return undefined;
      const { value } = describeFault("the file", workspace.show(path), file);
      return { ...NO_SETTINGS, problems: [settingsError(value, "Make it a readable file.", undefined)] };
    } catch (error) {
      if (!(error instanceof Abort)) throw error;
      return { ...NO_SETTINGS, problems: [error.problem] };
    }
  }
}
