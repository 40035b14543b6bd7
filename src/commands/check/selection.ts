// Chooses from the plan the runs that the arguments of `check` name, and keeps what it passed over.

import { isEnvFileName } from "../../loader/examples";
import { BASELINE_FILE } from "../../repository/baseline";
import { hasComposeName, isYamlName } from "../../repository/compose-content";
import { planBelow } from "../../repository/plan";
import { composeFilesOf, type Projects } from "../../repository/projects";
import { type Readers, readersOf } from "../../repository/readers";
import type { Repository } from "../../repository/repository";
import type { Run } from "../../repository/run";
import { completed } from "../../repository/script-runs";
import { SETTINGS_FILE } from "../../settings/settings";
import { usageError } from "../../source/diagnostics/usage-error";
import { keep } from "../../source/lazy";
import type { PassedOver } from "./unchecked";

export interface SelectionOptions {
  readonly recursive?: boolean | undefined;
  readonly allEnvSets?: boolean | undefined;
  /** Whether the paths are those of a commit, so that one which is gone is no mistake. */
  readonly changed?: boolean | undefined;
}

const isOwnFile = (name: string): boolean => name === SETTINGS_FILE || name === BASELINE_FILE;

export class Selection {
  readonly passedOver: PassedOver[] = [];
  /** The files that were named and that a project reads. */
  readonly named: string[] = [];
  private readonly repository: Repository;

  constructor(
    private readonly projects: Projects,
    /** Absolute paths of folders and files. */
    private readonly paths: readonly string[],
    private readonly options: SelectionOptions,
  ) {
    this.repository = projects.repository;
  }

  get runs(): Run[] {
    return this.paths.flatMap((path) => {
      const kind = this.repository.workspace.kind(path);
      if (kind === "missing") return this.ofDeleted(path);
      if (kind === "file") return this.ofFile(path);
      if (this.options.recursive) return this.below(path);
      // A commit names a folder only as a submodule, or as a link.
      return this.options.changed ? this.readers.chosen(path) : this.ofFolder(path);
    });
  }

  /** The project of a folder, or with `allEnvSets` those of its env sets, if it has any. */
  inFolder(folder: string): Run[] {
    const { projects } = this;
    const sets = this.options.allEnvSets ? projects.envSetsAt(folder) : [];
    const own = sets.filter(
      (run) => folder === projects.options.cwd || projects.open(run).analysis.resolution.directory === folder,
    );
    return own.length > 0 ? own : [completed(projects.defaultRun(folder), projects)];
  }

  private get readers(): Readers {
    const { folders, workspace } = this.repository;
    const mainFiles = this.paths.flatMap((path) =>
      workspace.kind(path) === "folder" ? (folders.mainFile(folders.projectAt(path) ?? path) ?? []) : [],
    );
    return keep(this, "readers", readersOf([...this.paths, ...mainFiles], this.projects));
  }

  private ofFolder(path: string): Run[] {
    const { folders, workspace } = this.repository;
    const folder = folders.projectAt(path) ?? path;
    const main = folder === workspace.host.cwd ? undefined : folders.mainFile(folder);
    const includes = (run: Run): boolean => {
      const { workspace: own, resolution } = this.projects.open(run).analysis;
      return run.origin !== "guess" && own.host.cwd !== folder && resolution.directory !== folder;
    };
    const outer = main ? this.readers.chosen(main).filter(includes) : [];
    return outer.length > 0 ? outer : this.inFolder(folder);
  }

  private below(root: string): Run[] {
    const { projects, repository, options } = this;
    const { workspace, folders, settings, ignored } = repository;
    const plan = planBelow(root, projects);
    const all = plan.extent.folders;
    const ownSets = options.allEnvSets && root === workspace.host.cwd ? projects.envSetsAt(root) : [];
    const sets = options.allEnvSets ? [...new Set([...ownSets, ...plan.envSets])] : [];
    const found = [...sets, ...plan.defaultsBeside(sets).map((run) => completed(run, projects))];
    const read = new Set(found.flatMap((run) => composeFilesOf(projects.open(run))));
    const inSets = new Set(plan.envSets.flatMap(({ set }) => set.files));
    const causeOf = (path: string): PassedOver["cause"] =>
      repository.contentOf(path)?.isTemplate
        ? "template"
        : inSets.has(path) && !options.allEnvSets
          ? "env-set"
          : "unnamed";
    const unread = repository.composeFilesIn(all, read).filter((path) => !read.has(path));
    this.passedOver.push(
      ...unread.map((path) => ({ path, cause: causeOf(path) })),
      ...all
        .flatMap((folder) => folders.danglingIn(folder, hasComposeName))
        .map((path) => ({ path, cause: "dangling" as const })),
      ...all.filter((folder) => folders.isLocked(folder)).map((path) => ({ path, cause: "locked" as const })),
    );
    // With no project under a standard name, to check nothing would be a pass by accident.
    const isWanted = (path: string): boolean =>
      found.length === 0
        ? causeOf(path) !== "template"
        : causeOf(path) === "unnamed" && settings.at(workspace.paths.dirname(path)).checkAll && !ignored.includes(path);
    const wanted = new Set(unread.filter(isWanted));
    const readsOne = (run: Run): boolean =>
      run.subject ? wanted.has(run.subject) : composeFilesOf(projects.open(run)).some((path) => wanted.has(path));
    return wanted.size > 0 ? [...found, ...plan.runs.filter(readsOne)] : found;
  }

  private ofFile(path: string): Run[] {
    const { workspace, folders } = this.repository;
    const [folder, name] = [workspace.paths.dirname(path), workspace.paths.basename(path)];
    const sets = isOwnFile(name) ? this.projects.envSetsAt(folder) : [];
    const readers = !isOwnFile(name) ? this.readers.chosen(path) : sets.length > 0 ? sets : this.below(folder);
    if (readers.length > 0) {
      this.named.push(path);
      return readers;
    }
    const content = isYamlName(name) || !this.options.changed ? this.repository.contentOf(path) : undefined;
    if (content?.isTemplate && this.options.changed) this.passedOver.push({ path, cause: "template" });
    else if (content) return [this.readers.plan.guess(path)];
    if (!isEnvFileName(name)) return [];
    const own = folders.isProject(folder) ? this.ofFolder(folder) : [];
    if (own.length > 0 || !this.options.changed) this.passedOver.push({ path, cause: "unread" });
    return own;
  }

  /** A list of changed files has the deleted ones too, and to delete a file is one way to break a project. */
  private ofDeleted(path: string): Run[] {
    const { workspace, folders } = this.repository;
    const name = workspace.paths.basename(path);
    const readers = this.readers.chosen(path);
    if (readers.length > 0) return readers;
    const folder = folders.projectAt(workspace.paths.dirname(path));
    if (folder && (isEnvFileName(name) || hasComposeName(name) || isOwnFile(name))) {
      this.passedOver.push({ path, cause: "deleted" });
      return this.ofFolder(folder);
    }
    if (this.options.changed) return [];
    throw usageError(`${workspace.show(path)} does not exist`, "Name a folder or a file of a project.");
  }
}
