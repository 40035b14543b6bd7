// `check --since` and `check --staged`: what a change broke.

import { isYamlName } from "../../../repository/compose-content";
import { withoutIgnored } from "../../../repository/ignored";
import { composeFilesOf, type Project, Projects } from "../../../repository/projects";
import type { Repository } from "../../../repository/repository";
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
import { unsetVariable } from "../rules/unset-variable";
import { withSiblings } from "../siblings";
import type { PassedOver } from "../unchecked";
import { commandsBroken } from "./commands";
import { History } from "./history";
import { judgeMissing, keysLeftEmpty } from "./missing";
import { lineAt, newAmong } from "./novelty";
import { findInEveryProfile } from "./profiles";
import { type Reached, runsReached, type Sides } from "./reach";
import { secretsAddedBy } from "./secrets";

/** Takes away the findings that a baseline accepts. */
type Accept = (findings: DetailedFinding[], project: Project) => DetailedFinding[];

const OTHER_RULES = RULES.filter((rule) => !isAboutMissing(rule));

/** Neither side has the shell or what git ignores, so that every machine agrees. Examples stand in. */
function sidesOf(change: Change, options: CheckOptions): Sides<Projects> {
  const open = (fileSystem: FileSystem): Projects =>
    new Projects({ ...options, fileSystem, env: undefined, useExamples: true, isExact: true });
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

function reachedBy({ paths }: Change, sides: Sides<Projects>, isInScope: (path: string) => boolean): Reached {
  const { files, projectDirectory, envSet } = sides.after.options;
  if (paths.length === 0) return { before: [], after: [], around: [] };
  if (files?.length || projectDirectory || envSet !== undefined) return namedRun(sides);
  const reached = runsReached(paths, sides);
  const after = reached.after.filter(({ analysis, touched }) =>
    [analysis.resolution.directory, ...touched].some(isInScope),
  );
  return { ...reached, after, around: [...reached.around, ...reached.after] };
}

/** Whether a finding stands on an old line that could not be seen, since a run that has the file could not be read. */
function hiddenIn(earlier: readonly Project[], { folders }: Repository): (finding: DetailedFinding) => boolean {
  const hidden = new Set(
    earlier.flatMap(({ analysis, touched }) => (analysis.resolution.complete ? [] : [...touched])),
  );
  const linesOf = memoized((path: string) => new Set(folders.text(path).match(/\S(?:.*\S)?/g)));
  return ({ span }) => span !== undefined && hidden.has(span.file.path) && linesOf(span.file.path).has(lineAt(span));
}

function newFindings(reached: Reached, change: Change, sides: Sides<Projects>, accept: Accept): DetailedFinding[] {
  const history = new History(reached, sides, change.paths);
  const touched = new Set([...change.paths, ...reached.after.flatMap((project) => [...project.touched])]);
  const earlier = reached.before.filter((project) => composeFilesOf(project).some((path) => touched.has(path)));
  const [besideOld, besideNew] = [withSiblings(reached.before), withSiblings(reached.around)];
  const wasHidden = hiddenIn(earlier, sides.before.repository);
  const old = earlier.flatMap((project) =>
    findInEveryProfile(project, (one) => findIn(besideOld(one), { rules: OTHER_RULES })),
  );
  const now = reached.after.flatMap((project) => {
    const judge: FindOptions["judge"] = (observation, use) => judgeMissing(observation, use, project, history);
    const rules = [...RULES, { ...unsetVariable, find: () => keysLeftEmpty(project, history) }];
    const isExcused = (finding: DetailedFinding): boolean =>
      (project.analysis.resolution.complete && wasHidden(finding)) ||
      (isError(finding) && finding.span?.file.path === project.run.guessedEnvFile && history.isDoubtful(project));
    const found = findInEveryProfile(project, (one) => findIn(besideNew(one), { judge, rules }));
    return accept(
      found.filter((finding) => !isExcused(finding)),
      project,
    );
  });
  return newAmong(distinct(now), distinct(old));
}

/** The changed templates, and the changed scripts whose calls cannot all be followed. */
function passedOverAmong(paths: readonly string[], repository: Repository): PassedOver[] {
  const templates = paths.filter((path) => isYamlName(path) && repository.contentOf(path)?.isTemplate);
  const scripts = notFollowedIn(paths.flatMap(repository.scripts.at), repository);
  return [
    ...templates.map((path) => ({ path, cause: "template" as const })),
    ...scripts.map(({ path }) => ({ path, cause: "script" as const })),
  ];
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
  const reached = reachedBy(change, sides, isInScope);
  const projects = reached.after;
  refuseUnknownRules(projects);

  const baselines = new Baselines(repository, false);
  const accept: Accept = (found, project) => (options.baseline === false ? found : baselines.filter(found, project));
  const ofFiles = [
    ...secretsAddedBy(change.paths, projects, sides),
    ...commandsBroken(reached.plan?.scripts ?? [], sides),
  ];
  const all = [
    ...newFindings(reached, change, sides, accept),
    ...ofFiles.filter(({ span }) => span && isInScope(span.file.path)),
  ];
  // A fix is proved on the work tree, which this need not be.
  const findings = distinct(all).map((finding) => ({ ...finding, fix: undefined }));
  refuseGaps(change.base, change.before, workspace);
  if (change.after) refuseGaps("the index", change.after, workspace);

  const failing = new Set(findings.filter(isError).map(({ span }) => span?.file.path));
  const isSilentlyUnread = ({ analysis, touched }: Project): boolean =>
    !analysis.resolution.complete && ![...touched].some((path) => failing.has(path));
  const unreadable = new Set(projects.filter(isSilentlyUnread));
  const passedOver = passedOverAmong(change.paths.filter(isInScope), repository);
  const report = reportOn({ projects, unreadable, findings, passedOver, named: [], baselines }, workspace);
  return {
    ...report,
    baseline: { ...report.baseline, stale: [] },
    change: { base: change.base, files: change.paths.length },
  };
}
