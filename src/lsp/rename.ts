import type { Analysis } from "../analysis/analysis";
import { isResourceContent } from "../analysis/reach";
import { expressionsIn, parseTemplate } from "../interpolator/template";
import { isAmbient, isReadByDocker } from "../loader/ambient";
import { commentedOut, parseEnvFile } from "../loader/env-file";
import { envFilesIn, exampleBeside } from "../loader/examples";
import type { Project } from "../repository/projects";
import { readersOf } from "../repository/readers";
import { usageError } from "../source/diagnostics/usage-error";
import type { Reference } from "../source/provenance/trace";
import type { Span } from "../source/text/span";
import { type SourceFile, textOf } from "../source/text/span";
import type { View } from "./session";
import type { Name } from "./symbols";
import { distinctSpans, isEnvFile, keySpanOf, nameSpan } from "./symbols";

/** Every project that the variable is a part of: those of the file, those of their env sets, and the variants beside them. */
function projectsAround({ owners, projects }: View): Project[] {
  const { fileSystem } = projects.options;
  const folders = [...new Set(owners.map(({ analysis }) => analysis.resolution.directory))];
  const files = projects.repository.composeFilesIn(folders);
  const readers = readersOf(files, projects);
  const all = new Set([...owners, ...files.flatMap((path) => readers.all(path)).map(projects.open)]);
  return Array.from(all, (project) => project.reopen({ profiles: ["*"], fileSystem }));
}

/** The env files that feed `${…}`, or may be named to, with their examples. */
function envFilesOfAll(analyses: readonly Analysis[]): SourceFile[] {
  const files = analyses.flatMap((analysis) => {
    const { workspace, resolution } = analysis;
    const read = resolution.files.flatMap(({ role, path }) => (role === "env" || role === "include-env" ? path : []));
    const forContainers = resolution.files.flatMap(({ role, path }) =>
      role === "service-env" ? [path, exampleBeside(path, workspace)] : [],
    );
    const beside = envFilesIn(resolution.directory, workspace).filter((path) => !forContainers.includes(path));
    return [...read, ...read.map((path) => exampleBeside(path, workspace)), ...beside].flatMap((path) =>
      path ? workspace.tryOpen(path) : [],
    );
  });
  return [...new Map(files.flatMap((file) => (typeof file === "string" ? [] : [[file.path, file] as const]))).values()];
}

/** Where a file has a name: as a key, also one that is commented out, and in the references of its values. */
function spansIn(file: SourceFile, name: string): Span[] {
  const at = (start: number): Span => ({ file, start, end: start + name.length });
  const { entries } = parseEnvFile(file);
  const inValues = entries.flatMap(({ value }) =>
    value?.interpolated
      ? expressionsIn(parseTemplate(value.text)).flatMap((one) =>
          one.name === name ? at(value.offsets(one.start + (one.braced ? 2 : 1))) : [],
        )
      : [],
  );
  const off = commentedOut(file).flatMap((one) =>
    one.key === name ? at(one.start + textOf(one).lastIndexOf(name)) : [],
  );
  return [...entries.filter(({ key }) => key === name).map(keySpanOf), ...inValues, ...off];
}

/** Why a variable cannot be renamed without changing more than its name. */
function obstacleIn(analysis: Analysis, name: string): string | undefined {
  const { workspace, resolution } = analysis;
  const broken = resolution.problems.find(({ rule }) => rule === "yaml-syntax" || rule === "env-file-syntax")?.span;
  if (broken) return `${workspace.showLine(broken)} does not parse, so a use might be missed`;
  const passed = analysis
    .referencesTo(name)
    .find((reference) => reference.form === "key" && !isResourceContent(reference));
  if (passed)
    return `${workspace.showLine(passed)} passes it on under this name. Write ${name}=\${${name}} there first`;
  const line = analysis.envFiles.find(
    ({ roles, lines }) => roles.has("service-env") && roles.has("env") && lines.some((one) => one.name === name),
  );
  return line && `${workspace.show(line.source.path)} is an env_file too, so a container would get another name`;
}

/** The places to change. Throws a `UsageError` where more than the name would change. */
export function renamed({ name, reference, span }: Name, to: string | undefined, view: View): Span[] {
  const refuse = (reason: string): never => {
    throw usageError(`${name} cannot be renamed: ${reason}.`, "");
  };
  if (reference && !view.analysis.roles.has(span.file.path) && !isEnvFile(view))
    refuse("it is a variable of the build");
  if (isReadByDocker(name) || isAmbient(name)) refuse("Compose or the shell knows it by this name");
  const analyses = projectsAround(view).map(({ analysis }) => analysis);
  const files = envFilesOfAll(analyses);
  const isOwnLine = (use: Reference): boolean =>
    analyses.some(
      (analysis) =>
        analysis.hasRole(use.definition?.span?.file, "service-env") &&
        !analysis.hasRole(use.definition?.span?.file, "env"),
    );
  if (reference ? isOwnLine(reference) : !files.some(({ path }) => path === span.file.path))
    refuse("it is the name that a container gets");
  const obstacle = analyses.map((analysis) => obstacleIn(analysis, name)).find(Boolean);
  if (obstacle) refuse(obstacle);
  if (to !== undefined) {
    if (!/^[A-Za-z_]\w*$/.test(to)) refuse("a name has letters, digits and _, and does not start with a digit");
    const isUsed = analyses.some(
      (analysis) => analysis.referencesTo(to).length > 0 || analysis.resolution.variables.get(to),
    );
    if (isUsed || isAmbient(to) || isReadByDocker(to) || files.some((file) => spansIn(file, to).length > 0))
      refuse(`${to} is taken`);
  }
  const uses = analyses.flatMap((analysis) => analysis.referencesTo(name)).filter((use) => !isOwnLine(use));
  return distinctSpans([...uses.map(nameSpan), ...files.flatMap((file) => spansIn(file, name))]);
}
