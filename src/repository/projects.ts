import { type Analysis, analyze } from "../analysis/analysis";
import { isMissing } from "../analysis/uses";
import type { DisplayFlags } from "../loader/display";
import type { ProjectOptions } from "../model/resolve";
import type { ConfiguredOptions } from "../settings/env-sets";
import { envSetNamed, movedTo, settingsFor, withEnvSet } from "../settings/env-sets";
import type { Reader, Settings } from "../settings/settings";
import { NO_SETTINGS } from "../settings/settings";
import { UsageError } from "../source/diagnostics/usage-error";
import { recording } from "../source/files/file-system";
import type { FileRole } from "../source/files/workspace";
import { groupBy } from "../source/groups";
import { memoized } from "../source/lazy";
import type { Reference } from "../source/provenance/trace";
import type { AssumeOptions } from "./assumptions";
import { assumptionsOf } from "./assumptions";
import { Repository } from "./repository";
import { type Run, runIn } from "./run";

export interface TargetOptions extends ConfiguredOptions, AssumeOptions {
  /** As `--reader`: other programs that read the env files, to compare with Compose. */
  readonly readers?: readonly Reader[] | undefined;
  /** @internal Compose's flags for its own output. */
  readonly display?: DisplayFlags | undefined;
}

export interface OpenOptions extends TargetOptions {
  /** Give an env set only what its own commands export, as `check_all` does. */
  readonly isExact?: boolean | undefined;
  /** Resolve as Compose would on this machine: nothing is assumed, and no project is taken for a fragment. */
  readonly strict?: boolean | undefined;
  /** Take nothing on trust, whatever the settings say. A fragment is still one. */
  readonly assumesNothing?: boolean | undefined;
}

/** A run, resolved. */
export interface Project {
  readonly run: Run;
  readonly analysis: Analysis;
  readonly projects: Projects;
  /** The files that were read for it, or looked for in vain. */
  readonly touched: ReadonlySet<string>;
  /** The same run, resolved again with some options changed. */
  reopen(changes: Partial<ProjectOptions>): Project;
}

/** The Compose files that a project reads in the given roles. */
export const composeFilesOf = (
  { analysis }: Project,
  roles: readonly FileRole[] = ["compose", "include", "extends"],
): string[] =>
  analysis.resolution.files.flatMap(({ role, source, path }) => (source && roles.includes(role) ? path : []));

/** The env files for `${…}` that are there, or that something stands in for. */
export const envFilesOf = ({ analysis }: Project): string[] =>
  analysis.resolution.files.flatMap(({ role, source, path, standsFor }) =>
    role === "env" && source ? (standsFor ?? path) : [],
  );

/** The same for two runs that resolve the same files in the same way. */
export const identityOf = (project: Project): string =>
  JSON.stringify([project.analysis.resolution.directory, composeFilesOf(project, ["compose"]), envFilesOf(project)]);

export const fitsTogether = ({ analysis }: Project): boolean =>
  !analysis.resolution.problems.some(({ rule }) => rule === "invalid-model" || rule === "compose-file-missing");

/** The uses of variables that have no value, in every profile. */
export const missingIn = ({ analysis }: Project): Reference[] =>
  analysis.references.filter((reference) => isMissing(reference) && !analysis.secrets.isSecretPiece(reference));

/** Resolves the runs of a repository, each once. */
export class Projects {
  readonly repository: Repository;
  private readonly known = new Map<string, Project>();

  private readonly envSetsOf = memoized(({ root, envSets }: Settings): Run[] => {
    const folder = this.repository.workspace.paths.dirname(root?.file.path ?? "");
    return Array.from(envSets, ([name, set]) => ({ origin: "settings", folder, set, name }));
  });

  private readonly byDirectory = memoized((sets: readonly Run[]) =>
    groupBy(sets, ({ folder, set }) => {
      const [first] = set.files;
      return (
        set.projectDirectory ?? (first ? this.repository.workspace.paths.dirname(first) : (set.directory ?? folder))
      );
    }),
  );

  constructor(readonly options: OpenOptions) {
    this.repository = new Repository(options);
  }

  /** What Compose does in a folder, with the user's flags. Those may name an env set. */
  defaultRun(folder: string): Run {
    const { envSet: name } = this.options;
    const settings =
      name === undefined ? undefined : settingsFor(movedTo(folder, this.options), this.repository.settings);
    if (settings?.problems.length) throw new UsageError(settings.problems);
    return name !== undefined && settings
      ? { origin: "settings", folder, name, set: envSetNamed(name, settings) }
      : runIn("default", folder);
  }

  /** The env sets of the settings that apply to a folder. None if the flags have chosen one. */
  envSetsAt(folder: string): Run[] {
    const settings = this.repository.settings.at(folder);
    if (settings.problems.length > 0) throw new UsageError(settings.problems);
    return this.options.envSet === undefined ? this.envSetsOf(settings) : [];
  }

  /** The env sets whose project folder is this one. */
  envSetsIn(directory: string): Run[] {
    return this.byDirectory(this.envSetsOf(this.repository.settings.at(directory))).get(directory) ?? [];
  }

  /** The only way from a run to a resolved project. */
  readonly open = (run: Run): Project => {
    const { origin, folder, name, set, subject } = run;
    const key = JSON.stringify([origin, folder, name ?? set, subject]);
    const project = this.known.get(key) ?? this.resolve(run, {});
    this.known.set(key, project);
    return project;
  };

  private resolve(run: Run, changes: Partial<ProjectOptions>): Project {
    const { repository, options: own } = this;
    const { origin, folder, name, set } = run;
    const chosen =
      origin === "script" || origin === "guess"
        ? withEnvSet({ ...own, files: [] }, { ...set, directory: folder }, NO_SETTINGS)
        : movedTo(folder, own);
    // A guess may name an env file by its example.
    const lacksEnvFile = origin === "guess" && set.envFiles.some((path) => repository.workspace.kind(path) !== "file");
    const assuming = lacksEnvFile ? { ...own, useExamples: true } : own;
    const touched = new Set<string>();
    const adjust = (configured: ProjectOptions, settings: Settings): ProjectOptions => {
      const given = { ...configured, ...changes };
      for (const path of settings.assumeFrom) touched.add(path);
      return {
        ...given,
        fileSystem: recording(given.fileSystem, touched),
        assumptions: own.strict || own.assumesNothing ? undefined : assumptionsOf(assuming, settings, set, repository),
        consistency: set.fragment && !own.strict ? false : given.consistency,
      };
    };
    const analysis = analyze({ ...chosen, envSet: name }, { reader: repository.settings, adjust });
    return { run, analysis, projects: this, touched, reopen: (more) => this.resolve(run, { ...changes, ...more }) };
  }
}
