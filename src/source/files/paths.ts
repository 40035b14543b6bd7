export type Platform = "posix" | "windows";

const MAX_DEPTH = 2048;
/** A name that is empty, `.` or `..`. */
const UNCLEAN = /(?:\/|^(?!\/))\.{0,2}(?:\/|$)/;
const WINDOWS_VOLUME = /^(?:[a-zA-Z]:|[\\/]{2}[^\\/]+[\\/][^\\/]+)/;

/** Path arithmetic for a given platform. The core has its own, so that it runs where `node:path` does not. */
export class Paths {
  readonly separator: string;

  constructor(readonly platform: Platform) {
    this.separator = platform === "windows" ? "\\" : "/";
  }

  isAbsolute(path: string): boolean {
    if (this.platform === "posix") return path.startsWith("/");
    const volume = this.volume(path);
    return volume.length > 2 || (volume !== "" && /[\\/]/.test(path.charAt(2)));
  }

  /** The shortest spelling: no `.`, no needless `..`, no doubled or final separator. */
  clean(path: string): string {
    if (this.platform === "posix" && !UNCLEAN.test(path)) return path;
    const { root, names } = this.split(path);
    return root + names.join(this.separator) || ".";
  }

  join(...parts: string[]): string {
    return this.clean(parts.filter((part) => part !== "").join(this.separator));
  }

  resolve(folder: string, path: string): string {
    if (this.isAbsolute(path)) return this.clean(path);
    const rooted = this.platform === "windows" && /^[\\/]/.test(path);
    return rooted ? this.clean(this.volume(folder) + path) : this.join(folder, path);
  }

  dirname(path: string): string {
    const { root, names } = this.split(path);
    return root + names.slice(0, -1).join(this.separator) || ".";
  }

  basename(path: string): string {
    return this.split(path).names.at(-1) ?? "";
  }

  /** The way from one absolute path to another. Across Windows drives there is none, and `to` stays absolute. */
  relative(from: string, to: string): string {
    const [start, goal] = [this.split(from), this.split(to)];
    if (!this.same(start.root, goal.root)) return this.clean(to);
    let shared = 0;
    while (shared < start.names.length && this.same(start.names[shared], goal.names[shared])) shared++;
    return [...start.names.slice(shared).map(() => ".."), ...goal.names.slice(shared)].join(this.separator) || ".";
  }

  /** Whether a path is the folder, or lies below it. Both are absolute and clean. */
  contains(folder: string, path: string): boolean {
    const isBoundary =
      path.length === folder.length || path[folder.length] === this.separator || folder.endsWith(this.separator);
    return isBoundary && this.same(folder, path.slice(0, folder.length));
  }

  /** The way from a folder to a path, with forward slashes, as git and the settings write it. */
  portable(from: string, to: string): string {
    return this.relative(from, to).replaceAll(this.separator, "/");
  }

  /** A folder and all above it, nearest first. Those too deep for any system to open are left out. */
  upwardFrom(folder: string): string[] {
    const { root, names } = this.split(folder);
    let path = root;
    const below = names.slice(0, MAX_DEPTH).map((name, index) => {
      path += index === 0 ? name : this.separator + name;
      return path;
    });
    return [root || ".", ...below].reverse();
  }

  private same(a: string | undefined, b: string | undefined): boolean {
    return this.platform === "windows" ? a?.toLowerCase() === b?.toLowerCase() : a === b;
  }

  private volume(path: string): string {
    return this.platform === "windows" ? (WINDOWS_VOLUME.exec(path)?.[0] ?? "") : "";
  }

  private split(path: string): { root: string; names: string[] } {
    const volume = this.volume(path);
    const parts = path.slice(volume.length).split(this.platform === "windows" ? /[\\/]/ : "/");
    const rooted = parts.length > 1 && parts[0] === "";
    const names: string[] = [];
    for (const name of parts) {
      if (name === "" || name === ".") continue;
      if (name !== "..") names.push(name);
      else if (names.length > 0 && names.at(-1) !== "..") names.pop();
      else if (!rooted) names.push(name);
    }
    return { root: volume.replaceAll("/", "\\") + (rooted ? this.separator : ""), names };
  }
}

/** Paths inside a container are POSIX paths on every platform. */
export const POSIX = new Paths("posix");
