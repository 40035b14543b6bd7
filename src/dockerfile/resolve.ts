import { Abort, traced } from "../source/diagnostics/problem";
import { type Definition, type Reference, type Traced, untraced } from "../source/provenance/trace";
import type { Text } from "../source/provenance/tree";
import type { Span } from "../source/text/span";
import { Build } from "./build";
import { type DockerfileFault, invalid } from "./fault";
import { findTarget, neededStages } from "./graph";
import { type BaseEnv, buildImage, commandsOf, type Image, NO_IMAGE } from "./image";
import { type Instruction, readInstructions } from "./instructions";
import { platformArgs } from "./platform";
import { collectFaults } from "./rules/collect";
import { runtimeArgFaults } from "./rules/runtime-args";
import { type BuildDefinition, buildDefinition } from "./scope";
import { type BuildStage, resolveStages, splitStages, stepsOf } from "./stages";
import { cut, type DockerfileText, spanOf } from "./text";

export interface DockerfileInput {
  /** From `fileDockerfile` or `inlineDockerfile`. */
  readonly source: DockerfileText;
  /** The build args that have a value. */
  readonly args?: readonly Definition[] | undefined;
  readonly target?: Text | undefined;
  /** The platform to build for; by default that of the builder. */
  readonly platform?: string | undefined;
  /** The platform of the builder; by default linux/amd64. */
  readonly buildPlatform?: string | undefined;
  /** The names of the additional contexts. Each stands in for the image or the stage of that name. */
  readonly contexts?: readonly string[] | undefined;
  readonly baseEnv?: BaseEnv | undefined;
  /** Whether the service gives its containers a variable, so that CMD and ENTRYPOINT do not miss it. */
  readonly setAtRunTime?: ((name: string) => boolean) | undefined;
  /** Whether a name sounds like a secret's. A fault then quotes nothing of its value, not even what follows a `$`. */
  readonly soundsSecret?: ((name: string) => boolean) | undefined;
}

/** An image as a FROM names it, with the variables put in. */
export interface BaseImage extends Traced {
  readonly span: Span;
}

/** A stage that the target needs. */
export interface UsedStage {
  /** Where its FROM starts in the file. */
  readonly start: number;
  /** The image at the bottom of it. */
  readonly baseImage: string | undefined;
  /** Whether the image is made of it. Other stages only give files, and are left behind. */
  readonly isShipped: boolean;
}

export interface ResolvedDockerfile extends Image, Pick<Build, "emptyArgs" | "envGroups"> {
  /** The ENTRYPOINT and the CMD that a container starts with. */
  readonly commands: readonly Instruction[];
  /** The HEALTHCHECK of the image. */
  readonly healthcheck: Instruction | undefined;
  readonly stages: readonly UsedStage[];
  /** The images that the needed stages start from, each once, in the order of the file. */
  readonly bases: readonly BaseImage[];
  /** Every ARG with a value and every ENV, of the global scope and the needed stages, in order. */
  readonly definitions: readonly BuildDefinition[];
  /** Every reference that BuildKit evaluates. An ARG that takes a build arg or a global ARG has one of form `key`. */
  readonly references: readonly Reference[];
  readonly faults: readonly DockerfileFault[];
}

function predefineArgs(
  { target, platform, buildPlatform }: DockerfileInput,
  last: string | undefined,
  build: Build,
): void {
  const values = platformArgs(platform, buildPlatform).set("TARGETSTAGE", target?.value || (last ?? "default"));
  for (const [name, value] of values) {
    build.globals.define(buildDefinition("predefined", name, untraced(value)));
    const given = build.buildArgs.get(name);
    if (given) build.globals.define(build.predefined(name, given));
  }
}

function argPlaces(instructions: readonly Instruction[]): Map<string, Span> {
  const keys = instructions.flatMap(({ keyword, pairs }) => (keyword === "ARG" ? pairs.map(({ key }) => key) : []));
  return new Map(keys.reverse().map((key) => [key.value, spanOf(key)]));
}

function basesOf(stages: readonly BuildStage[]): BaseImage[] {
  const bases = new Map<string, BaseImage>();
  for (const { base, image } of stages) {
    if (base.kind !== "image" || bases.has(base.name.value)) continue;
    const { value, insertions } = base.name;
    bases.set(value, { value, insertions, span: spanOf(image) });
  }
  return [...bases.values()];
}

/** A stage and those that it starts from, the first of them first. */
function lineOfDescent(target: BuildStage | undefined): BuildStage[] {
  const stages: BuildStage[] = [];
  for (let stage = target; stage; stage = stage.base.kind === "stage" ? stage.base.stage : undefined)
    stages.push(stage);
  return stages.reverse();
}

function usedStages(needed: readonly BuildStage[], shipped: ReadonlySet<BuildStage>): UsedStage[] {
  const images = new Map<BuildStage, string | undefined>();
  const used = needed.map((stage): UsedStage => {
    const { base, from } = stage;
    const baseImage =
      base.kind === "stage" ? images.get(base.stage) : base.kind === "image" ? base.name.value : undefined;
    images.set(stage, baseImage);
    return { start: from.span.start, baseImage, isShipped: shipped.has(stage) };
  });
  return used.sort((a, b) => a.start - b.start);
}

/** The stage that a place of a Dockerfile lies in; undefined before the first FROM. */
export const stageAt = ({ stages }: ResolvedDockerfile, { start }: Span): UsedStage | undefined =>
  stages.findLast((stage) => stage.start <= start);

const failed = (fault: DockerfileFault): ResolvedDockerfile => ({
  ...NO_IMAGE,
  commands: [],
  healthcheck: undefined,
  stages: [],
  emptyArgs: [],
  envGroups: [],
  bases: [],
  definitions: [],
  references: [],
  faults: [fault],
});

/** BuildKit takes a file whose lines end in CR alone for one line. That is the cause of whatever else is wrong. */
function loneCarriageReturn(source: DockerfileText): DockerfileFault | undefined {
  const at = /^[^\r\n]*(?=\r+[^\r\n])/.exec(source.value)?.[0].length;
  if (at === undefined) return undefined;
  const message = traced`this line ends in a lone CR, so BuildKit reads the next lines as part of it`;
  return invalid(spanOf(cut(source, at, at + 1)), message, "Save the file with LF or CRLF line ends.");
}

/** BuildKit reads such a byte as U+FFFD. That does no harm in a comment. */
function legacyCodePage(source: DockerfileText): DockerfileFault[] {
  const found = source.value.isWellFormed() ? undefined : /^[ \t]*[^#\s].*?[\udc80-\udcff]/mu.exec(source.value);
  if (!found) return [];
  const end = found.index + found[0].length;
  const message = traced`this line is not UTF-8: the file was probably saved in a legacy code page`;
  const help = "Save it as UTF-8; as it is, the text is garbled.";
  return [{ rule: "file-encoding", severity: "warning", span: spanOf(cut(source, end - 1, end)), message, help }];
}

function resolve(input: DockerfileInput): ResolvedDockerfile {
  const { source, contexts = [] } = input;
  const faults: DockerfileFault[] = [];
  const buildArgs = new Map(input.args?.map((arg) => [arg.name, arg]));
  const { directives, instructions } = readInstructions(source, (name) => buildArgs.get(name), faults);
  const written = splitStages(instructions, faults);
  if (written.stages.length === 0 && faults.length === 0) {
    faults.push(
      invalid(spanOf(cut(source, 0, 0)), traced`the Dockerfile has no FROM`, "Start a stage with FROM image."),
    );
  }
  const cause = faults.length > 0 && loneCarriageReturn(source);
  if (cause) return failed(cause);

  const build = new Build(directives, buildArgs, faults, input.soundsSecret);
  predefineArgs(input, written.stages.at(-1)?.name, build);
  for (const instruction of written.globalArgs) build.execute(instruction, build.globals);
  const stages = resolveStages(written.stages, contexts, build);
  const target = findTarget(stages, input.target, build);
  const needed = neededStages(stages, target, contexts, build);
  const image = target ? buildImage(needed, target, input.baseEnv, build) : NO_IMAGE;

  const args = argPlaces(instructions);
  const isBuildOnly = (name: string): boolean => args.has(name) && !image.env.has(name) && !input.setAtRunTime?.(name);
  const shipped = lineOfDescent(target);
  const commands = target ? commandsOf(target) : [];
  return {
    ...image,
    commands,
    healthcheck: shipped.flatMap(stepsOf).findLast(({ keyword }) => keyword === "HEALTHCHECK"),
    stages: usedStages(needed, new Set(shipped)),
    emptyArgs: build.emptyArgs,
    envGroups: build.envGroups,
    bases: basesOf(needed),
    definitions: build.definitions,
    references: build.references,
    faults: [...legacyCodePage(source), ...collectFaults(args, runtimeArgFaults(commands, isBuildOnly), build)],
  };
}

/** Resolves ARG and ENV as BuildKit does. Bad input gives faults, and a partial result. */
export function resolveDockerfile(input: DockerfileInput): ResolvedDockerfile {
  try {
    return resolve(input);
  } catch (error) {
    if (!(error instanceof Abort)) throw error;
    const { message, help, span } = error.problem;
    return failed({ rule: "limit-exceeded", severity: "error", message, help, span });
  }
}
