// What a change is, by git's plumbing. Nothing in the repository is written.

import { join } from "node:path";
import type { Environment } from "../loader/variables";
import { LIMITS } from "../source/diagnostics/limits";
import { usageError } from "../source/diagnostics/usage-error";
import type { Change, OpenChange } from "../source/files/revision";
import { Commit, isBlob, isRegularFile, ROW } from "./commit";
import { disk } from "./disk";
import { Git } from "./git";

const DEEPEN = 'This clone is shallow. Run "git fetch --unshallow", or in CI fetch with a depth of 0.';

/** A push of a new branch names its base by zeros. */
const NO_COMMIT = /^0{40,}$/;

/** The files that are worth fetching in one go. Any other is fetched when it is read. */
const LIKELY_READ = /\.(?:ya?ml|sh|mk|env)$|(?:^|[\\/])(?:\.env|makefile|readme\.md|package\.json)[^\\/]*$/i;

/** The commit where `to` left `from`. Undefined where there is nothing before it. */
function mergeBase(git: Git, from: string, to: string): string | undefined {
  const start = git.commit(from);
  const end = from === to ? start : git.commit(to);
  if (NO_COMMIT.test(from) || (from === "HEAD" && !start)) return undefined;
  const base = start && end && (start === end ? start : git.text("merge-base", start, end));
  if (base) return base;
  const isShallow = git.text("rev-parse", "--is-shallow-repository") === "true";
  if (start && end)
    throw usageError(
      `"${from}" and "${to}" have no commit in common`,
      isShallow ? DEEPEN : "Name the branch that this one started from.",
    );
  const help = "Name a branch, a tag or a commit, as in --since origin/main. Fetch one that only the remote has.";
  throw usageError(`git knows no revision "${start ? to : from}"`, isShallow ? `${help} ${DEEPEN}` : help);
}

/** To compare a file that was just written, git would run its filter. */
function withoutFilters(git: Git): string[] {
  const keys = git.text("config", "-z", "--name-only", "--get-regexp", "^filter\\.")?.split("\0") ?? [];
  return keys.flatMap((key) => (key ? ["-c", `${key}=`] : []));
}

/** The files that differ from the base, each with its id there. `compared` tells git what to compare it with. */
function differences(git: Git, compared: readonly string[]): Map<string, string> {
  const listing = git.text(...compared);
  if (listing === undefined) throw usageError("git could not compare the files", '"git status" tells why.');
  const rows = listing.matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]+)\0/g);
  const changed = new Map<string, string>();
  for (const [, oldMode, mode, old = "", now = "", name = ""] of rows) {
    const path = join(git.root, name);
    // For the work tree, git also lists a file whose time alone has changed, and gives it no id.
    const bytes = oldMode === mode && NO_COMMIT.test(now) && isRegularFile(path) && disk.read(path, LIMITS.fileBytes);
    if (typeof bytes !== "object" || !isBlob(bytes, old)) changed.set(path, old);
  }
  return changed;
}

/** `env` is that of the process: a hook is told its index there, and pre-commit tells a range. */
export const changeOpener =
  (env: Environment): OpenChange =>
  (since, folder): Change => {
    const git = Git.holding(folder)?.withIndexOf(env);
    if (!git) {
      const help = `Run this inside a git repository, or check the whole project with "composenv check". "git status" tells why git does not take this folder for one.`;
      throw usageError(`${since === undefined ? "--staged" : "--since"} needs a git repository`, help);
    }
    const { PRE_COMMIT_FROM_REF: from, PRE_COMMIT_TO_REF: to } = env;
    const range = since === undefined && from && to ? { from, to } : undefined;
    const base = mergeBase(git, range?.from ?? since ?? "HEAD", range?.to ?? "HEAD");
    const tree = base ?? git.text("hash-object", "-t", "tree", "--stdin") ?? "";
    const end = range && git.commit(range.to);
    const raw = ["-z", "--raw", "--no-renames"];
    const changed = differences(
      git,
      end
        ? ["diff-tree", "-r", ...raw, tree, end]
        : since === undefined
          ? ["diff-index", "--cached", "--ita-invisible-in-index", ...raw, tree]
          : [...withoutFilters(git), "diff-index", "--ignore-submodules=dirty", ...raw, tree],
    );
    const untracked = since === undefined ? [] : git.paths("ls-files", "-z", "--others", "--exclude-standard");
    const listing =
      since !== undefined ? "" : end ? git.text("ls-tree", "-r", "-z", end) : git.text("ls-files", "-z", "--stage");
    const files = [
      ...changed,
      ...Array.from((listing ?? "").matchAll(ROW), ([, , id = "", name = ""]) => [name, id] as const),
    ];
    const blobs = git.blobs([
      ...new Set(files.flatMap(([path, id]) => (LIKELY_READ.test(path) && !NO_COMMIT.test(id) ? id : []))),
    ]);
    return {
      root: git.root,
      base: range?.from ?? since ?? "HEAD",
      paths: [...new Set([...changed.keys(), ...untracked])],
      before: new Commit(git, tree, { blobs, isLenient: true }),
      after: since === undefined ? new Commit(git, end ?? "index", { listing, blobs, isLenient: true }) : undefined,
    };
  };
