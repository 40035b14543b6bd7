import type { EnvSet } from "../settings/settings";
import type { Span } from "../source/text/span";

/** One way to run Compose. */
export interface Run {
  /** `default` is what Compose finds by itself in a folder. */
  readonly origin: "settings" | "default" | "script" | "guess";
  /** Where Compose is started. For an env set, a folder that has its settings. */
  readonly folder: string;
  readonly set: EnvSet;
  /** The name of an env set. */
  readonly name?: string | undefined;
  /** The command that a script's run comes from. */
  readonly evidence?: { readonly span: Span; readonly label: string | undefined } | undefined;
  /** The Compose file or the env file that a guess is for. */
  readonly subject?: string | undefined;
  /** An env file that it has only by a guess. */
  readonly guessedEnvFile?: string | undefined;
}

export const runIn = (origin: Run["origin"], folder: string, set: Partial<EnvSet> = {}): Run => ({
  origin,
  folder,
  set: { files: [], envFiles: [], profiles: [], ...set },
});

export const withSet = (run: Run, changes: Partial<EnvSet>): Run => ({ ...run, set: { ...run.set, ...changes } });

/** Whether a run is the guess for a Compose file, as opposed to one for an env file. */
export const isFileGuess = ({ subject, set }: Run): boolean => subject !== undefined && set.files.includes(subject);
