// What the repository says of a variable that a run lacks.

import type { Analysis } from "../analysis/analysis";
import { isExampleOf } from "../loader/examples";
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
  const { ignored, declarations } = projects.repository;
  const read = analysis.resolution.files.filter(({ role, source, onServer }) => role === "env" && (source || onServer));
  const isCommitted = read.every(
    ({ path, source, standsFor }) => source && !standsFor && !declarations.isExample(path) && !ignored.includes(path),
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
    return this.anywhere(name).filter((one) => one.kind === "script" || this.counts(one));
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

  /** What gives a variable to this very run, if anything does. */
  supplierOf(name: string): Supplier | undefined {
    const { platform, project } = this;
    const { folders, scripts, workspace, declarations } = project.projects.repository;
    if (platform && globMatcher(platform.variables)(name)) return { how: "platform", platform };
    // The env files of other commands are not those of an env set, or of a run that has a command of its own.
    const hasEnvFiles = project.run.set.envFiles.length > 0 || project.run.origin === "script";
    for (const { span, envFiles, exports } of this.commands) {
      const path = hasEnvFiles ? undefined : envFiles.find((one) => folders.keysOf(one).has(name));
      const isOther = hasEnvFiles && String(envFiles) !== String(project.run.set.envFiles);
      if (path) return { how: "names", span, path };
      if (exports(name) && !isOther) return { how: "exports", span };
    }
    const path = workspace.paths.join(project.analysis.resolution.directory, ".env");
    const writer = workspace.kind(path) === "missing" && !hasEnvFiles ? scripts.writerOf(path) : undefined;
    const isWritten = writer && declarations.inFile(writer.file.path).some((one) => one.name === name);
    return writer && isWritten ? { how: "writes", span: writer, path } : undefined;
  }

  private counts({ file: { path }, kind }: Declaration): boolean {
    const { analysis, projects } = this.project;
    const { paths } = analysis.workspace;
    const [folder, name] = [paths.dirname(path), paths.basename(path)];
    const isFor = (role: string): boolean =>
      [...analysis.resolution.files, ...analysis.inactiveEnvFiles.files].some((one) => {
        const own = one.standsFor ?? one.path;
        const isExample = paths.dirname(own) === folder && isExampleOf(name, paths.basename(own));
        return one.role === role && (own === path || isExample);
      });
    // What only feeds a container is the commonest wrong place for a variable.
    if (isFor("service-env") && !isFor("env") && !this.commands.some(({ span }) => span.file.text.includes(name)))
      return false;
    if (this.committed.length === 0 || this.committed.includes(path)) return true;
    const isOfOtherRun =
      [analysis.resolution.directory, ...this.committed.map((one) => paths.dirname(one))].includes(folder) ||
      projects.repository.scripts.commandsNear(folder).some(({ envFiles }) => envFiles.includes(path));
    return kind === "env-file" && !isOfOtherRun;
  }
}

const known = new WeakMap<Analysis, Declarations>();

export function declarationsFor(project: Project): Declarations {
  const declarations = known.get(project.analysis) ?? new Declarations(project);
  known.set(project.analysis, declarations);
  return declarations;
}
