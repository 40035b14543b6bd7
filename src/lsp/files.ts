import { statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { disk, orElse } from "../node/disk";
import type { FileSystem } from "../source/files/file-system";
import { layered, overlaid } from "../source/files/file-system";
import { encodeUtf8 } from "../source/text/encoding";

/** Enough to tell that a file or a folder has changed. */
function stampOf(path: string): string {
  const status = orElse(undefined, () => statSync(path, { throwIfNoEntry: false }));
  return status ? `${status.ino} ${status.size} ${status.mtimeMs} ${status.ctimeMs}` : "";
}

export const realPathOf = (path: string): string => disk.realPath?.(path) ?? path;

/** A monorepo has more folders than can be looked at every second. Its files that were read all count. */
const MAX_FOLDERS = 500;

/** The disk with the editor's unsaved text laid over it. It remembers what was read, so that no client has to watch files. */
export class EditorFiles {
  readonly fileSystem: FileSystem;
  private readonly unsaved = new Map<string, Uint8Array>();
  private readonly stamps = new Map<string, string>();
  private readonly read = new Set<string>();
  private folders = 0;

  /** `wrap` sees every read, also of unsaved text. */
  constructor(wrap = (fileSystem: FileSystem) => fileSystem) {
    const note = (path: string): void => void (this.stamps.has(path) || this.stamps.set(path, stampOf(path)));
    const unsavedIn = (folder: string, known: readonly string[]): string[] =>
      [...this.unsaved.keys()].flatMap((path) =>
        dirname(path) === folder && !known.includes(basename(path)) ? basename(path) : [],
      );
    const watched = layered(disk, {
      // A pipe would block the server for ever.
      read: (path, limit) =>
        orElse(undefined, () => statSync(path, { throwIfNoEntry: false }))?.isFIFO() || path.startsWith("/dev/std")
          ? "unreadable"
          : disk.read(path, limit),
      list: (path) => {
        const names = disk.list(path);
        return [...names, ...unsavedIn(path, names)];
      },
      entries: (path) => {
        if (!this.stamps.has(path) && this.folders++ < MAX_FOLDERS) note(path);
        const entries = disk.entries?.(path) ?? [];
        return [
          ...entries,
          ...unsavedIn(
            path,
            entries.map(({ name }) => name),
          ).map((name) => ({ name, kind: "file" as const })),
        ];
      },
    });
    const current = wrap(overlaid(watched, this.unsaved));
    this.fileSystem = layered(current, {
      read: (path, limit) => {
        if (!this.read.has(path)) this.read.add(path).add(realPathOf(path));
        note(path);
        return current.read(path, limit);
      },
    });
  }

  /** Undefined takes the text from the disk again. */
  setText(path: string, text: string | undefined): void {
    for (const name of new Set([path, realPathOf(path)])) {
      if (text === undefined) this.unsaved.delete(name);
      else this.unsaved.set(name, encodeUtf8(text));
    }
  }

  /** Whether any answer so far has depended on the text of a file. */
  wasRead(path: string): boolean {
    return this.read.has(path) || this.read.has(realPathOf(path));
  }

  /** Whether something that was read has changed on the disk. From then on, only what is read anew counts. */
  hasChanged(): boolean {
    const changed = [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
    if (changed) this.stamps.clear();
    if (changed) this.folders = 0;
    return changed;
  }
}
