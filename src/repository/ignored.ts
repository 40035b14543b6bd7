import ignore, { type Ignore } from "ignore";
import { isExampleName } from "../loader/examples";
import { type FileSystem, layered } from "../source/files/file-system";
import { type Host, Workspace } from "../source/files/workspace";
import { memoized } from "../source/lazy";
import { Folders } from "./folders";

/** Tells what git ignores. */
export class Ignored {
  constructor(private readonly folders: Folders) {}

  private readonly byGit = memoized((root: string) => {
    const { workspace } = this.folders;
    return { paths: workspace.isGitRoot(root) ? workspace.host.fileSystem.ignored?.(root) : undefined };
  });

  /** The rules of a folder and those above it, written as from the root, so that the last match wins as it does in git. */
  private readonly rulesOf = memoized((folder: string): Ignore => {
    const { paths } = this.folders.workspace;
    const [, parent, ...above] = this.folders.upwardFrom(folder);
    const base = paths.portable(above.at(-1) ?? parent ?? folder, folder).replace(/[*?[\]\\]/g, "\\$&");
    const rebased = (line: string): string =>
      line.replace(/^(!?)(?![#!])\/?(?=\S)/, (_, not) => `${not}/${base}/${/\/\S/.test(line) ? "" : "**/"}`);
    const own = this.linesIn(folder);
    if (parent === undefined) return ignore({ ignorecase: false, allowRelativePaths: true }).add(own);
    const outer = this.rulesOf(parent);
    return own.length > 0
      ? ignore({ ignorecase: false, allowRelativePaths: true }).add(outer).add(own.map(rebased))
      : outer;
  });

  linesIn(folder: string): string[] {
    const { folders } = this;
    const text = folders.has(folder, ".gitignore")
      ? folders.text(folders.workspace.paths.join(folder, ".gitignore"))
      : "";
    return text.split(/\r?\n/).filter(Boolean);
  }

  /** By the `.gitignore` files alone, which every clone has. */
  byRules(path: string, isFolder = false): boolean {
    const { paths } = this.folders.workspace;
    const folder = paths.dirname(path);
    const root = this.folders.upwardFrom(folder).at(-1) ?? folder;
    return path !== folder && this.rulesOf(folder).ignores(paths.portable(root, path) + (isFolder ? "/" : ""));
  }

  /** Whether other clones lack what is at a path. A file that git tracks is in all of them, whatever the rules say. */
  includes(path: string, isFolder = false): boolean {
    const { workspace } = this.folders;
    const above = [path, ...this.folders.upwardFrom(workspace.paths.dirname(path))];
    const root = above.at(-1) ?? path;
    const { paths } = this.byGit(root);
    if (paths) return above.some((one) => paths.has(one));
    // Without git to ask, an example is taken to be tracked.
    return !isExampleName(workspace.paths.basename(path)) && this.byRules(path, isFolder);
  }
}

/** The files as every clone has them. */
export function withoutIgnored(host: Host): FileSystem {
  const { fileSystem: base } = host;
  const workspace = new Workspace(host);
  const folders = new Folders(workspace);
  const ignored = new Ignored(folders);
  const isHidden = (path: string): boolean => ignored.includes(path) || ignored.includes(workspace.realPath(path));
  const entries = memoized((folder: string) =>
    folders
      .entries(folder)
      .filter(({ name, kind }) => !ignored.includes(workspace.paths.join(folder, name), kind === "folder")),
  );
  return layered(base, {
    read: (path, limit) => (isHidden(path) ? "missing" : base.read(path, limit)),
    kind: (path) => (isHidden(path) ? "missing" : base.kind(path)),
    list: (folder) => entries(folder).map(({ name }) => name),
    entries,
    ignored: () => new Set(),
  });
}
