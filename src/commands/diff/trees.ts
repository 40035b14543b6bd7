// Where the runs of a side are opened: in the work tree, in another folder, or at a revision.

import { STANDARD_INPUT } from "../../loader/compose-files";
import type { AssumeOptions } from "../../repository/assumptions";
import { type Project, Projects } from "../../repository/projects";
import type { Run } from "../../repository/run";
import { type ConfiguredOptions, configure, settingsFor, startingIn } from "../../settings/env-sets";
import { SETTINGS_FILE } from "../../settings/settings";
import { UsageError, usageError } from "../../source/diagnostics/usage-error";
import { borrowing, type FileFault, type FileSystem, layered } from "../../source/files/file-system";
import { describeGaps, type OpenRevision, type Revision, refuseGaps } from "../../source/files/revision";
import { Workspace } from "../../source/files/workspace";
import type { SideKind } from "./result";
import { withLocalEnvFiles } from "./revision";
import type { Side } from "./side";
import { type Meaning, meaningOf, revisionAndPath } from "./spelling";

export interface SideOptions extends ConfiguredOptions, AssumeOptions {
  /** Needed for a side that is `git:REV`. */
  readonly openRevision?: OpenRevision | undefined;
}

interface AtRevision {
  readonly name: string;
  readonly revision: Revision;
  readonly workTree: Workspace;
}

/** The files of a side, with the project flags that hold for it. */
export class Tree {
  readonly projects: Projects;

  constructor(
    readonly kind: SideKind,
    options: SideOptions,
    private readonly at?: AtRevision,
  ) {
    const assumesNothing = !options.assume && !options.assumeFrom && !options.useExamples;
    this.projects = new Projects({ ...options, assumesNothing });
  }

  get folder(): string {
    return this.projects.options.cwd;
  }

  /** Whether a file that is missing is missing for good, and not only left to the work tree. */
  tracks(path: string): boolean {
    return this.at?.revision.tracks(path) ?? true;
  }

  /** By default the run that the flags name. */
  open(run: Run = this.projects.defaultRun(this.folder)): Side {
    return this.sideOf(this.projects.open(run));
  }

  /** Throws a `UsageError` if something of a revision could not be read. */
  sideOf(opened: Project): Side {
    const { kind, at } = this;
    const { project, fromWorkTree } = at
      ? withLocalEnvFiles(opened, at.revision, at.workTree.host.fileSystem)
      : { project: opened, fromWorkTree: [] };
    const side = { kind, project, fromWorkTree, analysis: project.analysis, resolution: project.analysis.resolution };
    if (!at) return side;
    refuseGaps(at.name, at.revision, at.workTree);
    return { ...side, gaps: () => describeGaps(at.name, at.revision, at.workTree) };
  }
}

/** A file system that reads each file once, since both sides may name the same pipe. */
function readingOnce(fileSystem: FileSystem): FileSystem {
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

function isRevision(name: string, options: SideOptions): boolean {
  try {
    return options.openRevision?.(revisionAndPath(name)[0], folderInRepository(options)) !== undefined;
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

function treeAt(text: string, given: SideOptions): Tree {
  const [name, path] = revisionAndPath(text);
  if (!given.openRevision) throw usageError(`git:${name} cannot be read without git`, "Pass openRevision.");
  const revision = given.openRevision(name, folderInRepository(given));
  const workTree = new Workspace(given);
  const target = path === undefined ? undefined : workTree.absolute(path);
  const named =
    target === undefined
      ? given
      : revision.kind(target) === "folder"
        ? startingIn(target, given)
        : { ...given, envFiles: [...(given.envFiles ?? []), target] };
  // Settings, or an env set, that are newer than the revision mean what they mean now.
  const isNewSet =
    given.envSet !== undefined && !settingsFor({ ...named, fileSystem: revision }).envSets.has(given.envSet);
  const isNewer = (file: string): boolean =>
    workTree.paths.basename(file) === SETTINGS_FILE && (isNewSet || revision.kind(file) === "missing");
  const fileSystem = borrowing(revision, given.fileSystem, isNewer);
  return new Tree("git", { ...named, fileSystem }, { name: `git:${name}`, revision, workTree });
}

function treeOf({ kind, names }: Meaning, given: SideOptions): Tree {
  const [name] = names;
  if (kind === "git") return treeAt(name, given);
  if (kind === "folder") return new Tree(kind, startingIn(new Workspace(given).absolute(name), given));
  if (kind === "env-set") return new Tree(kind, { ...given, envSet: name });
  return new Tree(kind, { ...given, envFiles: [...(given.envFiles ?? []), ...names] });
}

/** The project flags hold for every side, and a side adds to them. The last gets the values of `set`, above all others. */
export function openTrees(
  names: readonly string[],
  given: SideOptions,
  set: Readonly<Record<string, string>> = {},
): Tree[] {
  const options = { ...given, services: undefined, fileSystem: readingOnce(given.fileSystem) };
  const { settings } = configure(options);
  const workspace = new Workspace(options);
  const last = Object.keys(set).length > 0 ? { ...options, env: { ...options.env, ...set } } : options;
  return names
    .map((name) => meaningOf(name, workspace, settings, (revision) => isRevision(revision, options)))
    .map((meaning, index) => treeOf(meaning, index === names.length - 1 ? last : options));
}
