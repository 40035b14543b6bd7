import { closeSync, fsyncSync, ftruncateSync, openSync, readFileSync, statSync, truncateSync } from "node:fs";
import { writeAll } from "./disk";

/**
 * Writes a file where it lies. It is cut to its new length only at the end, so that its old blocks stay its own, and
 * the old bytes fit again even on a full disk.
 */
export function overwrite(path: string, content: Iterable<Uint8Array>): void {
  const descriptor = openSync(path, "r+");
  try {
    let length = 0;
    for (const bytes of content) {
      writeAll(descriptor, bytes);
      length += bytes.length;
    }
    fsyncSync(descriptor);
    ftruncateSync(descriptor, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Undoes `overwrite`. Under a limit on the size of files this fails where that did, and by then all is back. */
export function restore(path: string, old: Buffer): void {
  try {
    truncateSync(path, Math.min(old.length, statSync(path).size));
    overwrite(path, [old]);
  } catch (error) {
    if (!readFileSync(path).equals(old)) throw error;
  }
}
