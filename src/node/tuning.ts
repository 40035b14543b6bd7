// How the command line tunes its runtime for a large project; for a small one, that would cost more than it saves.
// The library leaves its host alone.
import type { FileSystem } from "../source/files/file-system";
import { orElse } from "./disk";

declare const Bun: { gc(waits: boolean): void };

const KIB = 1024;
const MIB = 1024 * KIB;

/** The file system, which calls `tune` as soon as it has read so many bytes in all. */
function onceRead(fileSystem: FileSystem, total: number, tune: () => void): FileSystem {
  let left = total;
  return {
    ...fileSystem,
    read(path, limit) {
      const bytes = fileSystem.read(path, limit);
      if (left > 0 && typeof bytes !== "string") {
        left -= bytes.length;
        if (left <= 0) tune();
      }
      return bytes;
    },
  };
}

/** Inlining our recursive walks keeps V8's optimizing compiler busy for longer than the whole run takes. */
export const tuningNode = (fileSystem: FileSystem): FileSystem =>
  onceRead(fileSystem, 48 * KIB, () =>
    (require("node:v8") as typeof import("node:v8")).setFlagsFromString("--no-turbo-inlining"),
  );

/**
 * Bun collects garbage in proportion to its heap, and has no setting for that. A buffer that is never written to counts
 * as heap and takes no memory, so it puts off the collections, which would take up to a fifth of a large run.
 */
export function tuningBun(fileSystem: FileSystem): FileSystem {
  const ballast: ArrayBuffer[] = [];
  const add = (bytes: number) => (): void => {
    // Where address space is short, the run goes on without it.
    orElse(0, () => ballast.push(new ArrayBuffer(bytes)));
    Bun.gc(true);
  };
  return onceRead(onceRead(fileSystem, 24 * KIB, add(48 * MIB)), MIB, add(208 * MIB));
}
