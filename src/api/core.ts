// The library without Node, as "composenv/core". Each function takes its file system, its working folder and its shell.

import { Analysis } from "../analysis/analysis";
import { type Resolution, resolveProject as resolve } from "../model/resolve";
import { type PrintOptions, printConfig as print } from "../printer/config";
import { maskModel } from "../report/masked-model";
import { type ConfiguredOptions, configure, configureLeniently } from "../settings/env-sets";

export { type Marked, mask } from "../analysis/secrets/marked";
export { check } from "../commands/check/check";
export type { Finding } from "../commands/check/findings";
export type { CheckOptions } from "../commands/check/options";
export type { CheckResult } from "../commands/check/report";
export { printStack, type Stack } from "../commands/config/stack";
export { type DiffOptions, diffProjects } from "../commands/diff/diff";
export { diffRepository } from "../commands/diff/repository";
export type { Diff, RepositoryDiff } from "../commands/diff/result";
export { type DiffTable, diffTable, type TableOptions } from "../commands/diff/table";
export { type EnvironmentOptions, type ServiceEnvironment, serviceEnvironment } from "../commands/env/environment";
export { type ExplainOptions, type Explanation, explain } from "../commands/explain/explain";
export { type SettingsUpdate, updateSettings } from "../commands/init/init";
export { type RunEnvironment, type RunOptions, runEnvironment } from "../commands/run/run";
export { SubstError, type SubstOptions, substitute, substituteStream } from "../commands/subst/substitute";
export type { EnvFileUpdate } from "../commands/sync/result";
export type { SyncOptions } from "../commands/sync/sources";
export { updateEnvFile } from "../commands/sync/sync";
export { type ExampleOptions, type ExampleUpdate, updateExample } from "../commands/vars/example";
export { listVariables, type VariableList } from "../commands/vars/vars";
export type { Problem } from "../source/diagnostics/problem";
export { UsageError } from "../source/diagnostics/usage-error";
export { type FileSystem, memoryFileSystem } from "../source/files/file-system";
export type { Definition, Reference } from "../source/provenance/trace";
export { type Node, nodeAt } from "../source/provenance/tree";
export type { ConfiguredOptions as ProjectOptions, Resolution };

/** Resolves a project as Docker Compose does. Bad input does not throw: it is in `problems`. An unknown `envSet` does. */
export function resolveProject(options: ConfiguredOptions): Resolution {
  return resolve(configureLeniently(options));
}

/** What `docker compose config` prints for a project. Look at its `problems` first: after an error, it is incomplete. */
export function printConfig(resolution: Resolution, options?: PrintOptions): string {
  return print(resolution, options);
}

/** A resolution that is safe to print, as with `config --mask`: its model and its problems' messages hide all secrets. */
export function maskResolution(resolution: Resolution): Resolution {
  const { secrets } = new Analysis(resolution, configure(resolution.workspace.host).settings);
  const problems = resolution.problems.map((problem) => ({
    ...problem,
    message: { value: String(secrets.message(problem.message)), insertions: [] },
  }));
  return { ...resolution, model: maskModel(resolution.model, secrets), problems };
}
