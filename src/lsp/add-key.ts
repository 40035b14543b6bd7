// The quick fix for a missing variable: a line for it, in the env file of each run that lacks it.

import type { DetailedFinding } from "../commands/check/findings";
import { parseEnvFile } from "../loader/env-file";
import { exampleBeside, exampleFor } from "../loader/examples";
import { visible } from "../report/style";
import type { Project } from "../repository/projects";
import type { Workspace } from "../source/files/workspace";
import { lineBreakOf, lineOf, SourceFile, type Span } from "../source/text/span";
import type { Action } from "./protocol";
import type { View } from "./session";

/** The env files for `${…}` that a project reads or looks for, the strongest last. */
const envPathsOf = ({ analysis }: Project): string[] =>
  analysis.resolution.files.flatMap(({ role, definitions, standsFor, path }) =>
    role === "env" && definitions ? (standsFor ?? path) : [],
  );

/** Whether a blank in an env file would take the place of the value that a project has. */
function wouldBlank(name: string, path: string, project: Project): boolean {
  const paths = envPathsOf(project);
  const from = project.analysis.resolution.variables.get(name)?.span?.file.path;
  return from !== undefined && paths.indexOf(path) > paths.indexOf(from);
}

/** A use in an env file sees only the lines above it. */
function envFileFor(name: string, use: Span, project: Project, { owners }: View): string | undefined {
  const paths = envPathsOf(project);
  const early = paths.includes(use.file.path) ? paths.slice(0, paths.indexOf(use.file.path) + 1) : paths;
  return early.findLast((path) => !owners.some((owner) => wouldBlank(name, path, owner)));
}

function addKey(name: string, path: string, use: Span, workspace: Workspace): Action[] {
  const opened = workspace.tryOpen(path);
  // An env file of one line would be read in the place of its example, and would never be copied from it.
  const creates = opened === "missing" && !exampleFor(path, workspace);
  const file = creates ? new SourceFile(path, "") : opened;
  if (typeof file === "string" || parseEnvFile(file).entries.some(({ key }) => key === name)) return [];
  const { text } = file;
  const user = path === use.file.path && parseEnvFile(file).entries.findLast(({ start }) => start <= use.start);
  const at = user ? file.line(lineOf(user)).start : text.length;
  const line = `${!user && /[^\n]$/.test(text) ? lineBreakOf(text) : ""}${name}=`;
  const edit = { file, start: at, end: at, text: line + lineBreakOf(text) };
  const end = at + line.length;
  const cursor = { file: new SourceFile(path, text.slice(0, at) + edit.text), start: end, end };
  return [{ title: `Add ${name} to ${visible(workspace.show(path))}`, edits: [edit], creates, cursor }];
}

export function addKeys({ rule, variable, span, envSets }: DetailedFinding, view: View | undefined): Action[] {
  const isLacking = rule === "unset-variable" || rule === "required-variable";
  if (!view || !span || !variable || variable.secrets.length > 0 || !(isLacking || rule === "example-drift")) return [];
  const name = variable.text;
  const hasFinding = ({ run, analysis }: Project): boolean =>
    (run.name === undefined || envSets.includes(run.name)) &&
    analysis
      .referencesTo(name)
      .some(({ file, definition }) => file.path === span.file.path && !(isLacking && definition));
  return view.shown.filter(hasFinding).flatMap((project) => {
    const { workspace, resolution } = project.analysis;
    const own = isLacking ? envFileFor(name, span, project, view) : undefined;
    const dotEnv = workspace.paths.join(resolution.directory, ".env");
    const example = (own && exampleFor(own, workspace)) ?? exampleBeside(dotEnv, workspace);
    return [own, example].flatMap((path) => (path ? addKey(name, path, span, workspace) : []));
  });
}
