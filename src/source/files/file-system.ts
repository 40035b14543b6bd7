import { encodeUtf8 } from "../text/encoding";
import { Paths, type Platform } from "./paths";

/** Why a file has no content to give. */
export type FileFault = "missing" | "folder" | "unreadable";

export interface FolderEntry {
  readonly name: string;
  /** `other` is a pipe, a socket or a device. */
  readonly kind: "file" | "folder" | "link" | "other";
}

/** All that the core asks of a disk. Paths are absolute. */
export interface FileSystem {
  /** A file's bytes. It may stop once it has more than `limit`, so that an endless file ends. */
  read(path: string, limit: number): Uint8Array | FileFault;
  kind(path: string): "file" | "folder" | "missing";
  /** The names in a folder; none if it cannot be listed. */
  list(path: string): string[];
  /** The names in a folder, with what each is. It makes the search for projects faster. */
  entries?(path: string): FolderEntry[];
  /** The names of a folder's own subfolders, without symbolic links. It serves where there is no `entries`. */
  folders?(path: string): string[];
  /** The path with its symbolic links followed, where there are such things. */
  realPath?(path: string): string;
  /** Whether a folder is there but may not be looked into, so that it only seems empty. */
  isLocked?(path: string): boolean;
  /** @internal The files and folders of a repository that git ignores and does not track. Undefined if git cannot tell. */
  ignored?(root: string): ReadonlySet<string> | undefined;
}

/** A file system that holds the given files. Their paths are absolute; relative ones lie below the root. */
export function memoryFileSystem(
  files: Readonly<Record<string, string | Uint8Array>>,
  platform: Platform = "posix",
): FileSystem {
  const paths = new Paths(platform);
  const root = platform === "windows" ? "C:\\" : "/";
  const keyOf = (path: string): string =>
    platform === "windows" ? paths.clean(path).toLowerCase() : paths.clean(path);
  const contents = new Map<string, string | Uint8Array>();
  const folders = new Map<string, Set<string>>();
  for (const [name, content] of Object.entries(files)) {
    const path = paths.resolve(root, name);
    contents.set(keyOf(path), content);
    for (const child of paths.upwardFrom(path).slice(0, -1)) {
      const parent = keyOf(paths.dirname(child));
      folders.set(parent, (folders.get(parent) ?? new Set<string>()).add(paths.basename(child)));
    }
  }
  return {
    read(path) {
      const content = contents.get(keyOf(path));
      if (content === undefined) return folders.has(keyOf(path)) ? "folder" : "missing";
      return typeof content === "string" ? encodeUtf8(content) : content;
    },
    kind: (path) => (contents.has(keyOf(path)) ? "file" : folders.has(keyOf(path)) ? "folder" : "missing"),
    list: (path) => [...(folders.get(keyOf(path)) ?? [])],
  };
}

/** A file system with some of its methods replaced. The others may be those of a class, so they are not copied. */
export function layered(base: FileSystem, own: Partial<FileSystem>): FileSystem {
  return {
    read: (path, limit) => base.read(path, limit),
    kind: (path) => base.kind(path),
    list: (path) => base.list(path),
    realPath: (path) => base.realPath?.(path) ?? path,
    ...(base.entries && { entries: base.entries.bind(base) }),
    ...(base.folders && { folders: base.folders.bind(base) }),
    ...(base.isLocked && { isLocked: base.isLocked.bind(base) }),
    ...(base.ignored && { ignored: base.ignored.bind(base) }),
    ...own,
  };
}

/** A file system that adds to `paths` every file that is read, or is looked for in vain. */
export function recording(base: FileSystem, paths: Set<string>): FileSystem {
  return layered(base, {
    read(path, limit) {
      paths.add(path);
      return base.read(path, limit);
    },
    kind(path) {
      const kind = base.kind(path);
      if (kind === "missing") paths.add(path);
      return kind;
    },
  });
}

/** A file system in which some files have another content, such as text that is not saved yet. */
export function overlaid(base: FileSystem, contents: ReadonlyMap<string, Uint8Array>): FileSystem {
  const contentOf = (path: string): Uint8Array | undefined =>
    contents.get(path) ?? contents.get(base.realPath?.(path) ?? path);
  return layered(base, {
    read: (path, limit) => contentOf(path) ?? base.read(path, limit),
    kind: (path) => (contents.has(path) ? "file" : base.kind(path)),
  });
}

/** A revision, with some files taken from the work tree. */
export function borrowing(
  revision: FileSystem,
  workTree: FileSystem,
  isBorrowed: (path: string) => boolean,
): FileSystem {
  const holder = (path: string): FileSystem => (isBorrowed(path) ? workTree : revision);
  return layered(revision, {
    read: (path, limit) => holder(path).read(path, limit),
    kind: (path) => holder(path).kind(path),
    realPath: (path) => holder(path).realPath?.(path) ?? path,
  });
}
