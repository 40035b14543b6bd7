// How releases of Compose differ, apart from the attributes that they know. All of it was learnt by running them.

/** The release that composenv is the twin of. */
export const REFERENCE_VERSION = "5.8.1";

/** Older releases resolve env files in ways that composenv does not copy. */
export const OLDEST_COPIED = "2.35.0";

/** When each behaviour came. */
export const BEHAVIOURS = {
  severalEnvFiles: { since: "2.17.0", what: "more than one --env-file" },
  reset: { since: "2.18.0", what: "!reset" },
  envFilesVariable: { since: "2.23.0", what: "COMPOSE_ENV_FILES" },
  override: { since: "2.24.4", what: "!override" },
  /** Before these two, a reference in an env file sees an earlier file before a line above it. */
  ownLineInEnvFile: { since: "2.35.0", what: "a line that beats an earlier env_file" },
  ownLine: { since: "2.39.0", what: "a line that beats an earlier env file" },
  redefinition: { since: "5.0.0", what: "a second definition by way of include" },
  /** Before it, a branch that is not taken is evaluated all the same. */
  lazyBranch: { since: "5.0.2", what: "a required variable in a branch that is not taken" },
} as const;

/** As in `Docker Compose version v2.38.2-desktop.1`, or Ubuntu's `2.37.1+ds1-0ubuntu2~24.04.1`. */
const PRINTED_VERSION = /^(?:docker.compose version )?v?([2-9](?:\.\d{1,3}){0,2})(?:[-+~][\w.+~-]+)?$/i;

/** The numbers of a release, without the words before them or the mark of a packager. Undefined for another text. */
export const releaseOf = (version: string): string | undefined => PRINTED_VERSION.exec(version.trim())?.[1];

/** Negative if `a` is the older. A part that is left out means the newest, so `2.38` is `2.38.2`. */
export function compareVersions(a: string, b: string): number {
  const [first = [], second = []] = [a, b].map((version) => (releaseOf(version) ?? version).split(".").map(Number));
  return [0, 1, 2].map((at) => (first[at] ?? 999) - (second[at] ?? 999)).find((difference) => difference !== 0) ?? 0;
}

/** Whether a chosen release is too old for something. With none chosen, nothing is. */
export const lacks = (chosen: string | undefined, since: string): boolean =>
  chosen !== undefined && compareVersions(chosen, since) < 0;
