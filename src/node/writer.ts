import type { Stats } from "node:fs";
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  linkSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { listed } from "../source/diagnostics/problem";
import { UsageError, usageError } from "../source/diagnostics/usage-error";
import type { FileWrite } from "../source/files/file-write";
import { encode } from "../source/text/encoding";
import { destinationOf, fromFolder } from "./destination";
import { codeOf, isClosedPipe, orElse, writeAll } from "./disk";
import type { Io } from "./io";
import { overwrite, restore } from "./overwrite";
import { uninterrupted } from "./signals";

const STICKY = 0o1000;

const REASONS: Readonly<Record<string, readonly [string, string]>> = {
  ENOENT: ["its folder does not exist", "Create the folder first."],
  ENOTDIR: ["its folder does not exist", "Create the folder first."],
  EISDIR: ["it is a folder", "Name a file."],
  EACCES: ["permission is denied", "Check the permissions of the file and its folder."],
  EROFS: ["its file system is read-only", "Choose another place."],
  ELOOP: ["its links go round in a circle", "Remove the link."],
  EFBIG: ["it would be larger than a file may be here", 'Raise the limit that "ulimit -f" shows.'],
  EDQUOT: ["your disk quota is used up", "Make room, and try again."],
  ENOSPC: ["the disk is full", "Make room, and try again."],
};

/** The error to show when writing `name` failed. */
export function writeError(name: string, error: unknown): Error {
  if (error instanceof UsageError) return error;
  const [reason, help] = REASONS[codeOf(error) ?? ""] ?? [`the system says ${codeOf(error)}`, "Choose another place."];
  return usageError(`cannot write ${name}: ${reason}`, help);
}

/** A file can be written but not replaced if its folder is read-only, or it is a mount point, as in a container. */
const cannotReplace = (error: unknown): boolean =>
  ["EACCES", "EPERM", "EROFS", "EBUSY", "EXDEV"].includes(codeOf(error) ?? "");

function pour(content: Iterable<Uint8Array>, descriptor: number): void {
  try {
    for (const bytes of content) writeAll(descriptor, bytes);
  } catch (error) {
    if (!isClosedPipe(error)) throw error;
  }
}

function using(descriptor: number, call: (descriptor: number) => void): void {
  try {
    call(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function refuseIfChanged({ name, replaces }: FileWrite, path: string, existing: Stats | undefined): void {
  if (!replaces || (replaces === "missing" && !existing)) return;
  const isSame = replaces !== "missing" && existing?.isFile();
  if (isSame && readFileSync(path).equals(encode(replaces.text, replaces.encoding))) return;
  throw usageError(`cannot write ${name}: it is no file, or it has changed since it was read`, "Run this again.");
}

const scratchBeside = (path: string): string =>
  join(dirname(path), `.${basename(path).slice(0, 60)}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`);

/** In a folder such as /tmp, only its owner can remove a name of a file. */
const isGuarded = (path: string, { uid }: Stats): boolean =>
  (statSync(dirname(path)).mode & STICKY) !== 0 && uid !== process.geteuid?.();

/** A new content for a file. Until `commit`, the file itself is untouched. */
class PendingFile {
  private readonly existing: Stats | undefined;
  private temporary: string | undefined;
  /** A second name for the old file, by which it can be put back. */
  private backup: string | undefined;
  /** Takes back what `commit` has done so far. */
  undo = (): void => {};

  constructor(
    readonly write: FileWrite,
    private readonly target: string,
  ) {
    this.existing = statSync(target, { throwIfNoEntry: false });
    refuseIfChanged(write, target, this.existing);
    if (this.existing) accessSync(target, constants.W_OK);
  }

  /** Writes the content beside the file, with the file's mode and owner. */
  prepare(): void {
    const { existing, target, write } = this;
    const mode = existing?.mode ?? write.mode;
    const temporary = scratchBeside(target);
    try {
      using(openSync(temporary, "wx", mode === undefined ? 0o666 : 0o600), (descriptor) => {
        this.temporary = temporary;
        // Only root may give a file away. For anyone else, the new file is their own.
        if (existing) orElse(undefined, () => fchownSync(descriptor, existing.uid, existing.gid));
        if (mode !== undefined) orElse(undefined, () => fchmodSync(descriptor, mode & 0o7777));
        pour(write.content, descriptor);
        fsyncSync(descriptor);
      });
    } catch (error) {
      if (this.temporary || !existing || !cannotReplace(error)) throw error;
    }
  }

  /** Keeps the old file at hand, in case a later file of the plan fails. Not every file system has hard links. */
  keepBackup(): void {
    const { existing, target } = this;
    if (!existing || isGuarded(target, existing)) return;
    const backup = scratchBeside(target);
    this.backup = orElse(undefined, () => {
      linkSync(target, backup);
      return backup;
    });
  }

  commit(): void {
    const { existing, target, backup } = this;
    if (this.replace()) {
      if (!existing) this.undo = () => rmSync(target);
      else if (backup) this.undo = () => renameSync(backup, target);
      return;
    }
    const old = readFileSync(target);
    this.undo = () => restore(target, old);
    overwrite(target, this.write.content);
  }

  discard(): void {
    for (const path of [this.temporary, this.backup]) if (path) rmSync(path, { force: true });
  }

  /** False if the file can only be written in place. */
  private replace(): boolean {
    try {
      if (this.temporary) renameSync(this.temporary, this.target);
      return this.temporary !== undefined;
    } catch (error) {
      if (!this.existing || !cannotReplace(error)) throw error;
      return false;
    }
  }
}

/** Puts back every file of a plan that failed, and gives the error to show. */
function undone(files: readonly PendingFile[], error: unknown): unknown {
  const changed = files.toReversed().flatMap(({ undo, write }) =>
    orElse([write.name], () => {
      undo();
      return [];
    }),
  );
  if (changed.length === 0) return error;
  const message = `a write failed, and the old content of ${listed(changed)} could not be put back`;
  return usageError(message, "Check the disk, and restore that from a copy.");
}

function writing<Result>({ name }: FileWrite, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw writeError(name, error);
  }
}

/** Writes to a descriptor, a device or a pipe, and tells whether the destination is one. */
function writeStream({ content }: FileWrite, destination: string | number, io: Io): boolean {
  if (destination === 1 || destination === 2) {
    for (const bytes of content) (destination === 1 ? io.stdout : io.stderr).write(bytes);
  } else if (typeof destination === "number") pour(content, destination);
  else if (statSync(destination, { throwIfNoEntry: false })?.isFile() !== false) return false;
  else using(openSync(destination, "w"), (descriptor) => pour(content, descriptor));
  return true;
}

/** Carries out a plan. Every file is written before any is put in place, and a failure leaves all as they were. */
export function writeFiles(plan: readonly FileWrite[], io: Io): void {
  const files = plan.flatMap((write) =>
    writing(write, () => {
      const destination = destinationOf(fromFolder(io.cwd, write.path));
      return !write.replaces && writeStream(write, destination, io) ? [] : new PendingFile(write, String(destination));
    }),
  );
  uninterrupted(() => {
    try {
      for (const file of files) writing(file.write, () => file.prepare());
      for (const file of files.slice(0, -1)) writing(file.write, () => file.keepBackup());
      for (const file of files) writing(file.write, () => file.commit());
    } catch (error) {
      throw undone(files, error);
    } finally {
      for (const file of files) file.discard();
    }
  });
}
