// What the repository says of a variable that a run lacks.

import type { Analysis } from "../analysis/analysis";
import { isExampleName, isExampleOf } from "../loader/examples";
import { groupBy } from "../source/groups";
import { keep } from "../source/lazy";
import { globMatcher } from "../source/text/glob";
import { slipsOf, typosOf } from "../source/text/similar";
import type { Span } from "../source/text/span";
import type { Declaration } from "./declaration-index";
import { type HostingPlatform, platformOf } from "./platforms";
import { composeFilesOf, type Project } from "./projects";
import type { DockerCommand } from "./scripts/docker-command";

/** What gives a variable to a run, though its files do not show that. */
export type Supplier =
  | { readonly how: "platform"; readonly platform: HostingPlatform }
  | { readonly how: "exports"; readonly span: Span }
  | { readonly how: "names" | "writes"; readonly span: Span; readonly path: string };

export function hostingPlatformOf(project: Project): HostingPlatform | undefined {
  const { workspace, folders } = project.projects.repository;
  const [first] = composeFilesOf(project, ["compose"]);
  return first === undefined ? undefined : platformOf(workspace.paths.dirname(first), folders);
}

/** The commands of nearby scripts that run a project's first file. One whose files are not known may run any fragment. */
export function commandsRunning(project: Project, word?: RegExp): DockerCommand[] {
  const { scripts, folders, workspace } = project.projects.repository;
  const { directory } = project.analysis.resolution;
  const [first = ""] = composeFilesOf(project, ["compose"]);
  const runsIt = ({ tool, files, directory: from, unknown }: DockerCommand): boolean =>
    tool !== "run" &&
    (files.includes(first) ||
      (unknown && project.run.set.fragment && workspace.paths.contains(from, directory)) ||
      (files.length === 0 && (unknown ? from : folders.projectAt(from)) === directory));
  const own = scripts.at(project.run.evidence?.span.file.path ?? "").flatMap(({ commands }) => commands);
  return [...new Set([...own, ...scripts.commandsNear(directory, word)])].filter(runsIt);
}

/** The committed env files that a run is held to. None if a file that only its machine has may give what they lack. */
export function committedEnvFilesOf({ analysis, run, projects }: Project): string[] {
  const { ignored, workspace } = projects.repository;
  const read = analysis.resolution.files.filter(({ role, source, onServer }) => role === "env" && (source || onServer));
  const isCommitted = read.every(
    ({ path, source, standsFor }) =>
      source && !standsFor && !isExampleName(workspace.paths.basename(path)) && !ignored.includes(path),
  );
  return isCommitted && (run.origin !== "guess" || run.guessedEnvFile) ? read.map(({ path }) => path) : [];
}

/** The folders of a run, and those above them. */
export function foldersOf(project: Project): string[] {
  const { folders, workspace } = project.projects.repository;
  const { directory, files } = project.analysis.resolution;
  const own = files.flatMap(({ role, path, source }) =>
    source && (role === "compose" || role === "include" || role === "env") ? workspace.paths.dirname(path) : [],
  );
  return [...new Set([...new Set([directory, ...own])].flatMap((folder) => folders.upwardFrom(folder)))];
}

const mentions = (text: string, path: string): boolean =>
  text.split(/[\s"'[\](),;=<]+/).some((word) => word === path || word.endsWith(`/${path}`));

/** Looking for a typo reads every declared name, so it is done for this many missing names only. */
const MAX_COMPARED = 200;

/** What the repository says of the variables of one run. */
export class Declarations {
  private compared = 0;

  constructor(private readonly project: Project) {}

  private get homes(): readonly string[] {
    const { declarations } = this.project.projects.repository;
    return keep(
      this,
      "homes",
      foldersOf(this.project).filter((folder) => declarations.isHome(folder)),
    );
  }

  private get commands(): readonly DockerCommand[] {
    return keep(this, "commands", commandsRunning(this.project));
  }

  private get committed(): readonly string[] {
    return keep(this, "committed", committedEnvFilesOf(this.project));
  }

  private get platform(): HostingPlatform | undefined {
    return keep(this, "platform", hostingPlatformOf(this.project));
  }

  /** Every place around the run that gives a name, the nearest first, whichever run it is meant for. */
  anywhere(name: string): Declaration[] {
    const { declarations } = this.project.projects.repository;
    const scripts = new Set(this.commands.map(({ span }) => span.file.path));
    const shared = this.platform?.exportsFile ? declarations.inFilesNamed(this.platform.exportsFile).get(name) : [];
    return [
      ...this.homes.flatMap((home) => declarations.below(home).get(name) ?? []),
      ...[...scripts].flatMap(declarations.inFile).filter((one) => one.name === name),
      ...(shared ?? []),
    ];
  }

  /** Those that count for this run. */
  of(name: string): Declaration[] {
    return this.anywhere(name).filter((one) => (one.kind === "script" ? !this.isForOtherRun(one) : this.counts(one)));
  }

  /** For a name that is declared nowhere: the declared one that it is probably a typo of. */
  nearMissOf(name: string): Declaration | undefined {
    const { declarations } = this.project.projects.repository;
    if (++this.compared > MAX_COMPARED || this.anywhere(name).length > 0) return undefined;
    const [near] = this.homes.flatMap((home) => typosOf(name, declarations.below(home).keys()));
    return near === undefined ? undefined : this.anywhere(near)[0];
  }

  /** The same for a name that may well be absent on purpose: only one slip counts, and only from a name close by. */
  slipOf(name: string): Declaration | undefined {
    if (++this.compared > MAX_COMPARED) return undefined;
    const [near] = this.closeBy.has(name) ? [] : slipsOf(name, this.closeBy.keys());
    return near !== undefined && this.anywhere(name).length === 0 ? this.closeBy.get(near)?.[0] : undefined;
  }

  /** The declarations in the run's own folders and above them. To find those walks no tree. */
  private get closeBy(): ReadonlyMap<string, Declaration[]> {
    const all = foldersOf(this.project).flatMap(this.project.projects.repository.declarations.inFolder);
    return keep(
      this,
      "closeBy",
      groupBy(all, ({ name }) => name),
    );
  }

  /** The commands that start this very run. One that is given no env file may be meant to get any command's. */
  get ownCommands(): readonly DockerCommand[] {
    const { run, projects, analysis } = this.project;
    const flagged = (projects.options.envFiles ?? []).map((path) => projects.repository.workspace.absolute(path));
    const own = [...run.set.envFiles, ...flagged];
    const isOwn = ({ envFiles, unknown }: DockerCommand): boolean =>
      String(envFiles) === String(own) || unknown !== "" || (own.length === 0 && run.origin !== "script");
    // Settings without `check_all` were written when every command of a project counted for all of its env sets.
    const takesAll = run.name !== undefined && !analysis.settings.checkAll && !projects.options.isExact;
    return keep(this, "ownCommands", takesAll ? this.commands : this.commands.filter(isOwn));
  }

  /** What gives a variable to this very run, if anything does. */
  supplierOf(name: string): Supplier | undefined {
    const { platform, project } = this;
    const { folders, scripts, workspace, declarations } = project.projects.repository;
    if (platform && globMatcher(platform.variables)(name)) return { how: "platform", platform };
    for (const { span, envFiles, exports } of this.ownCommands) {
      const path = envFiles.find((one) => !project.analysis.roles.has(one) && folders.keysOf(one).has(name));
      if (path) return { how: "names", span, path };
      if (exports(name)) return { how: "exports", span };
    }
    const path = workspace.paths.join(project.analysis.resolution.directory, ".env");
    const writer =
      workspace.kind(path) === "missing" && project.run.set.envFiles.length === 0 ? scripts.writerOf(path) : undefined;
    const isWritten = writer && declarations.inFile(writer.file.path).some((one) => one.name === name);
    return writer && isWritten ? { how: "writes", span: writer, path } : undefined;
  }

  /** What a script exports to a command with other env files is not meant for a run that is held to its own. */
  private isForOtherRun({ name, file }: Declaration): boolean {
    const givers =
      this.committed.length > 0
        ? this.commands.filter(({ span, exports }) => span.file.path === file.path && exports(name))
        : [];
    return givers.length > 0 && !givers.some((command) => this.ownCommands.includes(command));
  }

  /** Whether the key of an env file or an example counts. */
  private counts({ file: { path }, kind, isCommentedOut }: Declaration): boolean {
    const { analysis, projects } = this.project;
    const { paths } = analysis.workspace;
    const [folder, name] = [paths.dirname(path), paths.basename(path)];
    const isFor = (role: string): boolean =>
      [...analysis.resolution.files, ...analysis.inactiveEnvFiles.files].some((one) => {
        const own = one.standsFor ?? one.path;
        const isExample = paths.dirname(own) === folder && isExampleOf(name, paths.basename(own));
        return one.role === role && (own === path || isExample);
      });
    // A runner may load a file in a way that is not followed, such as Task's `dotenv`.
    const isLoaded = (): boolean =>
      !this.commands.some(({ envFiles }) => envFiles.includes(path)) &&
      !projects.repository.declarations.isExample(path) &&
      this.ownCommands.some(({ span, directory }) => mentions(span.file.text, paths.portable(directory, path)));
    // What only feeds a container is the commonest wrong place for a variable.
    if (isFor("service-env") && !isFor("env")) return isLoaded();
    if (this.committed.length === 0 || this.committed.includes(path)) return true;
    // A file that is copied to `.env` is an example itself, and may leave out what another one offers as optional.
    const isCopied = (one: string): boolean => projects.repository.declarations.isExample(one);
    return kind === "example" ? isCommentedOut === true && this.committed.some(isCopied) : isLoaded();
  }
}

const known = new WeakMap<Analysis, Declarations>();

export function declarationsFor(project: Project): Declarations {
  const declarations = known.get(project.analysis) ?? new Declarations(project);
  known.set(project.analysis, declarations);
  return declarations;
}
