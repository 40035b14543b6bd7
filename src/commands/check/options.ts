import type { TargetOptions } from "../../repository/projects";
import type { Run } from "../../repository/run";
import type { OpenChange } from "../../source/files/revision";

export interface CheckOptions extends TargetOptions {
  /** Folders or changed files, whose projects are checked. By default, the project that the other options name. */
  readonly paths?: readonly string[] | undefined;
  /** As `--recursive`: every project below the folders. */
  readonly recursive?: boolean | undefined;
  /** As `--all-env-sets`: each env set of `.composenv.yaml`. */
  readonly allEnvSets?: boolean | undefined;
  /** As `--changed`: `paths` are those of a commit. There may be none, and they may be gone. */
  readonly changed?: boolean | undefined;
  /** As `--since`: only what is new since the merge base of this revision and HEAD. */
  readonly since?: string | undefined;
  /** As `--staged`: only what the index adds to HEAD. */
  readonly staged?: boolean | undefined;
  /** As `--strict`: whether this machine can start it now. No example, assumption, baseline or script counts. */
  readonly strict?: boolean | undefined;
  /** @internal Needed for `since` and `staged`. */
  readonly openChange?: OpenChange | undefined;
  /** False is as `--no-baseline`. */
  readonly baseline?: boolean | undefined;
  /** @internal Of the projects that are found, only those whose runs pass this test. */
  readonly only?: ((run: Run) => boolean) | undefined;
  /** @internal Called before each project's rules are run. */
  readonly onProject?: ((done: number, total: number) => void) | undefined;
}
