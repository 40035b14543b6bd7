// All that an update is made from: the two files, the runs that read one of them, and their secrets.

import { type Analysis, secretsOf } from "../../analysis/analysis";
import type { Secrets } from "../../analysis/secrets/secrets";
import { EnvReader } from "../../loader/env-reader";
import type { Project } from "../../repository/projects";
import type { ConfiguredOptions } from "../../settings/env-sets";
import { configure } from "../../settings/env-sets";
import { usageError } from "../../source/diagnostics/usage-error";
import { openNamed } from "../../source/files/named-file";
import type { OpenRevision } from "../../source/files/revision";
import { Workspace } from "../../source/files/workspace";
import type { SourceFile } from "../../source/text/span";
import { type EnvText, envTextOf, withoutSecretComments } from "./blocks";
import { envFileOf, isExample, openExample } from "./files";
import { RandomValues } from "./generate";
import { Past } from "./past";
import { namedRun, runsReading } from "./runs";

export interface SyncOptions extends ConfiguredOptions {
  /** The env file. By default, the one that the project's flags name, or else its `.env`. */
  readonly path?: string | undefined;
  /** As `--from`. By default, the example beside it. */
  readonly from?: string | undefined;
  /** As `--since`: the revision that the env file was last brought up to. */
  readonly since?: string | undefined;
  /** As `--generate`: the keys to fill with random values. They may have `*` and `?`, and commas between them. */
  readonly generate?: readonly string[] | undefined;
  /** Needed for `since`. */
  readonly openRevision?: OpenRevision | undefined;
}

export interface Sources {
  readonly workspace: Workspace;
  /** Of the env file. Absolute. */
  readonly path: string;
  /** Undefined if the env file does not exist yet. */
  readonly own: EnvText | undefined;
  readonly example: EnvText;
  /** Whether the env file is itself an example, which others will read. */
  readonly isShared: boolean;
  readonly runs: readonly Project[];
  readonly past: Past | undefined;
  readonly random: RandomValues;
  readonly secrets: Secrets;
  /** The same, with what the edited file and the runs that read it show, and with more names that are secret. */
  secretsAfter(file: Workspace, runs: readonly Analysis[], names: readonly string[]): Secrets;
}

/** The record of reading an env file by itself. It may exist only in memory. */
export function readAlone(file: SourceFile, { host }: Workspace): Workspace {
  const record = new Workspace(host, new Map([[file.path, file]]));
  new EnvReader(record).read([{ path: file.path, role: "env", reason: "", required: true }], () => undefined);
  return record;
}

/** Throws a `UsageError` if a file is missing or does not parse. */
export function openSources(given: SyncOptions): Sources {
  const { options, settings } = configure(given);
  const workspace = new Workspace(given);
  const named = namedRun(given);
  const { directory } = named.analysis.resolution;
  const path = given.path === undefined ? envFileOf(options, directory, workspace) : workspace.absolute(given.path);
  const example = envTextOf(openExample(path, given.from, workspace));
  const file = openNamed("env file", workspace.show(path), workspace);
  const own = file && envTextOf(file);
  const isShared = isExample(path, settings, workspace);
  const { since, generate = [] } = given;
  if (isShared && generate.length > 0)
    throw usageError(`${workspace.show(path)} is an example, and must hold no secret`, "Leave out --generate.");
  const past = since === undefined ? undefined : new Past(since, given.openRevision, path, example, workspace);

  const readers = runsReading(path, named, given);
  // A file that no run reads is taken to be meant for `--env-file`.
  const runs =
    readers.length > 0 || isShared ? readers : [named.reopen({ envFiles: [...(options.envFiles ?? []), path] })];
  // The runs that read a live file tell which of its values are secret, and so must stay out of an example.
  const others = isShared ? runsReading(example.file.path, named, given) : [];
  const analyses = [...new Set([named, ...runs, ...others])].flatMap((run) => [
    run.analysis,
    ...(past ? [past.of(run)] : []),
  ]);
  const records = [example.file, file, past?.example].flatMap((one) => (one ? readAlone(one, workspace) : []));
  const secrets = secretsOf(analyses, settings, records);
  const keys = [...new Set([...example.byKey.keys(), ...(own?.byKey.keys() ?? [])])];
  const isSample = (key: string, text: string): boolean =>
    example.byKey.get(key)?.entry.value?.text === text || past?.samples.get(key) === text;
  return {
    workspace,
    path,
    own,
    example: isShared ? envTextOf(example.file, (span) => withoutSecretComments(span, secrets)) : example,
    isShared,
    runs,
    past,
    random: new RandomValues(generate, keys, isSample, secrets),
    secrets,
    secretsAfter(record, more, names) {
      const secretNames = { ...settings, secrets: [...settings.secrets, ...names] };
      return secretsOf([...analyses, ...more], secretNames, [...records, record]);
    },
  };
}
