import type { Analysis } from "../../../analysis/analysis";
import { exampleInputs, needOf } from "../../../analysis/inputs";
import { fileName, message, named } from "../../../analysis/message";
import { isReadByDocker } from "../../../loader/ambient";
import { parseEnvFile } from "../../../loader/env-file";
import { exampleBeside } from "../../../loader/examples";
import type { Neighbours } from "../../../repository/neighbours";
import { pathOf } from "../../../source/provenance/trace";
import type { SourceFile } from "../../../source/text/span";
import type { Observation, Rule } from "../rule";
import { fewOrSummed, isNeeded } from "./unused-variable";

/** A key counts as listed even where it is commented out, as optional ones often are. */
const LISTED = /(?<=^|\r)[ \t#]*(?:export[ \t]+)?(\w+)[ \t]*(?:[=:]|$)/gm;

function* notListed(example: SourceFile, analysis: Analysis, neighbours: Neighbours): Iterable<Observation> {
  const listed = new Set(Array.from(example.text.matchAll(LISTED), ([, name]) => name));
  for (const { name, references } of exampleInputs(analysis)) {
    const use = references.find((reference) => needOf(reference) !== "optional" && analysis.reach.reaches(reference));
    if (!use || listed.has(name) || isReadByDocker(name) || neighbours.supplierOf(name)) continue;
    yield {
      message: message`${named(use)} is needed here, but ${fileName(example)} does not list it`,
      help: message`Add ${named(use)}= to ${fileName(example)}.`,
      span: use,
      reference: use,
      path: pathOf(use),
    };
  }
}

function notUsed(
  example: SourceFile,
  dotEnv: string,
  analysis: Analysis,
  neighbours: Neighbours,
): readonly Observation[] {
  const { entries, problems } = parseEnvFile(example);
  const unused = entries.filter(
    ({ key }) => !isNeeded(key, dotEnv, analysis, neighbours) && !example.text.includes(`\${${key}`),
  );
  if (
    unused.length === 0 ||
    problems.length > 0 ||
    [dotEnv, example.path].some((path) => neighbours.hasOtherReaders(path))
  )
    return [];
  return fewOrSummed(
    unused.map(({ file, start, key }) => ({
      // An example is often copied for scripts and for the app itself too, which CI cannot see.
      severity: analysis.usesExamples ? ("note" as const) : undefined,
      message: message`the example lists ${named(key)}, but the project does not use it`,
      help: message`Remove it from the example, or use it.`,
      span: { file, start, end: start + key.length },
      variable: key,
    })),
  );
}

export const exampleDrift: Rule = {
  name: "example-drift",
  severity: "warning",
  summary: ".env.example lacks a variable that the project needs, or lists one that it does not use.",
  *find(analysis, neighbours) {
    const { workspace, resolution } = analysis;
    const dotEnv = workspace.paths.join(resolution.directory, ".env");
    const path = resolution.complete ? exampleBeside(dotEnv, workspace) : undefined;
    const example = path === undefined ? "missing" : workspace.tryOpen(path);
    if (typeof example === "string") return;
    yield* notListed(example, analysis, neighbours);
    if (!neighbours.isFragment) yield* notUsed(example, dotEnv, analysis, neighbours);
  },
};
