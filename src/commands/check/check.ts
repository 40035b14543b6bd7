import { compareVersions } from "../../loader/versions";
import { EMPTY_MODEL } from "../../model/load/project";
import type { Project, TargetOptions } from "../../repository/projects";
import { composeFilesOf, Projects } from "../../repository/projects";
import { readersOf } from "../../repository/readers";
import type { Run } from "../../repository/run";
import { noEnvSets } from "../../settings/env-sets";
import type { Settings } from "../../settings/settings";
import { settingsError } from "../../settings/settings";
import { isError } from "../../source/diagnostics/diagnostic";
import type { Place } from "../../source/diagnostics/place";
import { placeOf } from "../../source/diagnostics/place";
import { UsageError, usageError } from "../../source/diagnostics/usage-error";
import { groupBy } from "../../source/groups";
import { memoized } from "../../source/lazy";
import { keySpan, nodeAt } from "../../source/provenance/tree";
import { byBytes } from "../../source/provenance/values";
import { didYouMean } from "../../source/text/similar";
import type { StaleEntry } from "./baselines";
import { Baselines } from "./baselines";
import type { DetailedFinding, Finding } from "./findings";
import { findIn, identityOf, isUnreadable, withoutDetails } from "./findings";
import { isMounted, lockedFinding } from "./locked-folders";
import { withProvedFixes } from "./proof";
import { RULES } from "./rules";
import { Selection } from "./selection";
import { withSiblings } from "./siblings";
import { assumedIn, type PassedOver, REASONS, type StandIn, standInsOf } from "./unchecked";
export interface CheckOptions extends TargetOptions {
  /** Folders or changed files, whose projects are checked. By default, the project that the other options name. */
  readonly paths?: readonly string[] | undefined;
  /** As `--recursive`: every project below the folders. */
  readonly recursive?: boolean | undefined;
  /** As `--all-env-sets`: each env set of `.composenv.yaml`. */
  readonly allEnvSets?: boolean | undefined;
  /** As `--changed`: `paths` are those of a commit. There may be none, and they may be gone. */
  readonly changed?: boolean | undefined;
  /** False is as `--no-baseline`. */
  readonly baseline?: boolean | undefined;
  /** @internal Of the projects that are found, only those whose runs pass this test. */
  readonly only?: ((run: Run) => boolean) | undefined;
  /** @internal Called before each project's rules are run. */
  readonly onProject?: ((done: number, total: number) => void) | undefined;
}

/** A file, or a folder, that was not checked. */
export interface Unchecked {
  readonly file: string;
  readonly reason: string;
}

export interface CheckResult {
  /** By file, line and column. */
  readonly findings: readonly Finding[];
  /** How many projects were checked. Each env set counts as one. */
  readonly projects: number;
  /** Env files among `paths` that no project and no env set reads, and such files that were deleted. */
  readonly unread: readonly string[];
  /** The Compose files that were read, and the files among `paths` that a project reads. */
  readonly checked: readonly string[];
  readonly unchecked: readonly Unchecked[];
  /** The examples that were read in the place of absent env files. */
  readonly standIns: readonly StandIn[];
  /** The variables that are used, and count as set only because a flag or the settings say so. */
  readonly assumed: readonly string[];
  /** The oldest release of Compose that takes every project, and what needs it. Null if any from 2.17 on does. */
  readonly oldestCompose: (Place & { readonly version: string; readonly reason: string }) | null;
  /** How many findings a baseline accepted, and its entries that no finding matches any more. */
  readonly baseline: { readonly accepted: number; readonly stale: readonly StaleEntry[] };
}

/** A result with what the front ends need. */
export interface CheckReport extends CheckResult {
  readonly findings: readonly DetailedFinding[];
  readonly unchecked: readonly (Unchecked & Pick<PassedOver, "cause">)[];
  /** How many of the projects are env sets. */
  readonly envSets: number;
  readonly baselines: Baselines;
}

function select(options: CheckOptions, resolver: Projects): { projects: Project[]; selection: Selection } {
  const { paths = [], recursive = false, allEnvSets = false, changed = false } = options;
  const { workspace } = resolver.repository;
  const searches = paths.length > 0 || recursive || changed;
  if (searches && (options.files?.length || options.projectDirectory)) {
    throw usageError(
      "paths cannot be combined with -f or --project-directory",
      "Name the project in one way or the other.",
    );
  }
  if (allEnvSets && options.envSet !== undefined)
    throw usageError("--all-env-sets cannot be combined with --env-set", "Use one of them.");
  const named = (paths.length > 0 || changed ? paths : ["."]).map((path) => workspace.absolute(path));
  const selection = new Selection(resolver, named, options);
  const runs = searches ? selection.runs : selection.inFolder(options.cwd);
  if (allEnvSets && !searches && runs.every(({ name }) => name === undefined)) throw noEnvSets();
  const isEmpty =
    recursive && !changed && runs.length === 0 && !selection.passedOver.some(({ cause }) => cause === "locked");
  if (isEmpty && named.every((path) => workspace.kind(path) === "folder")) {
    const left = selection.passedOver
      .slice(0, 3)
      .map(({ path, cause }) => `${workspace.show(path)} is not checked: ${REASONS[cause]}.`);
    throw usageError(
      "no Compose project was found",
      left.join(" ") || "Run this in a folder that has Compose files below it.",
    );
  }
  const chosen = options.only ? runs.filter(options.only) : runs;
  return { projects: [...new Set(chosen.map(resolver.open))], selection };
}

/** Where there is no Compose file to be found at all, there is nothing to check. */
function refuseIfEmpty({ analysis: { resolution, hasNamedFiles } }: Project): void {
  const isSearch = !hasNamedFiles && resolution.model === EMPTY_MODEL;
  const nothing = isSearch ? resolution.problems.filter(({ rule }) => rule === "compose-file-missing") : [];
  const below = "To check the projects in the folders below, add --recursive.";
  if (nothing.length > 0)
    throw new UsageError(nothing.map((problem) => ({ ...problem, help: `${problem.help} ${below}` })));
}

function refuseUnknownRules({ rules, root }: Settings): void {
  const names = RULES.map(({ name }) => name);
  const problems = [...rules.keys()]
    .filter((name) => !names.includes(name))
    .map((name) => {
      const node = nodeAt(root, ["rules", name]);
      const help = `${didYouMean(name, names)}"composenv check --list-rules" lists them.`;
      return settingsError(`there is no rule named ${name}`, help, node && keySpan(node, name));
    });
  if (problems.length > 0) throw new UsageError(problems);
}

/** What is found again in another project or env set, or for another service, is one finding. */
function distinct(findings: readonly DetailedFinding[]): DetailedFinding[] {
  return [...groupBy(findings, identityOf).values()].flatMap((same) =>
    same.slice(0, 1).map((first) => ({ ...first, envSets: [...new Set(same.flatMap(({ envSets }) => envSets))] })),
  );
}

const byPlace = (a: Finding, b: Finding): number =>
  byBytes(a.file ?? "", b.file ?? "") || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);

function oldestCompose(projects: readonly Project[]): CheckResult["oldestCompose"] {
  const needs = projects.flatMap(({ analysis }) =>
    analysis.versionNeeds
      .filter(({ reference }) => !reference)
      .slice(0, 1)
      .map((need) => ({ ...need, analysis })),
  );
  const [newest] = needs.sort((a, b) => compareVersions(b.since, a.since));
  return newest
    ? { version: newest.since, reason: newest.what, ...placeOf(newest.span, newest.analysis.workspace) }
    : null;
}

/** The projects in which a fix must hold: those that were checked, and every other that reads a file that it edits. */
function affectedBy(
  findings: readonly DetailedFinding[],
  checked: readonly Project[],
  projects: Projects,
  isThorough: boolean,
): Set<Project> {
  const { folders, workspace } = projects.repository;
  const edited = [...new Set(findings.flatMap(({ fix }) => fix?.edits.map(({ file }) => file.path) ?? []))];
  const homes = edited.map((path) => workspace.paths.dirname(path));
  const beside = homes.flatMap((home) => [
    ...(folders.isProject(home) ? [projects.defaultRun(home)] : []),
    ...projects.envSetsAt(home),
  ]);
  const real = isThorough ? edited.map((path) => workspace.realPath(path)) : [];
  const readers = isThorough ? readersOf(real, projects) : undefined;
  const distant = real.flatMap((path) => readers?.all(path) ?? []).filter(({ origin }) => origin !== "guess");
  return new Set([...checked, ...[...beside, ...distant].map(projects.open)]);
}

/** `willFix` has the whole repository searched for other readers of the files that a fix edits. */
export function checkInDetail(options: CheckOptions, willFix = false): CheckReport {
  const resolver = new Projects(options);
  const { repository } = resolver;
  const { projects, selection } = select(options, resolver);
  for (const settings of new Set(projects.map(({ analysis }) => analysis.settings))) refuseUnknownRules(settings);
  for (const project of projects) refuseIfEmpty(project);

  const beside = withSiblings(projects);
  const find = memoized((project: Project) => findIn(beside(project)));
  const baselines = new Baselines(repository, options.allEnvSets === true);
  const passedOver = selection.passedOver.filter(({ path, cause }) => cause !== "locked" || !isMounted(path, projects));
  const unreadable = new Set<Project>();
  const own = projects.flatMap((project, index) => {
    options.onProject?.(index, projects.length);
    const left = options.baseline === false ? find(project) : baselines.filter(find(project), project);
    if (isUnreadable(project.analysis) && !left.some(isError)) unreadable.add(project);
    return left;
  });
  const all = distinct([...own, ...passedOver.flatMap((one) => lockedFinding(one, repository))]).sort(byPlace);
  const hasFixes = all.some(({ fix }) => fix);
  const findings = hasFixes ? withProvedFixes(all, affectedBy(all, projects, resolver, willFix), find) : all;

  const show = (path: string): string => repository.workspace.show(path);
  const read = projects.flatMap((project) => (unreadable.has(project) ? [] : composeFilesOf(project)));
  const blind = [...unreadable].flatMap((project) => composeFilesOf(project, ["compose"]).slice(-1));
  const checked = new Set([...read, ...selection.named.filter((path) => !blind.includes(path))]);
  const left = [...unreadable]
    .flatMap((project) => composeFilesOf(project))
    .map((path) => ({ path, cause: "accepted" as const }));
  const unchecked = [...new Map([...passedOver, ...left].map(({ path, cause }) => [path, cause]))]
    .filter(([path]) => !checked.has(path) || blind.includes(path))
    .map(([path, cause]) => ({ file: show(path), reason: REASONS[cause], cause }));
  return {
    findings,
    projects: projects.length,
    unread: unchecked.flatMap(({ file, cause }) => (cause === "unread" || cause === "deleted" ? file : [])),
    checked: [...checked].map(show).sort(byBytes),
    unchecked,
    standIns: standInsOf(projects),
    assumed: assumedIn(projects),
    oldestCompose: oldestCompose(projects),
    baseline: { accepted: baselines.accepted.size, stale: baselines.stale() },
    envSets: projects.filter(({ run }) => run.name !== undefined).length,
    baselines,
  };
}

export function publicResult({ findings, unchecked, envSets, baselines, ...rest }: CheckReport): CheckResult {
  return {
    findings: findings.map(withoutDetails),
    ...rest,
    unchecked: unchecked.map(({ file, reason }) => ({ file, reason })),
  };
}

/** Finds what would break a deployment, and what is probably a mistake. Throws a `UsageError` if it cannot look. */
export const check = (options: CheckOptions): CheckResult => publicResult(checkInDetail(options));
