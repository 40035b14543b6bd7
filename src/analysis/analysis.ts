import type { BaseEnv } from "../dockerfile/image";
import type { ServiceBuild } from "../dockerfile/service";
import { resolveBuild } from "../dockerfile/service";
import { adviseOnMissing, NearMisses } from "../loader/missing";
import { WORKLOAD_SECTIONS } from "../model/attributes/project";
import { servicesOf, workloadsOf } from "../model/finish/workloads";
import { type ProjectOptions, type Resolution, resolveProject } from "../model/resolve";
import { versionNeedsOf } from "../model/versions";
import type { ConfiguredOptions } from "../settings/env-sets";
import { configure } from "../settings/env-sets";
import type { Settings, SettingsReader } from "../settings/settings";
import type { FileRecord, FileRole, VersionNeed, Workspace } from "../source/files/workspace";
import { groupBy } from "../source/groups";
import { keep } from "../source/lazy";
import type { ByName } from "../source/provenance/name";
import type { Reference } from "../source/provenance/trace";
import type { Node } from "../source/provenance/tree";
import { nodeAt } from "../source/provenance/tree";
import type { SourceFile, Span } from "../source/text/span";
import type { ServiceEntry } from "./entries";
import { entriesIn } from "./entries";
import type { EnvLine, ReadEnvFile } from "./env-files";
import { envFilesOf, readInactiveEnvFiles } from "./env-files";
import { Reach } from "./reach";
import { type SecretNames, soundsSecret } from "./secrets/names";
import type { SecretSource } from "./secrets/secret-index";
import { Secrets } from "./secrets/secrets";
import { Wiring } from "./wiring/wiring";

export interface AnalysisOptions
  extends Pick<ProjectOptions, "files" | "projectName" | "assumptions" | "composeVersion" | "consistency"> {
  /** The ENV of the base images, where it is known. */
  readonly baseEnv?: BaseEnv | undefined;
  /** Other resolutions of the same project, which may show more of what is secret. */
  readonly alsoSecret?: readonly SecretSource[] | undefined;
}

/** What a resolution means. Every command asks here, and each answer is worked out when it is first needed. */
export class Analysis {
  readonly workspace: Workspace;
  /** The active services. */
  readonly services: ByName<Node>;

  constructor(
    readonly resolution: Resolution,
    readonly settings: Settings,
    readonly options: AnalysisOptions = {},
  ) {
    this.workspace = resolution.workspace;
    this.services = servicesOf(resolution.model);
  }

  /** The builds whose Dockerfiles are at hand, by service, in every profile. */
  get builds(): ReadonlyMap<string, ServiceBuild> {
    const { resolution, options } = this;
    const inactive = { ...resolution, model: resolution.allProfilesModel };
    const builds = workloadsOf(inactive.model).flatMap(([name]) => {
      const build = resolveBuild(this.isActive(name) ? resolution : inactive, name, {
        baseEnv: options.baseEnv,
        soundsSecret,
      });
      return build ? [[name, build] as const] : [];
    });
    return keep(this, "builds", new Map(builds));
  }

  /** The record of reading the `env_file`s of inactive services, which Compose leaves unread. */
  get inactiveEnvFiles(): Workspace {
    return keep(this, "inactiveEnvFiles", readInactiveEnvFiles(this.resolution));
  }

  /** Every use of a variable, in every profile. */
  get references(): readonly Reference[] {
    return keep(this, "references", [...this.resolution.references, ...this.inactiveEnvFiles.references]);
  }

  /** The references to each variable, by the key of its name. */
  get referencesByName(): ReadonlyMap<string, readonly Reference[]> {
    const byName = groupBy(this.references, ({ name }) => this.resolution.variables.keyOf(name));
    return keep(this, "referencesByName", byName);
  }

  get reach(): Reach {
    return keep(this, "reach", new Reach(this.resolution, this.inactiveEnvFiles));
  }

  get secrets(): Secrets {
    return keep(this, "secrets", secretsOf([this], this.settings));
  }

  /** Each env file that was read, once. A file that does not parse, or only stands in for another, is left out. */
  get envFiles(): readonly ReadEnvFile[] {
    return keep(this, "envFiles", envFilesOf(this.resolution));
  }

  /** The lines of those files. */
  get envLines(): readonly EnvLine[] {
    return keep(
      this,
      "envLines",
      this.envFiles.flatMap(({ lines }) => lines),
    );
  }

  get entries(): readonly ServiceEntry[] {
    return keep(this, "entries", entriesIn(this.resolution));
  }

  /** The containers, the addresses that they are given, and where those lead. */
  get wiring(): Wiring {
    return keep(this, "wiring", new Wiring(this));
  }

  /** The records of the `env_file`s of each active service. */
  get envFilesByService(): ReadonlyMap<string | undefined, readonly FileRecord[]> {
    return keep(
      this,
      "envFilesByService",
      groupBy(this.resolution.files, ({ service }) => service),
    );
  }

  /** The roles in which each file was read, by its path. One `.env` often feeds `${…}` and is an `env_file` too. */
  get roles(): ReadonlyMap<string, readonly FileRecord[]> {
    const read = [...this.resolution.files, ...this.inactiveEnvFiles.files].filter(({ source }) => source);
    return keep(
      this,
      "roles",
      groupBy(read, ({ path }) => path),
    );
  }

  /** Gives the likely cause of a missing variable, and where to set it. */
  get adviseOnMissing(): (reference: Reference) => string {
    return keep(this, "adviseOnMissing", adviseOnMissing(this.workspace, this.resolution.variables));
  }

  /** All that needs a release of Compose, the newest first. */
  get versionNeeds(): readonly VersionNeed[] {
    return keep(this, "versionNeeds", versionNeedsOf(this.resolution.documents, this.workspace));
  }

  get nearMisses(): NearMisses {
    return keep(this, "nearMisses", new NearMisses(this.workspace, this.resolution.variables));
  }

  /** Whether `-f` or `COMPOSE_FILE` chose the Compose files, so that Compose did not search for them. */
  get hasNamedFiles(): boolean {
    return Boolean(this.options.files?.length || this.resolution.variables.get("COMPOSE_FILE"));
  }

  /** Whether examples stand in for absent env files, as they do where the real values are not at hand. */
  get usesExamples(): boolean {
    return this.options.assumptions?.examples === true;
  }

  isActive(workload: string): boolean {
    return WORKLOAD_SECTIONS.some((section) => nodeAt(this.resolution.model, [section, workload]));
  }

  referencesTo(name: string): readonly Reference[] {
    return this.referencesByName.get(this.resolution.variables.keyOf(name)) ?? [];
  }

  /** The references to a variable from anywhere but its own definition, as in `PATH=$PATH:/opt`. */
  usesOf(name: string): Reference[] {
    return this.referencesTo(name).filter((reference) => reference.owner !== reference.name);
  }

  /** The builds of the active services and jobs. */
  activeBuilds(): ServiceBuild[] {
    return [...this.builds.values()].filter(({ service }) => this.isActive(service));
  }

  /** Whether the value of a line gets into the deployment: through a use, or as a container's variable. */
  lineReaches({ name, span }: EnvLine): boolean {
    const isThere = (other: Span | undefined): boolean => other?.file === span.file && other.start === span.start;
    const isUsed = this.referencesTo(name).some((use) => isThere(use.definition?.span) && this.reach.reaches(use));
    return isUsed || [...this.services.values()].some((service) => isThere(nodeAt(service, ["environment", name])));
  }

  /** Whether a file is an example that stands in for an absent env file. */
  standsIn(file: SourceFile): boolean {
    return this.roles.get(file.path)?.some(({ standsFor }) => standsFor) ?? false;
  }

  hasRole(file: SourceFile | undefined, role: FileRole): boolean {
    return this.roles.get(file?.path ?? "")?.some((record) => record.role === role) ?? false;
  }
}

/** The secrets of several projects, such as the sides of a diff: what is secret in one is secret in all. */
export function secretsOf(
  analyses: readonly Analysis[],
  names: SecretNames,
  more: readonly SecretSource[] = [],
): Secrets {
  const sources = analyses.flatMap(({ resolution, inactiveEnvFiles, builds, options }): SecretSource[] => [
    resolution,
    ...(options.alsoSecret ?? []),
    inactiveEnvFiles,
    // With the args before them, an ENV that is a secret marks the variable that it is made from as one too.
    ...Array.from(builds.values(), ({ args, definitions, references }) => ({
      definitions: [...args, ...definitions],
      references,
    })),
  ]);
  return new Secrets([...sources, ...more], names);
}

export interface AnalyzeOptions extends Pick<AnalysisOptions, "baseEnv"> {
  /** Has the settings that were read already. */
  readonly reader?: SettingsReader;
  /** Has the last word on the options, once the settings are known. */
  readonly adjust?: (options: ProjectOptions, settings: Settings) => ProjectOptions;
}

/** Reads the settings, and resolves the project. Throws a `UsageError` if the settings or the env set are wrong. */
export function analyze(configured: ConfiguredOptions, { baseEnv, reader, adjust }: AnalyzeOptions = {}): Analysis {
  const { options: own, settings } = configure(configured, reader);
  const options = adjust?.(own, settings) ?? own;
  return new Analysis(resolveProject(options), settings, { ...options, baseEnv });
}
