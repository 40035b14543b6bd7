import type { Fault } from "../diagnostics/problem";
import { traced } from "../diagnostics/problem";
import { UsageError } from "../diagnostics/usage-error";
import type { FileSystem } from "./file-system";
import type { Workspace } from "./workspace";
/** Why a file or a folder of a commit could not be read, and how to get it. */
export interface Gap {
  readonly reason: string;
  readonly help: string;
}

/** The files of a commit, at the paths that they have in the work tree. */
export interface Revision extends FileSystem {
  /** Whether git tracks a file, in this commit or now. */
  tracks(path: string): boolean;
  /** What was asked for so far and could not be read, by its path. */
  readonly gaps?: ReadonlyMap<string, Gap>;
}

/** Opens a revision of the repository that holds `folder`. Throws a `UsageError` if there is none. */
export type OpenRevision = (revision: string, folder: string) => Revision;

/** Two states of a repository. */
export interface Change {
  readonly root: string;
  /** What the user knows the earlier state by. */
  readonly base: string;
  /** The files that differ, by their absolute paths. */
  readonly paths: readonly string[];
  readonly before: Revision;
  /** Undefined for the work tree. */
  readonly after: Revision | undefined;
}

/** Opens the change since a revision, or without one what is staged. Throws a `UsageError` if git cannot tell. */
export type OpenChange = (since: string | undefined, folder: string) => Change;

export function describeGaps(name: string, { gaps }: Revision, workspace: Workspace): Fault[] {
  return Array.from(gaps ?? [], ([path, { reason, help }]) => ({
    message: traced`cannot read ${workspace.show(path)} at ${name}: ${reason}`,
    help,
  }));
}

/** Throws a `UsageError` if something that was asked for could not be read, since any answer would be a guess. */
export function refuseGaps(name: string, revision: Revision, workspace: Workspace): void {
  const gaps = describeGaps(name, revision, workspace);
  if (gaps.length > 0) throw new UsageError(gaps.map((gap) => ({ ...gap, rule: "invalid-option", severity: "error" })));
}
