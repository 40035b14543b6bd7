import type { Marked } from "../../analysis/secrets/marked";
import type { Unfilled } from "../../analysis/unfilled";

/** A key that is not made live: it is added commented out, or its line stays as it is. */
export interface HeldKey {
  readonly name: string;
  /** Words that can follow "because". */
  readonly reason: Marked;
}

/** A value of the model that is live today, and that the edit changes. */
export interface LiveChange {
  /** As `explain` takes it. */
  readonly path: Marked;
  /** Null where there is no value. */
  readonly before: Marked | null;
  readonly after: Marked | null;
  /** The keys that went into the new value. */
  readonly keys: readonly string[];
  /** The env sets in which it changes, as far as the runs have names. */
  readonly envSets: readonly string[];
}

/** A variable that the user has under its old name. */
export interface RenamedKey {
  readonly from: string;
  readonly to: string;
  /** False if only the names and the examples suggest it. */
  readonly isCertain: boolean;
  /** Whether the new key took the old value. If not, that is left to a person. */
  readonly isCarried: boolean;
  /** The other env files that have the old name and lack the new one. */
  readonly alsoIn: readonly string[];
}

export interface ChangedDefault {
  readonly name: string;
  readonly before: Marked;
  readonly after: Marked;
  /** Whether the env file still has the old one. */
  readonly isInUse: boolean;
}

/** What an env file should become. Nothing is written yet. */
export interface EnvFileUpdate {
  /** Absolute. */
  readonly path: string;
  readonly example: string;
  readonly exists: boolean;
  /** True if there is nothing to write. */
  readonly isCurrent: boolean;
  /** The new keys that are live. */
  readonly added: readonly string[];
  readonly held: readonly HeldKey[];
  /** The added keys that lack the example's value, since that holds a sample secret. */
  readonly blanked: readonly string[];
  /** The keys that got a random value. Only `bytes` holds it. */
  readonly generated: readonly string[];
  /** The keys that `generate` names, and that keep the value that they have. */
  readonly notGenerated: readonly string[];
  readonly changes: readonly LiveChange[];
  /** False if no Compose file could be read with the env file, so that `held` and `changes` may lack something. */
  readonly isProved: boolean;
  /** New keys that a line above them refers to. They could not go before it, since they need a line below it. */
  readonly setTooLate: readonly string[];
  /** True if the file was UTF-16, which Compose refuses, and becomes UTF-8. */
  readonly isReencoded: boolean;
  readonly renamed: readonly RenamedKey[];
  readonly changedDefaults: readonly ChangedDefault[];
  /** Keys of the example that the file has commented out. They stay so. */
  readonly commentedOut: readonly string[];
  /** Keys of the file that the example does not have. With `since`, only those that it had then. */
  readonly dropped: readonly string[];
  /** What is still to be filled in afterwards. */
  readonly unfilled: readonly Unfilled[];
  /** The new lines. */
  readonly addition: Marked;
  /** Its whole new content. */
  readonly bytes: Uint8Array;
}
