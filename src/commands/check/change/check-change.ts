// `check --since` and `check --staged`: what a change broke.

import { isEnvFileName } from "../../../loader/examples";
import { isYamlName } from "../../../repository/compose-content";
import { withoutIgnored } from "../../../repository/ignored";
import { composeFilesOf, type Project, Projects } from "../../../repository/projects";
import { runIn } from "../../../repository/run";
import { notFollowedIn } from "../../../repository/script-runs";
import { SETTINGS_FILE } from "../../../settings/settings";
import { isError } from "../../../source/diagnostics/diagnostic";
import { UsageError, usageError } from "../../../source/diagnostics/usage-error";
import { type FileSystem, layered } from "../../../source/files/file-system";
import { type Change, refuseGaps } from "../../../source/files/revision";
import { Workspace } from "../../../source/files/workspace";
import { memoized } from "../../../source/lazy";
import { Baselines } from "../baselines";
import { type DetailedFinding, type FindOptions, findIn, isAboutMissing, refuseUnknownRules } from "../findings";
import type { CheckOptions } from "../options";
import { type CheckReport, distinct, reportOn } from "../report";
import { RULES } from "../rules";
import { committedSecret } from "../rules/committed-secret";
import { withSiblings } from "../siblings";
import type { PassedOver } from "../unchecked";
import { deletedButNamed } from "./deleted";
import { MissingVariables } from "./missing";
import { lineAt, newAmong } from "./novelty";
import { findInEveryProfile } from "./profiles";
import { type Reached, runsReached, type Sides } from "./reach";

const OTHER_RULES = RULES.filter((rule) => !isAboutMissing(rule));

/** Neither side has the shell or what git ignores, so that every machine agrees. Examples stand in. */
function sidesOf(change: Change, options: CheckOptions): Sides<Projects> {
  const open = (fileSystem: FileSystem): Projects =>
    new Projects({ ...options, fileSystem, env: undefined, useExamples: true });
  const after = open(change.after ?? withoutIgnored(options));
  const before = open(change.before);
  const { paths } = after.repository.workspace;
  const isBroken = (path: string): boolean =>
    paths.basename(path) === SETTINGS_FILE && before.repository.settings.at(paths.dirname(path)).problems.length > 0;
  // A change that mends the settings is held against the settings as they are now.
  const mended = new Set(change.paths.filter(isBroken));
  const read: FileSystem["read"] = (path, limit) =>
    (mended.has(path) ? after.options.fileSystem : change.before).read(path, limit);
  return { before: mended.size > 0 ? open(layered(change.before, { read })) : before, after };
}

/** The one run that the project flags name. It may be new. */
function namedRun(sides: Sides<Projects>): Reached {
  const open = (projects: Projects): Project[] => [projects.open(projects.defaultRun(projects.options.cwd))];
  const after = open(sides.after);
  try {
    return { before: open(sides.before), after, around: after };
  } catch (error) {
    if (error instanceof UsageError) return { before: [], after, around: after };
    throw error;
  }
}

/** Each changed env file is opened by itself, since no run need read it. */
function addedSecrets(
  paths: readonly string[],
  read: ReadonlySet<string>,
  all: readonly string[],
  sides: Sides<Projects>,
): DetailedFinding[] {
  const { workspace, scripts } = sides.after.repository;
  const isEnvFile = (path: string): boolean =>
    read.has(path) || (isEnvFileName(workspace.paths.basename(path)) && !scripts.open(path));
  const earlier = all
    .filter((path) => isEnvFile(path) || isYamlName(path))
    .map((path) => sides.before.repository.folders.text(path));
  const wasCommitted = (value: string): boolean => earlier.some((text) => text.includes(value));
  return paths
    .filter((path) => isEnvFile(path) && workspace.kind(path) === "file")
    .flatMap((path) => {
      const project = sides.after.open(runIn("guess", workspace.paths.dirname(path), { envFiles: [path] }));
      const found = findIn({ ...project, siblings: () => [], wasCommitted }, { rules: [committedSecret] });
      return found.filter(({ span }) => span?.file.path === path);
    });
}

export function checkChange(given: CheckOptions): CheckReport {
  if (!given.openChange)
    throw usageError(
      "a change cannot be read without git",
      'Import check from "composenv", and give it no file system.',
    );
  const options = { ...given, cwd: new Workspace(given).realPath(given.cwd) };
  const change = given.openChange(options.since, options.cwd);
  const sides = sidesOf(change, options);
  const { repository } = sides.after;
  const { workspace } = repository;
  const scope = (options.paths?.length ? options.paths : ["."]).map((path) => workspace.absolute(path));
  const absent = scope.find((path) => [given.fileSystem, change.before].every((one) => one.kind(path) === "missing"));
  if (absent) throw usageError(`${workspace.show(absent)} does not exist`, "Name a folder or a file of a project.");
  const isInScope = (path: string): boolean => scope.some((one) => workspace.paths.contains(one, path));
  const isNamed = options.files?.length || options.projectDirectory || options.envSet !== undefined;
  const reached: Reached =
    change.paths.length === 0
      ? { before: [], after: [], around: [] }
      : isNamed
        ? namedRun(sides)
        : runsReached(change.paths, sides);
  const projects = reached.after.filter(
    ({ analysis, touched }) => isNamed || [analysis.resolution.directory, ...touched].some(isInScope),
  );
  refuseUnknownRules(projects);

  const missing = new MissingVariables(
    { before: reached.before, after: [...reached.around, ...reached.after] },
    sides,
    new Set(change.paths),
  );
  const [besideOld, besideNew] = [withSiblings(reached.before), withSiblings(reached.around)];
  const baselines = new Baselines(repository, false);
  const touched = new Set([...change.paths, ...projects.flatMap((project) => [...project.touched])]);
  const earlier = reached.before.filter((project) => composeFilesOf(project).some((path) => touched.has(path)));
  const old = earlier.flatMap((project) =>
    findInEveryProfile(project, (one) => findIn(besideOld(one), { rules: OTHER_RULES })),
  );
  // What an unreadable run hid is old if its line is.
  const hidden = new Set(
    earlier.filter(({ analysis }) => !analysis.resolution.complete).flatMap((project) => [...project.touched]),
  );
  const linesBefore = memoized(
    (path: string) =>
      new Set(
        sides.before.repository.folders
          .text(path)
          .split("\n")
          .map((line) => line.trim()),
      ),
  );
  const wasHidden = ({ span }: DetailedFinding): boolean =>
    span !== undefined && hidden.has(span.file.path) && linesBefore(span.file.path).has(lineAt(span));
  const found = new Map(
    projects.map((project, index) => {
      options.onProject?.(index, projects.length);
      const judge: FindOptions["judge"] = (observation, reference) => missing.judge(observation, reference, project);
      const all = findInEveryProfile(project, (one) => findIn(besideNew(one), { judge }));
      const isDoubtful = ({ span }: DetailedFinding): boolean =>
        span?.file.path === project.run.guessedEnvFile && missing.isDoubtful(project);
      const own = all.filter(
        (finding) =>
          !(wasHidden(finding) && project.analysis.resolution.complete) && !(isError(finding) && isDoubtful(finding)),
      );
      return [project, options.baseline === false ? own : baselines.filter(own, project)];
    }),
  );

  const paths = change.paths.filter(isInScope);
  const envFiles = new Set(projects.flatMap(({ analysis }) => analysis.envFiles.map(({ source }) => source.path)));
  const findings = distinct([
    ...newAmong(distinct([...found.values()].flat()), distinct(old)),
    ...addedSecrets(paths, envFiles, change.paths, sides),
    ...(reached.plan
      ? deletedButNamed(reached.plan, sides.before.repository).filter(({ span }) => isInScope(span?.file.path ?? ""))
      : []),
  ]).map((finding) => ({ ...finding, fix: undefined }));
  for (const side of [change.before, change.after])
    if (side) refuseGaps(side === change.before ? change.base : "the index", side, workspace);

  const failing = new Set(findings.filter(isError).map(({ span }) => span?.file.path));
  const unreadable = new Set(
    projects.filter(
      (project) => !project.analysis.resolution.complete && ![...project.touched].some((path) => failing.has(path)),
    ),
  );
  const passedOver: PassedOver[] = [
    ...paths
      .filter((path) => isYamlName(path) && repository.contentOf(path)?.isTemplate)
      .map((path) => ({ path, cause: "template" as const })),
    ...notFollowedIn(paths.flatMap(repository.scripts.at), repository).map(({ path }) => ({
      path,
      cause: "script" as const,
    })),
  ];
  const report = reportOn({ projects, unreadable, findings, passedOver, named: [], baselines }, workspace);
  return {
    ...report,
    baseline: { ...report.baseline, stale: [] },
    change: { base: change.base, files: change.paths.length },
  };
}
