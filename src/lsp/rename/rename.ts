import { isResourceContent } from "../../analysis/reach";
import type { Edit } from "../../commands/check/rule";
import { isAmbient, isReadByDocker } from "../../loader/ambient";
import { exampleBeside } from "../../loader/examples";
import { declarationsFor } from "../../repository/declarations";
import type { Project } from "../../repository/projects";
import { usageError } from "../../source/diagnostics/usage-error";
import type { Workspace } from "../../source/files/workspace";
import { groupBy } from "../../source/groups";
import type { SourceFile } from "../../source/text/span";
import { labelOf, type View } from "../session";
import { isEnvFile, type Name } from "../symbols";
import { firstChange } from "./proof";
import { type Scope, scopeOf, seesOwnLine, spansIn } from "./scope";
import { inScripts } from "./scripts";
import { settingsEdits } from "./settings";

const UNREAD: Readonly<Record<string, string>> = {
  "yaml-syntax": "does not parse",
  "env-file-syntax": "does not parse",
  "needs-network": "names a remote file",
  "limit-exceeded": "is past a limit",
};

/** Whether the key is renamed in an env file, or in the example that it is made from. */
function losesKey(path: string, { name, envFiles, projects }: Scope): boolean {
  const { workspace, folders } = projects.repository;
  const sources = [path, exampleBeside(path, workspace) ?? path].map((one) => workspace.realPath(one));
  return envFiles.some(
    (file) => sources.includes(workspace.realPath(file.path)) && folders.keysOf(file.path).has(name),
  );
}

/** Each gives a reason why more than a name would change in a run. */
const OBSTACLES: readonly ((project: Project, scope: Scope) => string | undefined)[] = [
  ({ analysis: { resolution, workspace } }) => {
    const { rule = "", span } = resolution.problems.find((problem) => problem.span && UNREAD[problem.rule]) ?? {};
    return span && `${workspace.showLine(span)} ${UNREAD[rule]}, so a use might be missed`;
  },
  ({ analysis }, { name }) => {
    const passed = analysis.referencesTo(name).find((use) => use.form === "key" && !isResourceContent(use));
    const place = passed && analysis.workspace.showLine(passed);
    return place && `${place} passes it on under this name. Write ${name}=\${${name}} there first`;
  },
  ({ analysis: { resolution, inactiveEnvFiles, workspace } }, scope) => {
    const file = [...resolution.files, ...inactiveEnvFiles.files]
      .flatMap(({ role, path, standsFor }) => (role === "service-env" ? (standsFor ?? path) : []))
      .find((path) => losesKey(path, scope));
    return file && `${workspace.show(file)} is an env_file too, so a container would get another name`;
  },
  (project, { name, envFiles }) => {
    const isGiven = envFiles.some((file) => spansIn(file, name).length > 0);
    if (isGiven) return undefined;
    const declarations = declarationsFor(project);
    const span =
      declarations.of(name).find(({ kind }) => kind !== "script") ??
      declarations
        .anywhere(name)
        .find(({ kind, file }) => kind === "env-file" && !project.analysis.roles.has(file.path));
    return span && `it seems to come from ${project.analysis.workspace.showLine(span)}, in a way that is not known`;
  },
  (project, { name }) => {
    const isUsed = project.analysis.referencesTo(name).length > 0;
    const supplier = isUsed ? declarationsFor(project).supplierOf(name) : undefined;
    return supplier?.how === "platform" ? `${supplier.platform.name} supplies it under this name` : undefined;
  },
];

function obstacleInScripts(scope: Scope): string | undefined {
  const { workspace, scripts } = scope.projects.repository;
  const run = scope.scripts
    .flatMap(scripts.at)
    .flatMap(({ commands }) => commands)
    .find(({ tool, envFiles }) => tool === "run" && envFiles.some((path) => losesKey(path, scope)));
  if (run) return `${workspace.showLine(run.span)} hands its env file to a container, which would get another name`;
  const [first] = inScripts(scope.name, scope).obstacles;
  return first && `${workspace.showLine(first.span)} ${first.reason}, so it has to be renamed by hand`;
}

/** Where a name has a meaning already, in words that can follow "is taken". */
function takenBy(to: string, scope: Scope): string | undefined {
  const { workspace } = scope.projects.repository;
  if (isAmbient(to) || isReadByDocker(to)) return "by Compose or the shell";
  const { renamed, obstacles } = inScripts(to, scope);
  const [span] = [
    ...scope.envFiles.flatMap((file) => spansIn(file, to)),
    ...scope.runs.flatMap(({ analysis }) => analysis.referencesTo(to)),
    ...renamed,
    ...obstacles.map((obstacle) => obstacle.span),
  ];
  if (span) return `at ${workspace.showLine(span)}`;
  return scope.runs.some(({ analysis }) => analysis.resolution.variables.get(to)) ? "by the shell" : undefined;
}

function refuse(name: string, reason: string): never {
  throw usageError(`${name} cannot be renamed: ${reason}.`, "");
}

/** All that has a part in a variable. Throws a `UsageError` where more than its name would change. */
export function prepareRename({ name, reference, span }: Name, view: View): Scope {
  if (reference && !view.analysis.roles.has(span.file.path) && !isEnvFile(view))
    refuse(name, "it is a variable of the build");
  if (isReadByDocker(name) || isAmbient(name)) refuse(name, "Compose or the shell knows it by this name");
  const scope = scopeOf(name, span.file.path, view.shown);
  if (reference ? seesOwnLine(reference, view.analysis) : !scope.envFiles.some(({ path }) => path === span.file.path))
    refuse(name, "it is the name that a container gets");
  const reasons = OBSTACLES.flatMap((obstacle) => scope.runs.flatMap((project) => obstacle(project, scope) ?? []));
  const reason = reasons[0] ?? obstacleInScripts(scope);
  return reason ? refuse(name, reason) : scope;
}

/** Each edit once. Of a file that is a link, the target is edited, since some editors save by replacing a file. */
function distinct(edits: readonly Edit[], workspace: Workspace): Edit[] {
  const { paths } = workspace;
  const isLink = (path: string): boolean =>
    workspace.realPath(path) !== paths.join(workspace.realPath(paths.dirname(path)), paths.basename(path));
  return [...groupBy(edits, ({ file }) => workspace.realPath(file.path))].flatMap(([real, same]) => {
    const path = same.find(({ file }) => !isLink(file.path))?.file.path ?? real;
    const file = workspace.tryOpen(path) as SourceFile;
    return [...new Map(same.map((edit) => [edit.start, { ...edit, file }])).values()];
  });
}

/** The edits that give a variable another name. Throws a `UsageError` unless every run resolves as before. */
export function rename(old: Name, to: string, view: View): Edit[] {
  const { name } = old;
  const scope = prepareRename(old, view);
  const { workspace } = scope.projects.repository;
  if (to === name) return [];
  if (!/^[A-Za-z_]\w*$/.test(to)) refuse(name, "a name has letters, digits and _, and does not start with a digit");
  const taken = takenBy(to, scope);
  if (taken) refuse(name, `${to} is taken ${taken}`);
  const spans = [...scope.spans, ...inScripts(name, scope).renamed].filter(({ file }) => file.path);
  const all = [...spans.map(({ file, start, end }) => ({ file, start, end, text: to })), ...settingsEdits(to, scope)];
  const edits = distinct(all, workspace);
  const change = firstChange(edits, to, scope);
  if (!change) return edits;
  const place = change.span?.file.path ? ` at ${workspace.showLine(change.span)}` : "";
  return refuse(name, `${labelOf(change.project)} would no longer resolve as it does${place}`);
}
