import { envFileFor, isEnvFileName, isExampleName } from "../loader/examples";
import { SETTINGS_FILE } from "../settings/settings";
import { groupBy } from "../source/groups";
import { keep, memoized } from "../source/lazy";
import { hostingPlatformOf } from "./declarations";
import { alternativesTo, envFilesWith, guessFor } from "./guesses";
import { composeFilesOf, envFilesOf, fitsTogether, identityOf, missingIn, type Projects } from "./projects";
import { isFileGuess, type Run, runIn } from "./run";
import { obstacleTo, runOf } from "./script-runs";
import type { Script } from "./scripts/scripts";

/** The part of a repository that a plan is for. */
export interface Extent {
  readonly root: string;
  readonly folders: readonly string[];
  /** Whether a run that has a file in this folder belongs to it. */
  readonly covers: (folder: string) => boolean;
  /** The paths of the scripts that may run them. */
  readonly scripts: () => readonly string[];
}

/** Tools keep their own files in hidden folders. Compose is run there only by a guess. */
const HIDDEN = /(?:^|\/)\.(?!(?:devcontainer|docker|\.)?(?:\/|$))/;

/** How some folders of a repository are run. Each source of runs is read when it is first needed. */
export class Plan {
  constructor(
    readonly projects: Projects,
    readonly extent: Extent,
  ) {}

  /** Every run, by its source. Each source adds only what those before it do not say. */
  get runs(): readonly Run[] {
    const all = [
      this.envSets,
      this.scripted,
      this.defaults,
      this.namedByEnvFiles,
      this.guessedFiles,
      this.guessedEnvFiles,
    ].flat();
    const kept = all.filter((run) => !this.isReplaced(run));
    return keep(this, "runs", this.distinct(kept));
  }

  get envSets(): readonly Run[] {
    const { projects, extent } = this;
    const homes = extent.folders.filter((folder) => projects.repository.folders.has(folder, SETTINGS_FILE));
    const all = new Set([extent.root, ...homes].map((folder) => projects.envSetsAt(folder)));
    return keep(
      this,
      "envSets",
      [...all].flat().filter((run) => this.covers(run)),
    );
  }

  get scripts(): readonly Script[] {
    return keep(this, "scripts", this.extent.scripts().flatMap(this.projects.repository.scripts.at));
  }

  /** A command that only stops or inspects gives a run only for a file that no other reads. */
  get scripted(): readonly Run[] {
    const { repository } = this.projects;
    const commands = this.scripts.flatMap((script) => script.commands);
    const exact = commands.filter(
      (one) => one.tool !== "run" && this.covers(runOf(one)) && !obstacleTo(one, repository),
    );
    const deployed = new Set(exact.flatMap(({ deploys, files }) => (deploys ? files : [])));
    const kept = exact.filter(({ deploys, files }) => deploys || !files.every((path) => deployed.has(path)));
    return keep(this, "scripted", this.distinct(kept.map(runOf)));
  }

  get defaults(): readonly Run[] {
    return keep(this, "defaults", this.defaultsBeside(this.envSets));
  }

  /** What Compose finds by itself in each folder, apart from the parts of other projects. */
  get allDefaults(): readonly Run[] {
    const { projects, extent } = this;
    const { folders, workspace } = projects.repository;
    const isCounted = (folder: string): boolean =>
      folders.isProject(folder) && !HIDDEN.test(workspace.paths.portable(extent.root, folder));
    const runs = extent.folders.filter(isCounted).map((folder) => projects.defaultRun(folder));
    return keep(this, "allDefaults", this.withoutParts(runs, []));
  }

  /** The default runs whose place some env sets do not take. */
  defaultsBeside(sets: readonly Run[], defaults = this.allDefaults): Run[] {
    const taken = new Set(sets.flatMap((set) => this.foldersTakenBy(set)));
    return this.withoutParts(
      defaults.filter(({ folder }) => !taken.has(folder)),
      sets,
    );
  }

  /** Whether a default run lacks something, and is surely not meant: another run fits or gives it more env files. */
  isReplaced(run: Run): boolean {
    const { open } = this.projects;
    const project = open(run);
    if (run.origin !== "default" || (fitsTogether(project) && missingIn(project).length === 0)) return false;
    const others = this.byFile.get(composeFilesOf(project)[0] ?? "") ?? [];
    if (others.some((other) => other.origin === "script" && identityOf(open(other)) === identityOf(project)))
      return false;
    const own = envFilesOf(project);
    const addsEnvFiles = (other: Run): boolean =>
      envFilesOf(open(other)).length > own.length &&
      own.every((path) => other.origin === "script" && other.set.envFiles.includes(path));
    return others.some((other) => (fitsTogether(project) ? addsEnvFiles(other) : fitsTogether(open(other))));
  }

  /** The run for a Compose file that nothing is known to read. A base that cannot stand alone is taken with its own. */
  readonly guess = memoized((path: string): Run => {
    const { open, repository } = this.projects;
    const working = (base: Run): Run[] => {
      const main = base.origin === "default" ? repository.folders.mainFile(base.folder) : undefined;
      return main === path ? [] : [main && !fitsTogether(open(base)) ? this.guess(main) : base];
    };
    return guessFor(path, this.projects, (folder) =>
      (this.bases.get(folder) ?? this.defaultIn(folder)).flatMap(working),
    );
  });

  /** The env files that name Compose files, where Compose finds none by itself. An example stands for its env file. */
  private get namedByEnvFiles(): readonly Run[] {
    const { folders, workspace, ignored } = this.projects.repository;
    const runs = this.extent.folders
      .flatMap((folder) => (folders.isProject(folder) ? [] : folders.files(folder, isEnvFileName)))
      .filter((path) => folders.keysOf(path).has("COMPOSE_FILE") && !ignored.includes(path))
      .map((subject) => {
        const envFiles = [envFileFor(subject, workspace)];
        return { ...runIn("guess", workspace.paths.dirname(subject), { envFiles }), subject };
      });
    return keep(
      this,
      "namedByEnvFiles",
      runs.filter((run) => fitsTogether(this.projects.open(run))),
    );
  }

  private get guessedFiles(): readonly Run[] {
    const { repository, open } = this.projects;
    const works = (run: Run): boolean => fitsTogether(open(run)) || hostingPlatformOf(open(run)) !== undefined;
    const known = [...this.envSets, ...this.scripted, ...this.defaults.filter(works), ...this.namedByEnvFiles];
    const read = new Set(known.flatMap((run) => composeFilesOf(open(run))));
    const unread = repository
      .composeFilesIn(this.extent.folders, read)
      .filter((path) => !read.has(path) && !repository.contentOf(path)?.isTemplate);
    return keep(
      this,
      "guessedFiles",
      this.withoutParts(
        unread.map((path) => this.guess(path)),
        [],
      ),
    );
  }

  /** An env file that no run reads, and that sets variables of the project beside it, or of a command with one like it. */
  private get guessedEnvFiles(): readonly Run[] {
    const { repository, open } = this.projects;
    const { workspace, ignored, folders } = repository;
    const known = [...this.envSets, ...this.scripted, ...this.guessedFiles];
    const read = new Set(known.flatMap((run) => [...open(run).analysis.roles.keys()]));
    const isUnread = (path: string): boolean =>
      !read.has(path) && !isExampleName(workspace.paths.basename(path)) && !ignored.includes(path);
    const commands = this.scripts
      .flatMap((script) => script.commands)
      .filter((one) => one.deploys && this.covers(runOf(one)));
    const ofDefaults = new Set(this.defaults.flatMap((run) => envFilesOf(open(run))));
    const swapped = [...groupBy(commands, ({ files, lastEnvFile }) => String([files, lastEnvFile])).values()]
      .flatMap(([command]) => (command ? alternativesTo(command, this.projects) : []))
      .filter(({ subject = "" }) => isUnread(subject) && !ofDefaults.has(subject));
    for (const { subject = "" } of swapped) read.add(subject);
    const beside = this.defaults.flatMap((base) =>
      folders
        .files(base.folder, isEnvFileName)
        .filter(isUnread)
        .flatMap((path) => {
          const envFiles = envFilesWith(path, open(base));
          return envFiles ? { ...runIn("guess", base.folder, { envFiles }), subject: path, guessedEnvFile: path } : [];
        }),
    );
    return keep(this, "guessedEnvFiles", [...swapped, ...beside]);
  }

  /** The runs that may take the place of a default run, by the Compose files that they read. */
  private get byFile(): ReadonlyMap<string, Run[]> {
    const { open } = this.projects;
    const filesOf = (run: Run): string[] =>
      isFileGuess(run) ? [run.subject ?? ""] : composeFilesOf(open(run), ["compose"]);
    const pairs = [...this.scripted, ...this.guessedFiles, ...this.guessedEnvFiles].flatMap((run) =>
      filesOf(run).map((path) => ({ path, run })),
    );
    const groups = Array.from(
      groupBy(pairs, ({ path }) => path),
      ([path, all]) => [path, all.map(({ run }) => run)] as const,
    );
    return keep(this, "byFile", new Map(groups));
  }

  /** What a guess may be laid over, by the folder of its first file. */
  private get bases(): ReadonlyMap<string, Run[]> {
    const { repository, open } = this.projects;
    const folderOf = (run: Run): string =>
      run.set.files.length === 0 ? run.folder : repository.workspace.paths.dirname(composeFilesOf(open(run))[0] ?? "");
    const defaults = this.extent.folders.flatMap((folder) => this.defaultIn(folder));
    return keep(this, "bases", groupBy([...defaults, ...this.namedByEnvFiles, ...this.scripted], folderOf));
  }

  private defaultIn(folder: string): Run[] {
    return this.projects.repository.folders.isProject(folder) ? [runIn("default", folder)] : [];
  }

  private covers({ folder, set }: Run): boolean {
    const { paths } = this.projects.repository.workspace;
    const { files, envFiles, directory = folder, projectDirectory } = set;
    const own = [...files, ...envFiles].map((path) => paths.dirname(path));
    return [...own, ...(files.length > 0 ? [] : [directory]), projectDirectory].some(
      (one) => one && this.extent.covers(one),
    );
  }

  /** The folder of an env set, and those whose main file it takes as a part, since that cannot stand alone. */
  private foldersTakenBy(set: Run): string[] {
    const { repository, open } = this.projects;
    const parts = composeFilesOf(open(set), ["compose"]).flatMap((path, index) => {
      const folder = repository.workspace.paths.dirname(path);
      const isMain = repository.folders.mainFile(folder) === path;
      return isMain && (index === 0 || !fitsTogether(open(runIn("default", folder)))) ? folder : [];
    });
    return [open(set).analysis.resolution.directory, ...parts];
  }

  /** Without the runs whose own file another includes or extends. */
  private withoutParts(runs: readonly Run[], others: readonly Run[]): Run[] {
    const { open } = this.projects;
    const fileOf = (run: Run): string => run.subject ?? composeFilesOf(open(run))[0] ?? "";
    const partsOf = (run: Run): string[] =>
      composeFilesOf(open(run), ["include", "extends"]).filter((path) => path !== fileOf(run));
    const parts = new Set([...runs, ...others].flatMap(partsOf));
    const whole = runs.filter((run) => run.name !== undefined || !parts.has(fileOf(run)));
    const read = new Set([...whole, ...others].flatMap((run) => composeFilesOf(open(run))));
    // Files that include each other are all parts, and their cycle must still be reported.
    return [...whole, ...runs.filter((run) => !read.has(fileOf(run)) && !whole.includes(run)).slice(0, 1)];
  }

  /** Of the runs of the same files, one is needed only for profiles that no other turns on together. Env sets all stay. */
  private distinct(runs: readonly Run[]): Run[] {
    const covers = (a: Run, b: Run): boolean => b.set.profiles.every((name) => a.set.profiles.includes(name));
    return [...groupBy(runs, (run) => identityOf(this.projects.open(run))).values()].flatMap((same) =>
      same[0]?.origin === "settings"
        ? same.filter(({ origin }) => origin === "settings")
        : same.reduce<Run[]>(
            (kept, run) =>
              kept.some((one) => covers(one, run)) ? kept : [...kept.filter((one) => !covers(run, one)), run],
            [],
          ),
    );
  }
}

/** The plan of a folder and all below it. */
export function planBelow(root: string, projects: Projects): Plan {
  const { folders, scripts, workspace } = projects.repository;
  const all = folders.below(root);
  return new Plan(projects, {
    root,
    folders: all,
    covers: (folder) => workspace.paths.contains(root, folder),
    scripts: () => [...new Set([...all.flatMap(scripts.filesIn), ...scripts.filesNear(root)])],
  });
}
