import { lstatSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { usageError } from "../source/diagnostics/usage-error";
import type { FileFault, FolderEntry } from "../source/files/file-system";
import { Paths } from "../source/files/paths";
import type { Gap, OpenRevision, Revision } from "../source/files/revision";
import { fromFolder } from "./destination";
import { disk, orElse } from "./disk";
import { Git } from "./git";

const MAX_LINKS = 40;
const PATHS = new Paths(sep === "/" ? "posix" : "windows");

interface TreeEntry {
  readonly kind: "file" | "folder" | "link" | "submodule";
  readonly id: string;
  /** The repository that holds it, which below a submodule is the submodule's. */
  readonly git: Git;
}

const KINDS: Readonly<Record<string, TreeEntry["kind"]>> = {
  "040000": "folder",
  "120000": "link",
  "160000": "submodule",
};

/** A line of `ls-tree` or of `ls-files --stage`: the mode, the id and the name. */
export const ROW = /(\d+) (?:[a-z]+ )?(\w+)(?: \d)?\t([^\0]+)/g;

/** How git-crypt and Git LFS start what they store in the place of a file. */
const STAND_IN = /^\0GITCRYPT|^version https:\/\/git-lfs/;

export const isRegularFile = (path: string): boolean =>
  orElse(false, () => lstatSync(path, { throwIfNoEntry: false })?.isFile() === true);

/** Whether bytes are those of a blob, as they are or with the line ends that a checkout gave them. */
export function isBlob(bytes: Uint8Array, id: string): boolean {
  const { createHash } = require("node:crypto") as typeof import("node:crypto");
  const fits = (content: Uint8Array): boolean =>
    createHash(id.length > 40 ? "sha256" : "sha1")
      .update(`blob ${content.length}\0`)
      .update(content)
      .digest("hex") === id;
  const withLf = (): Buffer => Buffer.from(Buffer.from(bytes).toString("latin1").replaceAll("\r\n", "\n"), "latin1");
  return fits(bytes) || (bytes.includes(13) && fits(withLf()));
}

export interface CommitOptions {
  /** All of its files, as `ls-tree -r` or `ls-files --stage` prints them. */
  readonly listing?: string | undefined;
  /** Contents that are at hand, by their ids. They are given as they are stored. */
  readonly blobs?: ReadonlyMap<string, Buffer>;
  /** Whether a file that git stores through a filter is taken from the work tree, and an absent submodule is empty. */
  readonly isLenient?: boolean;
}

/** One commit, or the index, as a checkout would write it. What lies outside its repository is read from the disk. */
export class Commit implements Revision {
  readonly gaps = new Map<string, Gap>();
  private readonly trees = new Map<string, Map<string, TreeEntry>>();
  private readonly blobs = new Map<string, Buffer | undefined>();
  private readonly realPaths = new Map<string, string>();

  constructor(
    private readonly git: Git,
    private readonly id: string,
    private readonly options: CommitOptions = {},
  ) {}

  read(path: string, limit: number): Uint8Array | FileFault {
    const real = this.realPath(path);
    if (!this.holds(real)) return disk.read(real, limit);
    const entry = this.entry(real);
    if (entry?.kind !== "file") return entry ? "folder" : "missing";
    const given = this.options.blobs?.get(entry.id);
    // Most files are as the work tree has them, and to read one there is far cheaper than to start git.
    const onDisk = given || !isRegularFile(real) ? "missing" : disk.read(real, limit);
    if (typeof onDisk !== "string" && isBlob(onDisk, entry.id)) return onDisk;
    const stored = given ?? this.blob(real, entry, limit);
    if (!stored) return "unreadable";
    if (this.options.isLenient)
      return STAND_IN.test(stored.toString("latin1", 0, 40)) ? disk.read(real, limit) : stored;
    const text = stored.toString("latin1");
    const { filter, crlf } = entry.git.conversion(real);
    if (filter && STAND_IN.test(text)) {
      this.gaps.set(real, { reason: `git stores it through the filter ${filter}`, help: this.checkOut() });
      return "unreadable";
    }
    const converts = crlf === "always" || (crlf === "unless-present" && !/[\r\0]/.test(text));
    return converts ? Buffer.from(text.replace(/(?<!\r)\n/g, "\r\n"), "latin1") : stored;
  }

  kind(path: string): "file" | "folder" | "missing" {
    const real = this.realPath(path);
    // The search for settings ends at the folder that holds `.git`.
    if (!this.holds(real) || real === join(this.git.root, ".git")) return disk.kind(real);
    const entry = this.entry(real);
    return !entry || entry.kind === "link" ? "missing" : entry.kind === "file" ? "file" : "folder";
  }

  list(path: string): string[] {
    const real = this.realPath(path);
    return this.holds(real) ? [...this.entriesIn(real).keys()] : disk.list(real);
  }

  entries(path: string): FolderEntry[] {
    const real = this.realPath(path);
    if (!this.holds(real)) return disk.entries?.(real) ?? [];
    return Array.from(this.entriesIn(real), ([name, { kind }]) => ({
      name,
      kind: kind === "submodule" ? "folder" : kind,
    }));
  }

  /** Nothing of a commit is ignored. */
  ignored(): Set<string> {
    return new Set();
  }

  /** Follows the links that the commit has, not those of the work tree. */
  realPath(path: string, links = { left: MAX_LINKS }): string {
    const real = this.realPaths.get(path) ?? this.follow(path, links);
    this.realPaths.set(path, real);
    return real;
  }

  private follow(path: string, links: { left: number }): string {
    // A tree is known by its real path, so a file that it lists has no link on its way.
    if (this.trees.get(dirname(path))?.get(basename(path))?.kind === "file" || dirname(path) === path) return path;
    const parent = this.realPath(dirname(path), links);
    const whole = join(parent, basename(path));
    if (!this.holds(parent)) return disk.kind(whole) === "folder" ? (disk.realPath?.(whole) ?? whole) : whole;
    const entry = this.holds(whole) ? this.entry(whole) : undefined;
    const target = entry?.kind === "link" && links.left-- > 0 ? this.blob(whole, entry) : undefined;
    return target ? this.realPath(fromFolder(parent, target.toString()), links) : whole;
  }

  tracks(path: string): boolean {
    const real = this.realPath(path);
    if (!this.holds(real)) return false;
    const folder = this.entry(dirname(real));
    const git = folder?.kind === "submodule" ? new Git(dirname(real)) : (folder?.git ?? this.git);
    return this.entry(real) !== undefined || Boolean(git.text("ls-files", "--", relative(git.root, real)));
  }

  private holds(path: string): boolean {
    return PATHS.contains(this.git.root, path);
  }

  private entry(path: string): TreeEntry | undefined {
    if (!this.holds(path)) return undefined;
    if (path.length === this.git.root.length) return { kind: "folder", id: this.id, git: this.git };
    return this.entriesIn(dirname(path)).get(basename(path));
  }

  private entriesIn(folder: string): Map<string, TreeEntry> {
    // To find the folder's own entry reads the tree that holds it.
    const entry = this.trees.has(folder) ? undefined : this.entry(folder);
    if (!this.trees.has(folder)) this.readTree(folder, entry);
    return this.trees.get(folder) ?? new Map();
  }

  /** Takes all that lies below a folder at once. A partial clone may have to give it folder by folder. */
  private readTree(folder: string, entry: TreeEntry | undefined): void {
    this.trees.set(folder, new Map());
    if (entry?.kind !== "folder" && entry?.kind !== "submodule") return;
    const git = entry.kind === "submodule" ? new Git(folder) : entry.git;
    const list = (...flags: string[]): string | undefined =>
      git.text("ls-tree", "--full-tree", "-z", ...flags, entry.id);
    const listing = (entry.id === this.id ? this.options.listing : undefined) ?? list("-r") ?? list();
    if (listing === undefined && entry.kind === "folder") this.lack(folder, entry);
    else if (listing === undefined && !this.options.isLenient) {
      const help = `Run "git submodule update --init", and in the submodule "git fetch origin ${entry.id}".`;
      this.gaps.set(folder, { reason: "it is a submodule whose commit is not here", help });
    }
    const entriesAt = (path: string): Map<string, TreeEntry> => {
      const known = this.trees.get(path);
      if (known) return known;
      const entries = new Map<string, TreeEntry>();
      this.trees.set(path, entries);
      entriesAt(dirname(path)).set(basename(path), { kind: "folder", id: "", git });
      return entries;
    };
    for (const [, mode = "", id = "", name = ""] of (listing ?? "").matchAll(ROW)) {
      const path = (folder.endsWith(sep) ? folder : folder + sep) + name.replaceAll("/", sep);
      entriesAt(dirname(path)).set(basename(path), { kind: KINDS[mode] ?? "file", id, git });
    }
  }

  private blob(path: string, entry: TreeEntry, limit?: number): Buffer | undefined {
    if (!this.blobs.has(entry.id)) this.blobs.set(entry.id, entry.git.bytes(["cat-file", "blob", entry.id], limit));
    const bytes = this.blobs.get(entry.id);
    if (!bytes) this.lack(path, entry);
    return bytes;
  }

  private lack(path: string, { id }: TreeEntry): void {
    const help = `Run "git fetch origin ${id}" for it, or "git fetch --refetch --no-filter" for all.`;
    this.gaps.set(path, { reason: "this partial clone lacks it", help });
  }

  private checkOut(): string {
    return `No filter is ever run. Run "git worktree add FOLDER ${this.id.slice(0, 12)}", and name that folder.`;
  }
}

/** Reads a revision through git, and leaves the work tree and the index as they are. */
export const openRevision: OpenRevision = (revision, folder): Revision => {
  const git = Git.holding(folder);
  if (!git) {
    const help = `Run this inside the project's repository. "git status" tells why git does not take this folder for one.`;
    throw usageError(`git:${revision} needs a git repository`, help);
  }
  const commit = git.commit(revision);
  if (commit) return new Commit(git, commit);
  const help = "Name a branch, a tag or a commit, as in git:HEAD~1. A shallow clone may have to fetch it first.";
  throw usageError(`git knows no revision "${revision}"`, help);
};
