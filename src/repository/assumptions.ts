import { isAmbient } from "../loader/ambient";
import { parseExample } from "../loader/env-encoding";
import type { Assumptions } from "../loader/env-reader";
import type { InputOptions } from "../loader/inputs";
import type { EnvSet, Settings } from "../settings/settings";
import { usageError } from "../source/diagnostics/usage-error";
import { describeFault, type Workspace } from "../source/files/workspace";
import { globMatcher } from "../source/text/glob";
import type { Repository } from "./repository";
import { isServerFile } from "./server-files";

export interface AssumeOptions {
  /** As `--assume`: variables to count as set. They may have `*` and `?`, and commas between them. */
  readonly assume?: readonly string[] | undefined;
  /** As `--assume-from`: env files whose keys count as set. It turns on `useExamples` too. */
  readonly assumeFrom?: readonly string[] | undefined;
  /** As `--use-examples`: an example beside an absent env file stands in for it. */
  readonly useExamples?: boolean | undefined;
}

function keysOf(path: string, workspace: Workspace): string[] {
  const file = workspace.open(path);
  if (typeof file === "string") {
    throw usageError(describeFault("the example", workspace.show(path), file).value, "Correct the path.");
  }
  return parseExample(file).map(({ key }) => key);
}

/** What the flags and the settings together take on trust. Without a shell, that includes what any shell has. */
export function assumptionsOf(
  options: AssumeOptions & Pick<InputOptions, "env">,
  settings: Settings,
  set: EnvSet | undefined,
  repository: Repository,
): Assumptions | undefined {
  const { workspace } = repository;
  const patterns = [...settings.assume, ...(set?.assume ?? []), ...(options.assume ?? [])].flatMap((names) =>
    names.split(/[\s,]+/),
  );
  const files = [...settings.assumeFrom, ...(options.assumeFrom ?? []).map((path) => workspace.absolute(path))];
  const examples = files.length > 0 || options.useExamples === true || settings.useExamples;
  const noShell = options.env === undefined;
  if (patterns.length === 0 && !examples && !noShell) return undefined;
  const matches = globMatcher(patterns);
  const keys = new Set(files.flatMap((path) => keysOf(path, workspace)));
  const isNamed = (name: string): boolean => keys.has(name) || matches(name);
  return {
    isSet: (name) => isNamed(name) || (noShell && isAmbient(name)),
    isOnlyAmbient: (name) => noShell && isAmbient(name) && !isNamed(name),
    examples,
    isOnServer: (path) => isServerFile(path, repository),
    standIns: files,
  };
}
