import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  statSync,
  writeSync,
} from "node:fs";
import type { FileFault, FileSystem } from "../source/files/file-system";
import { Git } from "./git";

const CHUNK = 64 * 1024;

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Repeats a call for as long as a pipe that does not block says "not yet". */
export function whenReady<Result>(call: () => Result): Result {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += whenReady(() => writeSync(descriptor, bytes, at));
}

/** Whether a write failed because its reader has gone. Windows says EOF, and a socket ECONNRESET. */
export const isClosedPipe = (error: unknown): boolean => ["EPIPE", "EOF", "ECONNRESET"].includes(codeOf(error) ?? "");

/** Reads to the end, or until there is more than `limit`. A pipe or a device has no size to go by. */
export function readAll(descriptor: number, limit: number): Uint8Array {
  const chunks: Buffer[] = [];
  let total = 0;
  const status = fstatSync(descriptor);
  for (let size = Math.min(status.size, limit) + 1; total <= limit; size = CHUNK) {
    const chunk = Buffer.allocUnsafe(size);
    const length = whenReady(() => readSync(descriptor, chunk));
    chunks.push(chunk.subarray(0, length));
    total += length;
    if (length === 0 || (status.isFile() && total === status.size)) break;
  }
  return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
}

const FAULTS: Readonly<Record<string, FileFault>> = { ENOENT: "missing", ENOTDIR: "missing", EISDIR: "folder" };

export function orElse<Result>(otherwise: Result, call: () => Result): Result {
  try {
    return call();
  } catch {
    return otherwise;
  }
}

/** The machine's own file system. */
export const disk: FileSystem = {
  read(path, limit) {
    // Standard input may be a socket, which cannot be opened by its name.
    if (path === "/dev/stdin") return orElse<Uint8Array | FileFault>("unreadable", () => readAll(0, limit));
    let descriptor: number | undefined;
    try {
      // Many files are only looked for, and an exception costs more than asking.
      const status = statSync(path, { throwIfNoEntry: false });
      if (!status) return "missing";
      if (status.isFile() && status.size > 0 && status.size <= limit) return readFileSync(path);
      descriptor = openSync(path, "r");
      return readAll(descriptor, limit);
    } catch (error) {
      return FAULTS[codeOf(error) ?? ""] ?? "unreadable";
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  },
  kind(path) {
    const status = orElse(undefined, () => statSync(path, { throwIfNoEntry: false }));
    return status ? (status.isDirectory() ? "folder" : "file") : "missing";
  },
  list: (path) => orElse([], () => readdirSync(path)),
  entries: (path) =>
    orElse([], () => readdirSync(path, { withFileTypes: true })).map((entry) => ({
      name: entry.name,
      kind: entry.isFile() ? "file" : entry.isDirectory() ? "folder" : entry.isSymbolicLink() ? "link" : "other",
    })),
  realPath: (path) => orElse(path, () => realpathSync.native(path)),
  ignored: (root) => orElse(undefined, () => new Git(root).ignored()),
  isLocked(path) {
    try {
      accessSync(path, constants.R_OK | constants.X_OK);
      return false;
    } catch (error) {
      return codeOf(error) === "EACCES" || codeOf(error) === "EPERM";
    }
  },
};
