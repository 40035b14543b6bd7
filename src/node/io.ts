import { fstatSync, readSync, statSync } from "node:fs";
import type { Environment } from "../loader/variables";
import { usageError } from "../source/diagnostics/usage-error";
import type { Host } from "../source/files/workspace";
import { encodeUtf8 } from "../source/text/encoding";
import { codeOf, disk, isClosedPipe, whenReady, writeAll } from "./disk";

export interface Output {
  write(data: string | Uint8Array): void;
  /** The width of the terminal; undefined if it is none. */
  columns(): number | undefined;
  /** Set once its reader has gone, as `head` does. What is written from then on is dropped, and the run goes on. */
  isClosed?: boolean;
}

/** All that a command knows of its process. Tests give it one of their own. */
export interface Io extends Host {
  readonly env: Environment;
  /** Fills the buffer from standard input, and gives the number of bytes read: 0 at the end. */
  read(buffer: Uint8Array): number;
  readonly stdout: Output;
  readonly stderr: Output;
}

function mayBeTerminal(descriptor: number): boolean {
  const status = fstatSync(descriptor);
  return status.isCharacterDevice() && status.rdev !== statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
}

/** Writes straight to the descriptor: Node's streams take longer to load than a small project takes to resolve. */
function output(descriptor: 1 | 2): Output {
  const stream = (): NodeJS.WriteStream => (descriptor === 1 ? process.stdout : process.stderr);
  const columns = (): number | undefined =>
    mayBeTerminal(descriptor) && stream().isTTY ? stream().columns || 80 : undefined;
  return {
    columns,
    write(data) {
      if (this.isClosed) return;
      // A Windows console shows UTF-8 properly only through Node's stream.
      if (process.platform === "win32" && columns()) return void stream().write(data);
      try {
        writeAll(descriptor, typeof data === "string" ? encodeUtf8(data) : data);
      } catch (error) {
        if (!isClosedPipe(error)) throw error;
        this.isClosed = true;
      }
    },
  };
}

function readInput(buffer: Uint8Array): number {
  try {
    return whenReady(() => readSync(0, buffer));
  } catch (error) {
    // That is how Windows ends a pipe.
    if (codeOf(error) === "EOF") return 0;
    throw error;
  }
}

/** Empty if the folder was deleted. */
function workingFolder(): string {
  try {
    return process.cwd();
  } catch {
    return "";
  }
}

export function requireWorkingFolder({ cwd }: Host): void {
  if (cwd === "") throw usageError("the working folder no longer exists", "Change to one that does, with cd.");
}

/** The machine that this process runs on. */
export const thisMachine = (): Host & { env: Environment } => ({
  fileSystem: disk,
  cwd: workingFolder(),
  platform: process.platform === "win32" ? "windows" : "posix",
  env: process.env,
});

export const processIo = (): Io => ({
  ...thisMachine(),
  read: readInput,
  stdout: output(1),
  stderr: output(2),
});
