// The library, as "composenv": the functions of core.ts, with this machine's disk, working folder and shell as defaults.

import { resolve } from "node:path";
import { changeOpener } from "../node/change";
import { openRevision } from "../node/commit";
import { thisMachine } from "../node/io";
import * as core from "./core";

export type * from "./core";
export {
  mask,
  maskResolution,
  memoryFileSystem,
  nodeAt,
  printConfig,
  printStack,
  SubstError,
  UsageError,
} from "./core";

type Machine = "fileSystem" | "cwd" | "platform" | "env";

/** The options of a function, with the machine's part optional. */
export type Here<Options> = Omit<Options, Machine> & Partial<Pick<core.ProjectOptions, Machine>>;

/** A project in another file system is not about this machine, so it gets neither its shell nor its platform. */
function here<Options>(options: Here<Options>): Options {
  const machine = options.fileSystem ? { cwd: options.platform === "windows" ? "C:\\" : "/" } : thisMachine();
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const cwd = options.fileSystem ? (options.cwd ?? machine.cwd) : resolve(options.cwd ?? ".");
  return { ...machine, ...Object.fromEntries(given), cwd } as Options;
}

/** The same for the functions that read revisions, which on this machine's disk go through git. */
const hereWithGit = <Options>(options: Here<Options>): Options =>
  here<Options>(options.fileSystem ? options : { openRevision, ...options });

/** Resolves a project as Docker Compose does. Bad input does not throw: it is in `problems`. */
export const resolveProject = (options: Here<core.ProjectOptions> = {}): core.Resolution =>
  core.resolveProject(here(options));

/** What `composenv check` finds. */
export const check = (options: Here<core.CheckOptions> = {}): core.CheckResult =>
  core.check(
    here<core.CheckOptions>(options.fileSystem ? options : { openChange: changeOpener(process.env), ...options }),
  );

/** What `composenv explain` tells of a variable, a path in the model, or the files. */
export const explain = (options: Here<core.ExplainOptions> = {}): core.Explanation => core.explain(here(options));

/** What `composenv env` shows. */
export const serviceEnvironment = (options: Here<core.EnvironmentOptions>): core.ServiceEnvironment =>
  core.serviceEnvironment(here(options));

/** What `composenv vars` lists. */
export const listVariables = (options: Here<core.ProjectOptions> = {}): core.VariableList =>
  core.listVariables(here(options));

/** What `composenv vars --write-example` would write. It writes nothing. */
export const updateExample = (options: Here<core.ExampleOptions> = {}): core.ExampleUpdate =>
  core.updateExample(here(options));

/** What `composenv init` would write. It writes nothing. */
export const updateSettings = (options: Here<core.ProjectOptions> = {}): core.SettingsUpdate =>
  core.updateSettings(here<core.ProjectOptions>(options));

/** What `composenv diff` finds. */
export const diffProjects = (options: Here<core.DiffOptions>): core.Diff => core.diffProjects(hereWithGit(options));

/** What `composenv diff --recursive` finds. */
export const diffRepository = (options: Here<core.DiffOptions>): core.RepositoryDiff =>
  core.diffRepository(hereWithGit(options));

/** What `composenv diff` finds among three sides or more. */
export const diffTable = (options: Here<core.TableOptions>): core.DiffTable => core.diffTable(hereWithGit(options));

/** What `composenv sync` would write. It writes nothing. */
export const updateEnvFile = (options: Here<core.SyncOptions> = {}): core.EnvFileUpdate =>
  core.updateEnvFile(hereWithGit(options));

/** The variables that `composenv run` gives a command. It runs nothing. */
export const runEnvironment = (options: Here<core.RunOptions> = {}): core.RunEnvironment =>
  core.runEnvironment(here(options));

/** Puts variables into a text, as `composenv subst` does. Throws a `SubstError` that lists all that is wrong. */
export const substitute = (template: string, options: Here<core.SubstOptions> = {}): string =>
  core.substitute(template, here(options));

/** The same for bytes, in constant memory. */
export const substituteStream = (
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: Here<core.SubstOptions> = {},
): AsyncGenerator<Uint8Array> => core.substituteStream(chunks, here(options));
