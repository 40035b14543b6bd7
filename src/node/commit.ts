import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { usageError } from "../source/diagnostics/usage-error";
import type { FileFault } from "../source/files/file-system";
import type { Gap, OpenRevision, Revision } from "../source/files/revision";
import { fromFolder } from "./destination";
import { disk } from "./disk";
import { Git } from "./git";

const MAX_LINKS = 40;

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

/** How git-crypt and Git LFS start what they store in the place of a file. */
const STAND_IN = /^\0GITCRYPT|^version https:\/\/git-lfs/;

/** One commit, read folder by folder as a checkout would write it. What lies outside its repository is read from the disk. */
class Commit implements Revision {
  readonly gaps = new Map<string, Gap>();
  private readonly trees = new Map<string, Map<string, TreeEntry>>();
  private readonly blobs = new Map<string, Buffer | undefined>();

  constructor(
    private readonly git: Git,
    private readonly id: string,
  ) {}

  read(path: string, limit: number): Uint8Array | FileFault {
    const real = this.realPath(path);
    if (!this.holds(real)) return disk.read(real, limit);
    const entry = this.entry(real);
    if (entry?.kind !== "file") return entry ? "folder" : "missing";
    const stored = this.blob(real, entry, limit);
    if (!stored) return "unreadable";
    const { filter, crlf } = entry.git.conversion(real);
    const text = stored.toString("latin1");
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

  /** Follows the links that the commit has, not those of the work tree. */
  realPath(path: string, links = { left: MAX_LINKS }): string {
    if (dirname(path) === path) return path;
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
    return !isAbsolute(relative(this.git.root, path)) && relative(this.git.root, path).split(sep)[0] !== "..";
  }

  private entry(path: string): TreeEntry | undefined {
    if (relative(this.git.root, path) === "") return { kind: "folder", id: this.id, git: this.git };
    return this.holds(path) ? this.entriesIn(dirname(path)).get(basename(path)) : undefined;
  }

  private entriesIn(folder: string): Map<string, TreeEntry> {
    const entries = this.trees.get(folder) ?? this.readTree(folder);
    this.trees.set(folder, entries);
    return entries;
  }

  private readTree(folder: string): Map<string, TreeEntry> {
    const entry = this.entry(folder);
    if (entry?.kind !== "folder" && entry?.kind !== "submodule") return new Map();
    const git = entry.kind === "submodule" ? new Git(folder) : entry.git;
    const listing = git.text("ls-tree", "--full-tree", "-z", entry.id);
    if (listing === undefined && entry.kind === "submodule") {
      const help = `Run "git submodule update --init", and in the submodule "git fetch origin ${entry.id}".`;
      this.gaps.set(folder, { reason: "it is a submodule whose commit is not here", help });
    } else if (listing === undefined) this.lack(folder, entry);
    const rows = [...(listing ?? "").matchAll(/(\d+) \w+ (\w+)\t([^\0]+)/g)];
    return new Map(rows.map(([, mode = "", id = "", name = ""]) => [name, { kind: KINDS[mode] ?? "file", id, git }]));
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
