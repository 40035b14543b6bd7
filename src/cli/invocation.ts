import type { Command } from "commander";
import type { Io, Output } from "../node/io";
import { Style, withoutWorkflowCommands } from "../report/style";
import type { ConfiguredOptions } from "../settings/env-sets";
import { LIMITS } from "../source/diagnostics/limits";
import type { ProjectFlags } from "./project-flags";

/** One run of a command. */
export interface Invocation<Flags> {
  readonly args: readonly string[];
  /** Those of the arguments that follow `--`. */
  readonly afterDashes: readonly string[];
  readonly flags: Flags & ProjectFlags;
  readonly io: Io;
  readonly program: Command;
}

/** A command of the program. Its file imports the heavy parts inside `run`, so that other commands do not load them. */
export interface CommandSpec<Flags = never> {
  readonly name: string;
  readonly alias?: string;
  readonly summary: string;
  /** Command lines for `--help`, each with what it does. */
  readonly examples: readonly (readonly [commandLine: string, meaning: string])[];
  /** Whether standard output is for a program, and so must stay exactly as it is. */
  printsData?(flags: Flags): boolean;
  /** The exit status when it cannot do its job. By default that is 2. */
  readonly failure?: number;
  /** Adds its arguments and flags. */
  declare(command: Command): void;
  /** Resolves to the exit status. It may throw a `UsageError`. */
  run(invocation: Invocation<Flags>): Promise<number>;
}

/** How to show things on one of the two outputs. */
export function styleFor(output: Output, { flags, io }: Pick<Invocation<unknown>, "flags" | "io">): Style {
  const columns = output.columns();
  const { NO_COLOR, FORCE_COLOR, TERM, COLUMNS } = io.env;
  const forced = FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : undefined;
  const byDefault = forced ?? (!NO_COLOR && columns !== undefined && TERM !== "dumb");
  const color = flags.ansi === "always" || (flags.ansi !== "never" && flags.ansi !== false && byDefault);
  return new Style({ showSecrets: flags.showSecrets === true, color, columns: columns ?? (Number(COLUMNS) || 80) });
}

/** An output for people and logs, in which users' text can start no command of a CI runner. */
export const forReading = (output: Output): Output => ({
  columns: () => output.columns(),
  write: (data) => output.write(typeof data === "string" ? withoutWorkflowCommands(data) : data),
});

function readStandardInput(io: Io): Uint8Array {
  const chunks: Uint8Array[] = [];
  for (let total = 0; total <= LIMITS.fileBytes; ) {
    const chunk = new Uint8Array(64 * 1024);
    const length = io.read(chunk);
    if (length === 0) break;
    chunks.push(chunk.slice(0, length));
    total += length;
  }
  return Buffer.concat(chunks);
}

/** The project that the flags name. Call it once, since standard input can be read only once. */
export function projectOptions({ flags, io }: Pick<Invocation<unknown>, "flags" | "io">): ConfiguredOptions {
  const { fileSystem, cwd, platform, env } = io;
  let stdin: Uint8Array | undefined;
  return {
    fileSystem,
    cwd,
    platform,
    env: flags.shell ? env : undefined,
    home: platform === "windows" ? env.USERPROFILE : env.HOME,
    files: flags.file,
    envFiles: flags.envFile,
    envSet: flags.envSet,
    projectName: flags.projectName,
    projectDirectory: flags.projectDirectory ?? flags.workdir,
    profiles: flags.profile,
    allResources: flags.allResources,
    composeVersion: flags.composeVersion,
    readStdin() {
      stdin ??= readStandardInput(io);
      return stdin;
    },
  };
}
