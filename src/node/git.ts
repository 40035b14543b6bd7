import { relative, resolve } from "node:path";
import type { Environment } from "../loader/variables";
import { usageError } from "../source/diagnostics/usage-error";
import { keep } from "../source/lazy";

/**
 * Only plumbing is run, which calls no hook, filter or textconv. These settings take away what is left: the program that
 * `core.fsmonitor` names, a refresh of the index, and the fetch of an object that a partial clone lacks.
 */
const SAFE_FLAGS = ["-c", "core.fsmonitor=false", "--no-optional-locks", "--literal-pathspecs"];
const SAFE_ENV = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "", GIT_TERMINAL_PROMPT: "0" };

/** Git exports these to a hook. They hold for the hook's own folder, and mislead git in any other. */
const HOOK_VARIABLES = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_PREFIX"];
const FROM_FOLDER = Object.fromEntries(HOOK_VARIABLES.map((name) => [name, undefined]));

/** Runs git's plumbing in one folder. */
export class Git {
  constructor(
    readonly root: string,
    private readonly env: Environment = FROM_FOLDER,
  ) {}

  /** The repository that holds a folder. `GIT_DIR` counts only where the folder itself leads to none. */
  static holding(folder: string): Git | undefined {
    const absolute = (path: string | undefined): string | undefined => path && resolve(path);
    const { GIT_DIR, GIT_WORK_TREE } = process.env;
    const named = { ...FROM_FOLDER, GIT_DIR: absolute(GIT_DIR), GIT_WORK_TREE: absolute(GIT_WORK_TREE) };
    for (const env of GIT_DIR ? [FROM_FOLDER, named] : [FROM_FOLDER]) {
      const top = new Git(folder, env).text("rev-parse", "--show-toplevel");
      if (top) return new Git(resolve(top), env);
    }
    return undefined;
  }

  /** What git prints, or undefined if it fails. It is stopped once it has printed more than `limit`. */
  bytes(args: readonly string[], limit = Number.POSITIVE_INFINITY, input?: string): Buffer | undefined {
    // Loading it takes a tenth of a short run, and most runs call no git.
    const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
    const { status, stdout, error } = spawnSync("git", ["-C", this.root, ...SAFE_FLAGS, ...args], {
      env: { ...process.env, ...this.env, ...SAFE_ENV },
      stdio: [input === undefined ? "ignore" : "pipe", "pipe", "ignore"],
      input,
      maxBuffer: limit,
    });
    if (error && "code" in error && error.code === "ENOBUFS") return stdout;
    if (error) throw usageError("git could not be run", "To read a revision, git must be on the PATH.");
    return status === 0 ? stdout : undefined;
  }

  text(...args: string[]): string | undefined {
    return this.bytes(args)?.toString().replace(/\n$/, "");
  }

  /** The absolute paths that a command lists with `-z`. */
  paths(...args: string[]): string[] {
    return (this.text(...args) ?? "").split("\0").flatMap((name) => (name ? resolve(this.root, name) : []));
  }

  /** The same repository with the index of a hook. For `git commit -a`, that is a temporary one. */
  withIndexOf({ GIT_INDEX_FILE }: Environment): Git {
    return new Git(this.root, { ...this.env, GIT_INDEX_FILE: GIT_INDEX_FILE && resolve(this.root, GIT_INDEX_FILE) });
  }

  /** The contents of many files at once, by their ids. Those that the clone lacks are left out. */
  blobs(ids: readonly string[]): Map<string, Buffer> {
    const output =
      ids.length > 0 ? this.bytes(["cat-file", "--batch", "--buffer"], undefined, `${ids.join("\n")}\n`) : undefined;
    const blobs = new Map<string, Buffer>();
    for (let at = 0; output && at < output.length; ) {
      const start = output.indexOf("\n", at) + 1;
      const [id = "", , size] = output.toString("latin1", at, start - 1).split(" ");
      if (size) blobs.set(id, output.subarray(start, start + Number(size)));
      at = size ? start + Number(size) + 1 : start;
    }
    return blobs;
  }

  /** The id of the commit that a name stands for. */
  commit(name: string): string | undefined {
    // As for `git diff`, `A...B` starts where B left A.
    const [from, to] =
      /^(.+)\.\.\.(.+)$/
        .exec(name)
        ?.slice(1)
        .map((end) => this.commit(end)) ?? [];
    if (from && to) return this.text("merge-base", from, to);
    const verified = (spelling: string): string | undefined => this.text("rev-parse", "--verify", "--quiet", spelling);
    // What starts with a dash would be an option, and no revision does. `^{commit}` cannot follow every spelling of one.
    const object = /^[^-^][^\0]*$/.test(name) ? verified(name) : undefined;
    return object && verified(`${object}^{commit}`);
  }

  /** The untracked files and folders that any of git's rules ignore. */
  ignored(): Set<string> | undefined {
    // Without a work tree of its own, git would answer for a repository above.
    const args = ["--git-dir=.git", "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
    const names = this.text(...args)?.split("\0");
    return names && new Set(names.flatMap((name) => (name ? resolve(this.root, name) : [])));
  }

  /** What a checkout does to a file, by the attributes and the settings as they are now. */
  conversion(path: string): { filter: string | undefined; crlf: "always" | "unless-present" | "never" } {
    const fields = this.text("check-attr", "-z", "text", "eol", "filter", "--", relative(this.root, path))?.split("\0");
    const [text, eol, filter] = [2, 5, 8].map((at) => (fields?.[at] === "unspecified" ? undefined : fields?.[at]));
    const byDefault = this.autocrlf === "true" || (text !== undefined && this.autocrlf !== "input" && this.prefersCrlf);
    const converts = text !== "unset" && (eol ? eol === "crlf" : byDefault);
    const isForced = text === "set" || (eol !== undefined && text !== "auto");
    return {
      filter: filter === "unset" ? undefined : filter,
      crlf: !converts ? "never" : isForced ? "always" : "unless-present",
    };
  }

  private get autocrlf(): string | undefined {
    const value = this.text("config", "--type=bool-or-str", "core.autocrlf");
    return keep(this, "autocrlf", value);
  }

  private get prefersCrlf(): boolean {
    const eol = this.text("config", "core.eol") ?? "native";
    return keep(this, "prefersCrlf", eol === "crlf" || (eol === "native" && process.platform === "win32"));
  }
}

/** The files that the staged commit deletes, or the range that pre-commit was given. No hook runner passes those on. */
export function deletedFiles({ cwd, env }: { cwd: string; env: Environment }): string[] {
  const git = Git.holding(cwd)?.withIndexOf(env);
  if (!git) return [];
  const [from, to] = [env.PRE_COMMIT_FROM_REF, env.PRE_COMMIT_TO_REF].map((name) => name && git.commit(name));
  const base = from && to ? git.text("merge-base", from, to) : undefined;
  const compared = base && to ? ["diff-tree", "-r", base, to] : ["diff-index", "--cached", "HEAD"];
  return git.paths(...compared, "-z", "--name-only", "--no-renames", "--diff-filter=D");
}
