import { exampleInputs, inputsOf } from "../analysis/inputs";
import { samplesBeside } from "../analysis/samples";
import { parseEnvFile } from "../loader/env-file";
import { clip } from "../report/style";
import type { View } from "./session";
import { isEnvFile } from "./symbols";
import { showDefinition } from "./values";

export interface Completion {
  readonly name: string;
  /** What to put in the place of the text from `start` to the cursor. */
  readonly text: string;
  readonly start: number;
  readonly detail: string;
}

const isName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

function variables(start: number, view: View): Completion[] {
  const { analysis, secrets } = view;
  const { resolution, workspace } = analysis;
  const defined = resolution.variables.all().filter(({ origin }) => origin !== "shell");
  const details = new Map<string, string>([
    ...Array.from(
      samplesBeside(workspace.paths.join(resolution.directory, ".env"), workspace).keys(),
      (name) => [name, "only in the example"] as const,
    ),
    // The reference that is being typed is no name to offer.
    ...inputsOf(analysis).flatMap(({ name, references }) =>
      references.every((one) => one.start < start && start <= one.end) ? [] : [[name, "not set"] as const],
    ),
    ...defined.map((one) => [one.name, clip(showDefinition(one, view), 60)] as const),
  ]);
  return [...details]
    .filter(([name]) => isName(name) && secrets.names(name).secrets.length === 0)
    .map(([name, detail]) => ({ name, text: name, start, detail }));
}

function missingKeys(start: number, { file, analysis, owners }: View): Completion[] {
  const own = new Set<string>(parseEnvFile(file).entries.flatMap(({ key, value }) => (value ? key : [])));
  const isForContainers = analysis.hasRole(file, "service-env") && !analysis.hasRole(file, "env");
  const needed = isForContainers ? [] : owners.flatMap((owner) => exampleInputs(owner.analysis));
  const details = new Map<string, string>([
    ...Array.from(samplesBeside(file.path, analysis.workspace).keys(), (name) => [name, "in the example"] as const),
    ...needed.map(({ name, need }) => [name, need] as const),
  ]);
  return [...details]
    .filter(([name]) => !own.has(name) && isName(name))
    .map(([name, detail]) => ({ name, text: `${name}=`, start, detail }));
}

/** What may follow `before`, the text of a line up to the cursor at `offset`. That line need not parse. */
export function completions(before: string, offset: number, view: View): Completion[] {
  const typed = /(?<!\$)(?:\$\$)*\$\{?(\w*)$/.exec(before)?.[1];
  const start = offset - (typed?.length ?? 0);
  if (typed !== undefined && !view.analysis.roles.has(view.file.path) && !isEnvFile(view)) {
    const definitions = [...view.analysis.builds.values()].flatMap((build) =>
      build.file.path === view.file.path ? build.definitions : [],
    );
    return [...new Map(definitions.map(({ name, kind }) => [name, kind]))].map(([name, detail]) => ({
      name,
      text: name,
      start,
      detail,
    }));
  }
  if (typed !== undefined) return variables(start, view);
  const key = isEnvFile(view) ? /^\s*(?:export\s+)?(\w*)$/.exec(before)?.[1] : undefined;
  return key === undefined ? [] : missingKeys(offset - key.length, view);
}
