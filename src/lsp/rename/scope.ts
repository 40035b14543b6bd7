// How far a rename goes: from a file to the runs that read it, to the files in which those have the name, and so on.

import type { Analysis } from "../../analysis/analysis";
import { expressionsIn, parseTemplate } from "../../interpolator/template";
import { commentedOut, parseEnvFile } from "../../loader/env-file";
import { envFilesIn, exampleBeside } from "../../loader/examples";
import type { Project, Projects } from "../../repository/projects";
import { readersOf } from "../../repository/readers";
import type { Run } from "../../repository/run";
import { obstacleTo, runOf } from "../../repository/script-runs";
import type { DockerCommand } from "../../repository/scripts/docker-command";
import type { Script } from "../../repository/scripts/scripts";
import { memoized } from "../../source/lazy";
import type { Reference } from "../../source/provenance/trace";
import { lineOf, type SourceFile, type Span, textOf } from "../../source/text/span";
import { keySpanOf, nameSpan } from "../symbols";

/** All that has a part in one variable. */
export interface Scope {
  readonly name: string;
  readonly projects: Projects;
  /** The runs, each with all of its profiles on. */
  readonly runs: readonly Project[];
  /** The env files that feed `${…}` in them, or may be named to, with their examples. */
  readonly envFiles: readonly SourceFile[];
  /** Where the name is written in those, and in the Compose files. */
  readonly spans: readonly Span[];
  /** The paths of the scripts around the runs, and those of their commands that start one. */
  readonly scripts: readonly string[];
  readonly commands: ReadonlySet<DockerCommand>;
}

/** Where an env file has a name: as a key, also one that is commented out, and in the references of its values. */
export function spansIn(file: SourceFile, name: string): Span[] {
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

/** Whether a use sees a line of a container's own `env_file`, which is another variable of the same name. */
export const seesOwnLine = ({ definition }: Reference, analysis: Analysis): boolean =>
  analysis.hasRole(definition?.span?.file, "service-env") && !analysis.hasRole(definition?.span?.file, "env");

/** The files that a script copies to an env file. */
function copiedTo(path: string, { repository: { scripts, declarations, workspace } }: Projects): string[] {
  const writer = scripts.writerOf(path);
  if (!writer) return [];
  const line = textOf(writer.file.line(lineOf(writer)));
  const examples = declarations.inFile(writer.file.path).filter(({ kind }) => kind === "example");
  return examples.map(({ file }) => file.path).filter((example) => line.includes(workspace.paths.basename(example)));
}

/** The files that a script sources or includes. It may export their variables to any of its commands. */
function loadedBy({ path, sourced }: Script, { repository: { folders, workspace } }: Projects): string[] {
  const { paths } = workspace;
  const included = (folders.text(path).match(/^[-s]?include .*/gm) ?? []).flatMap((line) => line.split(/\s+/).slice(1));
  return [...(sourced?.keys() ?? []), ...included.map((name) => paths.resolve(paths.dirname(path), name))];
}

function envFilesOf(runs: readonly Project[], projects: Projects): SourceFile[] {
  const { workspace } = projects.repository;
  const withExample = (path: string): string[] => [path, exampleBeside(path, workspace) ?? path];
  const records = runs.flatMap(({ analysis }) => [...analysis.resolution.files, ...analysis.inactiveEnvFiles.files]);
  const pathsFor = (...roles: string[]): string[] => [
    ...new Set(records.flatMap(({ role, path, standsFor }) => (roles.includes(role) ? [path, standsFor ?? path] : []))),
  ];
  const forContainers = new Set(pathsFor("service-env").flatMap(withExample));
  const folders = new Set(runs.map(({ analysis }) => analysis.resolution.directory));
  const paths = new Set([
    ...pathsFor("env", "include-env").flatMap((path) => [...withExample(path), ...copiedTo(path, projects)]),
    ...runs.flatMap(({ analysis }) => analysis.settings.assumeFrom),
    ...[...folders].flatMap((folder) => envFilesIn(folder, workspace)).filter((path) => !forContainers.has(path)),
  ]);
  return [...paths].map((path) => workspace.tryOpen(path)).filter((file) => typeof file !== "string");
}

/** The scope of a variable that is written in a file which `owners` read. */
export function scopeOf(name: string, path: string, owners: readonly [Project, ...Project[]]): Scope {
  const { projects } = owners[0];
  const { repository } = projects;
  const withAllProfiles = memoized((project: Project) => project.reopen({ profiles: ["*"] }));
  const found = new Set(owners.map(({ run }) => projects.open(run)));
  const files = new Set([path]);
  for (;;) {
    const paths = [...files].flatMap((one) => [one, repository.workspace.realPath(one)]);
    const readers = readersOf(paths, projects);
    // The plan keeps one of the commands that read the same files, but each may give the variable in its own way.
    const exact = readers.plan.scripts
      .flatMap((script) => script.commands)
      .filter((command) => command.tool !== "run" && !obstacleTo(command, repository));
    const commandOf = new Map(exact.map((command): [Run, DockerCommand] => [runOf(command), command]));
    const scripted = [...commandOf.keys()];
    const sourcing = readers.plan.scripts.filter((script) =>
      loadedBy(script, projects).some((one) => paths.includes(one)),
    );
    const throughShell = new Set(sourcing.flatMap((script) => script.commands));
    const reading = [
      ...paths.flatMap((one) => [...readers.all(one), ...readers.among(scripted, one)]),
      ...[...commandOf].flatMap(([run, command]) => (throughShell.has(command) ? run : [])),
    ];
    for (const run of reading) found.add(projects.open(run));

    const runs = [...found].map(withAllProfiles);
    const envFiles = envFilesOf(runs, projects);
    const uses = runs.flatMap(({ analysis }) =>
      analysis.referencesTo(name).filter((use) => !seesOwnLine(use, analysis)),
    );
    const spans = [...uses.flatMap((use) => nameSpan(use) ?? []), ...envFiles.flatMap((file) => spansIn(file, name))];
    const { size } = files;
    for (const { file } of spans) if (file.path) files.add(file.path);
    // The Compose files of one folder share its .env, also where that does not set the variable yet.
    const folders = new Set(runs.map(({ analysis }) => analysis.resolution.directory));
    for (const other of repository.composeFilesIn([...folders]))
      if (repository.folders.text(other).includes(name)) files.add(other);
    if (files.size > size) continue;
    const commands = new Set(reading.flatMap((run) => commandOf.get(run) ?? []));
    return { name, projects, runs, envFiles, spans, scripts: readers.plan.extent.scripts(), commands };
  }
}
