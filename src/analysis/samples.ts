import { type EnvEntry, parseEnvFile } from "../loader/env-file";
import { exampleBeside } from "../loader/examples";
import type { Workspace } from "../source/files/workspace";

/** The entries of the example beside an env file, by their keys. */
export function samplesBeside(path: string, workspace: Workspace): Map<string, EnvEntry> {
  const found = exampleBeside(path, workspace);
  const example = found === undefined ? "missing" : workspace.tryOpen(found);
  return new Map(typeof example === "string" ? [] : parseEnvFile(example).entries.map((entry) => [entry.key, entry]));
}
