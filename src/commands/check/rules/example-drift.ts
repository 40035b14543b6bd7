import type { Analysis } from "../../../analysis/analysis";
import { exampleInputs, needOf } from "../../../analysis/inputs";
import { fileName, message, named, OPTIONAL_HELP, onlyPassesOn } from "../../../analysis/message";
import { isReadByDocker } from "../../../loader/ambient";
import { commentedOut, parseEnvFile } from "../../../loader/env-file";
import { exampleBeside } from "../../../loader/examples";
import { declarationsFor } from "../../../repository/declarations";
import type { Project } from "../../../repository/projects";
import { isAssumedByName } from "../../../source/provenance/stand-ins";
import { pathOf } from "../../../source/provenance/trace";
import type { SourceFile } from "../../../source/text/span";
import { hasOtherReaders } from "../other-readers";
import type { CheckedProject, Observation, Rule } from "../rule";
import { fewOrSummed, unneeded } from "./unused-variable";

function* notListed(example: SourceFile, analysis: Analysis, project: Project): Iterable<Observation> {
  // A key counts as listed even where it is commented out, as optional ones often are.
  const listed = new Set<string>([...parseEnvFile(example).entries, ...commentedOut(example)].map(({ key }) => key));
  for (const { name, references } of exampleInputs(analysis)) {
    const use = references.find((reference) => needOf(reference) !== "optional" && analysis.reach.reaches(reference));
    if (!use || listed.has(name) || isReadByDocker(name) || isAssumedByName(use.definition)) continue;
    if (declarationsFor(project).supplierOf(name)) continue;
    yield {
      message: message`${named(use)} is needed here, but ${fileName(example)} does not list it`,
      help: onlyPassesOn(use, analysis)
        ? message`Add ${named(use)} to ${fileName(example)}, with its usual value. ${OPTIONAL_HELP}`
        : message`Add ${named(use)}= to ${fileName(example)}.`,
      span: use,
      reference: use,
      path: pathOf(use),
    };
  }
}

function notUsed(example: SourceFile, dotEnv: string, project: CheckedProject): readonly Observation[] {
  const { analysis } = project;
  const { entries, problems } = parseEnvFile(example);
  const unused = unneeded(entries, ({ key }) => key, dotEnv, project).filter(
    ({ key }) => !example.text.includes(`\${${key}`),
  );
  if (unused.length === 0 || problems.length > 0 || hasOtherReaders(example.path, project)) return [];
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
  *find(analysis, project) {
    const { workspace, resolution } = analysis;
    const dotEnv = workspace.paths.join(resolution.directory, ".env");
    const path = resolution.complete ? exampleBeside(dotEnv, workspace) : undefined;
    const example = path === undefined ? "missing" : workspace.tryOpen(path);
    if (typeof example === "string") return;
    yield* notListed(example, analysis, project);
    if (!project.run.set.fragment) yield* notUsed(example, dotEnv, project);
  },
};
