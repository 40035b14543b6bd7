import { COMPOSE_FILE_NAMES } from "../loader/compose-files";
import { parseEnvFile } from "../loader/env-file";
import type { FolderEntry } from "../source/files/file-system";
import type { Workspace } from "../source/files/workspace";
import { keep, memoized } from "../source/lazy";
import { byBytes } from "../source/provenance/values";

/** Folders of other people's code and of tools. */
const NOT_SEARCHED =
  /^(?:node_modules|vendor|venv|__pycache__|\.(?:git|hg|svn|jj|venv|tox|nox|cache|terraform|next|nuxt|yarn|npm|pnpm-store|gradle|m2|cargo|direnv|local|\w+_cache))$/;
const MAX_DEPTH = 40;

/** The folders of a repository. Each is listed once, and symbolic links to folders are not followed. */
export class Folders {
  private readonly listings = new Map<string, readonly FolderEntry[]>();
  private readonly namesIn = memoized((folder: string) => new Set(this.entries(folder).map(({ name }) => name)));

  constructor(readonly workspace: Workspace) {}

  /** The folder that holds `.git`, at or above `folder`. */
  gitRoot(folder: string): string | undefined {
    const { workspace } = this;
    return workspace.paths.upwardFrom(folder).find((above) => workspace.isGitRoot(above));
  }

  /** The root of the repository that holds the working folder; else the working folder itself. */
  get root(): string {
    const { cwd } = this.workspace.host;
    return keep(this, "root", this.gitRoot(cwd) ?? cwd);
  }

  /** A folder and those above it within its repository, nearest first. */
  readonly upwardFrom = memoized((folder: string): readonly string[] => {
    const { paths } = this.workspace;
    const root = paths.contains(this.root, folder) ? this.root : (this.gitRoot(folder) ?? folder);
    return paths.upwardFrom(folder).filter((above) => above.length >= root.length);
  });

  entries(folder: string): readonly FolderEntry[] {
    const entries = this.listings.get(folder) ?? this.list(folder).sort((a, b) => byBytes(a.name, b.name));
    this.listings.set(folder, entries);
    return entries;
  }

  has(folder: string, name: string): boolean {
    return this.namesIn(folder).has(name);
  }

  /** The paths of the files in a folder whose names pass a test. */
  files(folder: string, test: (name: string) => boolean): string[] {
    const { workspace } = this;
    return this.entries(folder).flatMap(({ name, kind }) => {
      const path = (kind === "file" || kind === "link") && test(name) ? workspace.paths.join(folder, name) : undefined;
      return path && (kind === "file" || workspace.kind(path) === "file") ? path : [];
    });
  }

  /** The links to nothing in a folder whose names pass a test. */
  danglingIn(folder: string, test: (name: string) => boolean): string[] {
    const links = this.entries(folder).filter(({ name, kind }) => kind === "link" && test(name));
    return links
      .map(({ name }) => this.workspace.paths.join(folder, name))
      .filter((path) => this.workspace.kind(path) === "missing");
  }

  /** A folder and all below it, each before those inside it. It does not go into one that fails the test. */
  below(folder: string, enters?: (inner: string) => boolean, depth = 0): string[] {
    const inner = (depth < MAX_DEPTH ? this.entries(folder) : [])
      .filter(({ name, kind }) => kind === "folder" && !NOT_SEARCHED.test(name))
      .map(({ name }) => this.workspace.paths.join(folder, name));
    return [folder, ...inner.flatMap((one) => (enters?.(one) === false ? [] : this.below(one, enters, depth + 1)))];
  }

  isLocked(folder: string): boolean {
    const { fileSystem } = this.workspace.host;
    const [first] = this.entries(folder);
    // One that can be listed but not entered has names, and nothing behind them.
    const seemsEmpty =
      !first || (first.kind !== "link" && fileSystem.kind(this.workspace.paths.join(folder, first.name)) === "missing");
    return seemsEmpty && fileSystem.isLocked?.(folder) === true;
  }

  /** The text of a file, or nothing if it cannot be had. */
  text(path: string): string {
    const file = this.workspace.tryOpen(path);
    return typeof file === "string" ? "" : file.text;
  }

  /** Whether Compose, run in this folder, would take its project from here and not from above. */
  isProject(folder: string): boolean {
    if (this.mainFile(folder)) return true;
    const dotEnv = this.has(folder, ".env") ? this.workspace.paths.join(folder, ".env") : undefined;
    return (
      dotEnv !== undefined && this.text(dotEnv).includes("COMPOSE_FILE") && this.keysOf(dotEnv).has("COMPOSE_FILE")
    );
  }

  /** The project folder that Compose finds when it is run in a folder. */
  projectAt(folder: string): string | undefined {
    return this.workspace.paths.upwardFrom(folder).find((above) => this.isProject(above));
  }

  /** The keys of an env file. */
  keysOf(path: string): Set<string> {
    const file = this.workspace.tryOpen(path);
    return new Set(typeof file === "string" ? [] : parseEnvFile(file).entries.map(({ key }) => key));
  }

  /** The file that Compose would find by its name in this very folder. */
  mainFile(folder: string): string | undefined {
    const present = COMPOSE_FILE_NAMES.filter((name) => this.has(folder, name));
    return present.flatMap((wanted) => this.files(folder, (name) => name === wanted))[0];
  }

  private list(folder: string): FolderEntry[] {
    const { paths, host } = this.workspace;
    const { fileSystem } = host;
    if (fileSystem.entries) return fileSystem.entries(folder);
    const own = fileSystem.folders?.(folder);
    return fileSystem.list(folder).map((name) => {
      const isFolder = own?.includes(name) ?? fileSystem.kind(paths.join(folder, name)) === "folder";
      return { name, kind: isFolder ? "folder" : own ? "link" : "file" };
    });
  }
}
