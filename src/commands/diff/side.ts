import { Analysis } from "../../analysis/analysis";
import { STANDARD_INPUT } from "../../loader/compose-files";
import type { ProjectOptions, Resolution } from "../../model/resolve";
import { resolveProject } from "../../model/resolve";
import type { AssumeOptions } from "../../repository/assumptions";
import { assumptionsOf } from "../../repository/assumptions";
import { Repository } from "../../repository/repository";
import { type ConfiguredOptions, configure, settingsFor, startingIn } from "../../settings/env-sets";
import type { Settings } from "../../settings/settings";
import { SettingsReader } from "../../settings/settings";
import type { Fault } from "../../source/diagnostics/problem";
import { UsageError, usageError } from "../../source/diagnostics/usage-error";
import type { FileFault, FileSystem } from "../../source/files/file-system";
import { layered } from "../../source/files/file-system";
import type { OpenRevision, Revision } from "../../source/files/revision";
import { describeGaps, refuseGaps } from "../../source/files/revision";
import { Workspace } from "../../source/files/workspace";
import type { SideKind, SideName } from "./result";
import { resolveAtRevision } from "./revision";
import type { Meaning } from "./spelling";
import { revisionAndPath } from "./spelling";

export interface SideOptions extends ConfiguredOptions, AssumeOptions {
  /** Needed for a side that is `git:REV`. */
  readonly openRevision?: OpenRevision | undefined;
}

/** One of the two things that are compared, resolved. */
export interface Side {
  readonly kind: SideKind;
  readonly resolution: Resolution;
  readonly analysis: Analysis;
  /** Absolute paths. */
  readonly fromWorkTree: readonly string[];
  /** What could not be read of a revision after it was resolved, such as a Dockerfile. */
  readonly gaps?: () => Fault[];
}

export type Pair<Value> = Readonly<Record<SideName, Value>>;

export const SIDE_NAMES: readonly SideName[] = ["left", "right"];

export const opposite = (side: SideName): SideName => (side === "left" ? "right" : "left");

export const both = <Value>(make: (side: SideName) => Value): Pair<Value> => ({
  left: make("left"),
  right: make("right"),
});

/** A file system that reads each file once, since both sides may name the same pipe. */
export function readingOnce(fileSystem: FileSystem): FileSystem {
  const known = new Map<string, Uint8Array | FileFault>();
  return layered(fileSystem, {
    read(path, limit) {
      const content = known.get(path) ?? fileSystem.read(path, limit);
      known.set(path, content);
      return content;
    },
  });
}

/** The repository is that of the Compose file, whose folder the work tree may no longer have. */
function folderInRepository(options: ConfiguredOptions): string {
  const workspace = new Workspace(options);
  const named = options.files?.find((path) => path !== STANDARD_INPUT) ?? options.projectDirectory ?? ".";
  const folders = workspace.paths.upwardFrom(workspace.absolute(named));
  return folders.find((folder) => workspace.kind(folder) === "folder") ?? options.cwd;
}

export function isRevision(name: string, options: SideOptions): boolean {
  try {
    return options.openRevision?.(revisionAndPath(name)[0], folderInRepository(options)) !== undefined;
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

/** With `assume`, `assumeFrom` or `useExamples`, a side resolves as it does for `check`. */
function assuming(configured: ProjectOptions, settings: Settings, given: SideOptions): ProjectOptions {
  const set = given.envSet === undefined ? undefined : settings.envSets.get(given.envSet);
  const options = set?.fragment ? { ...configured, consistency: false } : configured;
  if (!given.assume && !given.assumeFrom && !given.useExamples) return options;
  return { ...options, assumptions: assumptionsOf(given, settings, set, new Repository(given)) };
}

/** The project at a revision. An env set that is newer than it means what it means now. */
function configureAt(revision: Revision, path: string | undefined, given: SideOptions): ReturnType<typeof configure> {
  const there = { ...given, fileSystem: revision };
  const workspace = new Workspace(there);
  const target = path === undefined ? undefined : workspace.absolute(path);
  const named =
    target === undefined
      ? there
      : workspace.kind(target) === "folder"
        ? startingIn(target, there)
        : { ...there, envFiles: [...(given.envFiles ?? []), target] };
  const isNew = given.envSet !== undefined && !settingsFor(named).envSets.has(given.envSet);
  return configure(named, isNew ? new SettingsReader(given) : undefined);
}

function atRevision(text: string, given: SideOptions): Side {
  const [name, path] = revisionAndPath(text);
  if (!given.openRevision) throw usageError(`git:${name} cannot be read without git`, "Pass openRevision.");
  const revision = given.openRevision(name, folderInRepository(given));
  const { options, settings } = configureAt(revision, path, given);
  const resolved = resolveAtRevision(assuming(options, settings, given), revision, given.fileSystem);
  const workspace = new Workspace(given);
  refuseGaps(`git:${name}`, revision, workspace);
  return {
    kind: "git",
    analysis: new Analysis(resolved.resolution, settings),
    ...resolved,
    gaps: () => describeGaps(`git:${name}`, revision, workspace),
  };
}

/** Resolves the project as a side has it. The project flags hold for every side, and the side adds to them. */
export function resolveSide({ kind, names }: Meaning, given: SideOptions): Side {
  const [name] = names;
  if (kind === "git") return atRevision(name, given);
  const chosen: SideOptions = {
    "env-files": () => ({ ...given, envFiles: [...(given.envFiles ?? []), ...names] }),
    "env-set": () => ({ ...given, envSet: name }),
    folder: () => startingIn(new Workspace(given).absolute(name), given),
  }[kind]();
  const { options, settings } = configure(chosen);
  const analysis = new Analysis(resolveProject(assuming(options, settings, chosen)), settings);
  return { kind, analysis, resolution: analysis.resolution, fromWorkTree: [] };
}

/** A file's path from the project folder, by which it is known on the other side too. */
export const projectPath = ({ resolution: { workspace, directory } }: Side, path: string): string =>
  workspace.paths.isAbsolute(path) ? workspace.paths.relative(directory, path) : path;
