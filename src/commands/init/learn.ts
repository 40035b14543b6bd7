import { isMissing } from "../../analysis/uses";
import { parseEnvFile } from "../../loader/env-file";
import { envFilesIn, isExampleName } from "../../loader/examples";
import { Discovery } from "../../repository/discovery";
import type { Way } from "../../repository/inference";
import { deployingFirst, faultsOf, fitsTogether, Inference, wayIn, wayOf } from "../../repository/inference";
import type { Project } from "../../repository/projects";
import { composeFilesOf, firstFileOf, type Projects } from "../../repository/projects";
import type { Repository } from "../../repository/repository";
import type { DockerCommand } from "../../repository/scripts/docker-command";
import type { EnvSet } from "../../settings/settings";
import { groupBy } from "../../source/groups";
import { byBytes } from "../../source/provenance/values";
import { globMatcher } from "../../source/text/glob";
import type { Span } from "../../source/text/span";
import { lineOf } from "../../source/text/span";
import { nameFor, variantOf } from "./names";
/** An env set to write down, with where it came from. */
export interface LearntSet {
  readonly name: string;
  readonly set: EnvSet;
  readonly source: string;
}

/** Variables to assume in every project, with the evidence. */
export interface LearntNames {
  readonly names: readonly string[];
  readonly source: string;
}

export interface Learnt {
  readonly sets: readonly LearntSet[];
  readonly assume: readonly LearntNames[];
  /** An example that stands in for an absent env file, if there is one. */
  readonly example: string | undefined;
}

interface Candidate extends Way {
  readonly source: string;
}

const missingIn = ({ analysis }: Project): string[] => {
  const missing = analysis.references.filter(
    (reference) => isMissing(reference) && !analysis.secrets.isSecretPiece(reference),
  );
  return [...new Set(missing.map(({ name }) => name))].sort(byBytes);
};

/** The same for two choices that resolve the same files in the same way. */
function identityOf({ analysis: { resolution } }: Project): string {
  const files = resolution.files.filter(({ role, source }) => (role === "compose" || role === "env") && source);
  return JSON.stringify([resolution.directory, files.map(({ path }) => path)]);
}

/** Works out the env sets of the projects below a folder. */
class Learner {
  private readonly repository: Repository;
  private readonly inference: Inference;
  private readonly folders: readonly string[];
  private readonly commands: readonly DockerCommand[];
  /** The projects that `check --recursive` finds by itself. */
  private readonly standing: readonly Project[];
  private readonly existing: readonly Project[];
  private readonly candidates = new Map<string, Candidate>();

  constructor(
    private readonly projects: Projects,
    private readonly home: string,
  ) {
    const { repository, options } = projects;
    this.repository = repository;
    this.inference = new Inference(projects);
    this.folders = repository.folders.below(options.cwd);
    this.commands = [...new Set([...repository.scripts.in(this.folders), ...repository.scripts.near(options.cwd)])];
    this.existing = projects.envSetsAt(options.cwd);
    this.standing = new Discovery(projects, {}).standingBelow(options.cwd).filter((project) => this.isOurs(project));
  }

  learn(): Learnt {
    for (const command of deployingFirst(this.commands)) this.fromCommand(command);
    for (const project of this.standing) this.fromWriter(project);
    this.fromFiles();
    for (const project of this.standing) this.fromEnvFiles(project);
    const all = [...this.standing, ...this.existing, ...this.resolved()];
    const standIn = all
      .flatMap(({ analysis }) => analysis.resolution.files)
      .find(({ onServer, standsFor }) => onServer || standsFor);
    return { sets: this.sets(), assume: this.fromPlatforms(), example: standIn && this.show(standIn.path) };
  }

  /** A project that has settings of its own is left to those. */
  private isOurs({ analysis }: Project): boolean {
    const { settings, workspace } = this.repository;
    const { directory } = analysis.resolution;
    return (
      workspace.paths.contains(workspace.host.cwd, directory) &&
      settings.at(directory) === settings.at(workspace.host.cwd)
    );
  }

  private show(path: string): string {
    return this.repository.workspace.paths.portable(this.home, path);
  }

  private bare({ set }: Way): Project {
    return this.projects.with({ ...set, assume: [] });
  }

  private resolved(): Project[] {
    return Array.from(this.candidates.values(), (candidate) => this.bare(candidate));
  }

  /** Ways to run the same files are one env set, with all of their profiles and exports. */
  private add(candidate: Candidate): void {
    const project = this.bare(candidate);
    if (!this.isOurs(project)) return;
    const first = this.candidates.get(identityOf(project)) ?? candidate;
    const union = (key: "profiles" | "assume"): string[] => [
      ...new Set([first, candidate].flatMap(({ set }) => set[key] ?? [])),
    ];
    this.candidates.set(identityOf(project), {
      ...first,
      set: { ...first.set, profiles: union("profiles"), assume: union("assume") },
    });
  }

  private describe({ span, label }: { span: Span; label?: string | undefined }): string {
    return `${this.show(span.file.path)}:${lineOf(span)}${label && /^[\w:.-]+$/.test(label) ? `, ${label}` : ""}`;
  }

  private fromCommand(command: DockerCommand): void {
    if (!this.inference.isUsable(command)) return;
    const isKnown = ({ set }: Way): boolean =>
      String(set.files) === String(command.files) && set.directory === command.directory;
    if (!command.deploys && [...this.candidates.values()].some(isKnown)) return;
    // Words that could not be made out may have named the rest of its files.
    const way = wayOf(command);
    if (fitsTogether(this.bare(way))) this.add({ ...way, source: `From ${this.describe(command)}` });
  }

  /** A set-up script may write the `.env` that the repository lacks. */
  private fromWriter(project: Project): void {
    const supplied = missingIn(project).flatMap((name) => {
      const supplier = project.neighbours.supplierOf(name);
      return supplier?.how === "writes" ? { name, span: supplier.span } : [];
    });
    const set = { ...wayIn(project.analysis.resolution.directory).set, assume: supplied.map(({ name }) => name) };
    const [first] = supplied;
    if (first) this.add({ set, source: `From ${this.describe(first)}, which writes .env` });
  }

  /** The Compose files that nothing so far reads, and the projects that cannot stand alone. */
  private fromFiles(): void {
    const { repository, inference } = this;
    const isWhole = (project: Project): boolean => fitsTogether(project) || project.neighbours.platform !== undefined;
    const read = new Set(
      [...this.standing.filter(isWhole), ...this.existing, ...this.resolved()].flatMap((project) =>
        composeFilesOf(project),
      ),
    );
    const others = repository
      .composeFilesIn(this.folders, read)
      .filter((path) => !read.has(path) && !repository.contentOf(path)?.isTemplate);
    const ways = others.map((path) => ({ path, way: inference.wayFor(path, this.commands) }));
    // A file that another one builds on, includes or extends is checked with that one.
    const parts = new Set(
      ways.flatMap(({ path, way }) => composeFilesOf(this.bare(way)).filter((other) => other !== path)),
    );
    const kept = ways.filter(({ path }) => !parts.has(path));
    const covered = new Set(kept.flatMap(({ way }) => composeFilesOf(this.bare(way))));
    for (const { path, way } of ways.filter((one) => kept.includes(one) || !covered.has(one.path))) {
      const guess = this.withOwnEnvFile(way, path);
      // A script that chooses its files as it runs may well choose the env files that this one lacks.
      const asPart = { ...guess, set: { ...guess.set, fragment: true } };
      const isLacking = !way.command?.files.includes(path) && missingIn(this.bare(guess)).length > 0;
      const assembler = isLacking ? this.bare(asPart).neighbours.assembler : undefined;
      const { files, fragment } = way.set;
      const how = assembler
        ? `but ${this.describe({ span: assembler.span })} chooses files as it runs`
        : fragment
          ? "a fragment whose base is not known"
          : files.length > 1
            ? `laid over ${this.show(files[0] ?? "")}`
            : "which stands alone";
      this.add({ ...(assembler ? asPart : guess), source: `A guess: no script names ${this.show(path)}, ${how}` });
    }
  }

  /** `compose.prod.yaml` goes with `.env.prod`. */
  private withOwnEnvFile(way: Way, path: string): Way {
    const { workspace } = this.repository;
    const project = this.bare(way);
    const variant = variantOf(workspace.paths.basename(path));
    const named = envFilesIn(project.analysis.resolution.directory, workspace).filter(
      (file) => variantOf(workspace.paths.basename(file)) === variant,
    );
    const own =
      named.find((file) => !isExampleName(workspace.paths.basename(file))) ??
      (missingIn(project).length > 0 ? named[0] : undefined);
    const envFiles = own && variant && way.set.envFiles.length === 0 ? this.envFilesWith(own, project) : undefined;
    return envFiles ? { ...way, set: { ...way.set, envFiles } } : way;
  }

  /**
   * The env files to run a project with, if `path` feeds it: that one alone if it sets half of what `.env` gives the
   * project, and else on top of `.env`. Undefined if it sets nothing that the project uses, and so is the app's own.
   */
  private envFilesWith(path: string, { analysis }: Project): string[] | undefined {
    const file = this.repository.workspace.tryOpen(path);
    const keys = new Set(typeof file === "string" ? [] : parseEnvFile(file).entries.map(({ key }) => key));
    if (analysis.roles.has(path) || ![...keys].some((key) => analysis.usesOf(key).length > 0)) return undefined;
    const dotEnv = analysis.envFiles.find(({ roles }) => roles.has("env"));
    const used = dotEnv?.lines.filter(({ name }) => analysis.usesOf(name).length > 0) ?? [];
    const isComplete = used.filter(({ name }) => keys.has(name)).length * 2 >= used.length;
    return isComplete || !dotEnv ? [path] : [dotEnv.source.path, path];
  }

  private fromEnvFiles(project: Project): void {
    const { workspace } = this.repository;
    const { directory } = project.analysis.resolution;
    const paths = envFilesIn(directory, workspace).filter((path) => workspace.paths.basename(path) !== ".env");
    const others = paths.length > 0 && missingIn(project).length === 0 ? this.resolved() : [];
    const read = new Set(
      paths.length > 0 ? [...this.existing, ...others].flatMap(({ analysis }) => [...analysis.roles.keys()]) : [],
    );
    for (const path of paths.filter((one) => !read.has(one))) {
      // An example with a name of its own counts only where the project has nothing else to go by.
      const isSpare = isExampleName(workspace.paths.basename(path)) && missingIn(project).length === 0;
      const envFiles = isSpare ? undefined : this.envFilesWith(path, project);
      const source = `A guess: ${this.show(path)} sets variables that the project uses`;
      if (envFiles) this.add({ set: { ...wayIn(directory).set, envFiles }, source });
    }
  }

  private fromPlatforms(): LearntNames[] {
    const { folders, scripts } = this.repository;
    const byPlatform = groupBy(this.standing, ({ neighbours }) => neighbours.platform);
    return [...byPlatform].flatMap(([platform, projects]) => {
      if (!platform) return [];
      const missing = [...new Set(projects.flatMap(missingIn))].sort(byBytes);
      const paths = this.folders.flatMap((folder) => folders.files(folder, (name) => name === platform.exportsFile));
      const exported = new Set(paths.flatMap((path) => [...scripts.exportsOf(path)]));
      const isSupplied = globMatcher(platform.variables);
      return [
        { names: missing.filter(isSupplied), source: `Supplied by ${platform.name}` },
        {
          names: missing.filter((name) => !isSupplied(name) && exported.has(name)),
          source: `Exported by an ${platform.exportsFile}, which ${platform.name} sources`,
        },
      ].filter(({ names }) => names.length > 0);
    });
  }

  /** The candidates that say more than `check` finds by itself, and the projects whose place they would take. */
  private sets(): LearntSet[] {
    const { workspace } = this.repository;
    const standing = new Map(this.standing.map((project) => [identityOf(project), project]));
    const known = new Set(this.existing.map(identityOf));
    const trimmed = [...this.candidates].flatMap(([identity, candidate]) => {
      const project = this.bare(candidate);
      const { directory } = project.analysis.resolution;
      // A script that runs Compose nearby exports its variables to every file there.
      const around = candidate.command
        ? []
        : this.commands.filter((command) => this.inference.isAround(command, directory));
      const exports = new Set([...(candidate.set.assume ?? []), ...around.flatMap((command) => [...command.exports])]);
      const isSupplied = (name: string): boolean =>
        exports.has(name) || project.neighbours.supplierOf(name)?.how === "writes";
      const set = { ...candidate.set, assume: missingIn(project).filter(isSupplied) };
      const saysMore = !standing.has(identity) || set.fragment || set.assume.length + set.profiles.length > 0;
      return saysMore && !known.has(identity) ? { ...candidate, set, identity, project, directory } : [];
    });
    const displaced = [...standing].flatMap(([identity, project]): Candidate[] => {
      const { directory } = project.analysis.resolution;
      if (!trimmed.some((one) => one.directory === directory)) return [];
      const isReplaced = trimmed.some(
        (one) =>
          one.identity === identity ||
          (firstFileOf(one.project) === firstFileOf(project) && faultsOf(one.project) < faultsOf(project)),
      );
      const isKnown = this.existing.some(({ analysis }) => analysis.resolution.directory === directory);
      const source = `What Compose finds by itself in ${directory === this.home ? "this folder" : this.show(directory)}`;
      if (isReplaced || isKnown) return [];
      const assume = missingIn(project).filter((name) => project.neighbours.supplierOf(name)?.how === "exports");
      return [{ set: { ...wayIn(directory).set, assume }, source }];
    });
    const taken = new Set(this.repository.settings.at(workspace.host.cwd).envSets.keys());
    return [...displaced, ...trimmed].map(({ set, source }) => {
      const stem = nameFor(set, this.home, workspace.paths);
      let name = stem;
      for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
      taken.add(name);
      return { name, set, source };
    });
  }
}

export const learn = (projects: Projects, home: string): Learnt => new Learner(projects, home).learn();
