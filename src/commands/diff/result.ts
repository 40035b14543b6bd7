import type { Marked } from "../../analysis/secrets/marked";
import type { Place } from "../../source/diagnostics/place";

export type SideName = "left" | "right";
export type SideKind = "env-files" | "env-set" | "folder" | "git";

/** A value as Compose's JSON has it. A mapping is a `Map`, since a key can be a secret too. */
export type DiffValue = Marked | number | boolean | null | readonly DiffValue[] | ReadonlyMap<Marked, DiffValue>;

/** Why Compose would refuse a side. */
export interface Refusal extends Place {
  readonly message: Marked;
  readonly help: string;
}

export interface DiffSide {
  /** As it was given. */
  readonly name: string;
  readonly kind: SideKind;
  /** Empty unless Compose would refuse the side. */
  readonly errors: readonly Refusal[];
  /** True if it has services, and the profiles leave all of them off. */
  readonly startsNothing: boolean;
  /** For a revision: the env files that git does not track, which were read from the work tree. */
  readonly fromWorkTree: readonly string[];
  /** For a revision: a sentence for each Dockerfile that git could not give, with how to fetch it. */
  readonly unread: readonly string[];
}

/** A value on each side; null where there is none. */
export interface Difference<Value> {
  readonly kind: "added" | "removed" | "changed";
  readonly left: Value | null;
  readonly right: Value | null;
  /** Whether the secret parts differ, which their masks do not tell. Null unless both sides have some. */
  readonly secret: "differs" | "same" | null;
}

export interface VariableChange extends Difference<Marked> {
  readonly name: Marked;
}

export interface SidePlace extends Place {
  readonly side: SideName;
}

export interface Explained {
  /** The variables that differ and made this change, directly or through others. */
  readonly causes: readonly string[];
  /** Where the value is written, if the files have a part in the change or no variable explains it. */
  readonly places: readonly SidePlace[];
}

export interface Change extends Difference<DiffValue>, Explained {
  /** As `explain` takes it. An index is that of the right side, unless the item was removed. */
  readonly path: Marked;
  /** The start of the path that names its service or resource; empty for the rest. */
  readonly section: string;
}

/** A change in what a service's Dockerfile comes to. */
export interface ImageChange extends Difference<Marked>, Explained {
  /** As in a `Change`. */
  readonly section: string;
  readonly instruction: "FROM" | "ENV";
  /** The name that an ENV sets. */
  readonly name: Marked | null;
}

export type NoteKind =
  /** Set on one side only, and the other gets a blank for it. */
  | "blank"
  /** Set on one side only, and the other takes a default. */
  | "default"
  /** Set on one side only. */
  | "missing"
  /** It differs, but reaches nothing. */
  | "unused"
  /** It differs and is used, but each use comes out the same. */
  | "same-result"
  /** The env files differ, but the shell beats both. */
  | "hidden-by-shell"
  | "same-secret";

/** Something that a text diff of the env files does not show. */
export interface Note {
  readonly kind: NoteKind;
  readonly variable: Marked;
  /** The side that lacks the variable. */
  readonly side: SideName | null;
  /** A sentence that names the likely reason. */
  readonly hint: string | null;
}

/** A variable that the right side needs and the left did not, the other way round, or under another name. */
export interface NeedChange {
  readonly kind: "needed" | "unneeded" | "renamed";
  readonly name: string;
  /** The old name of one that is renamed. */
  readonly from: string | null;
  /** False for a rename that only the names and the examples suggest. */
  readonly isCertain: boolean;
  /** Whether the right side sets it. */
  readonly isSet: boolean;
}

export interface Diff {
  readonly needs: readonly NeedChange[];
  readonly left: DiffSide;
  readonly right: DiffSide;
  /** True if no Compose file is in reach, so that only the env files were compared. */
  readonly envFilesOnly: boolean;
  /** True if there was no env file to compare either, so that to find no difference says nothing. */
  readonly comparedNothing: boolean;
  /** Where a revision shows no difference: the Compose files of other projects below the folder that do differ. */
  readonly changedElsewhere: readonly string[];
  /** True with `keys`. `variables` and `changes` then hold only names that one side lacks, and no values. */
  readonly keysOnly: boolean;
  /** By name. */
  readonly variables: readonly VariableChange[];
  /** In the order of Compose's JSON. */
  readonly changes: readonly Change[];
  readonly images: readonly ImageChange[];
  /** By variable. */
  readonly notes: readonly Note[];
}

/** One run of a repository, on both sides. */
export interface ProjectDiff {
  /** That of its env set; or else its folder, or its files. */
  readonly name: string;
  readonly directory: string;
  /** What one side lacks is compared with the files that it does have, or with no services at all. */
  readonly status: "added" | "removed" | "changed";
  readonly diff: Diff;
}

export interface RepositoryDiff {
  /** Those that differ, by their folders. */
  readonly projects: readonly ProjectDiff[];
  /** The names of the others. */
  readonly unchanged: readonly string[];
}

/** A side that Compose would refuse counts, since nobody can say that it is the same as the other. */
export const hasDifferences = (
  { left, right, variables, changes, images, needs }: Diff,
  countsErrors = true,
): boolean =>
  [needs, variables, changes, images, ...(countsErrors ? [left.errors, right.errors] : [])].some(
    ({ length }) => length > 0,
  );

const messagesOf = ({ errors }: DiffSide): string => errors.map(({ message }) => message.text).join("\n");

export const areRefusedAlike = ({ left, right }: Diff): boolean => messagesOf(left) === messagesOf(right);
