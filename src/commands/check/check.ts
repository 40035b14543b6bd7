import { EMPTY_MODEL } from "../../model/load/project";
import { type Project, Projects } from "../../repository/projects";
import { readersOf } from "../../repository/readers";
import { noEnvSets } from "../../settings/env-sets";
import { isError } from "../../source/diagnostics/diagnostic";
import { UsageError, usageError } from "../../source/diagnostics/usage-error";
import { memoized } from "../../source/lazy";
import { Baselines } from "./baselines";
import { checkChange } from "./change/check-change";
import { type DetailedFinding, findIn, isUnreadable, refuseUnknownRules } from "./findings";
import { isMounted, lockedFinding } from "./locked-folders";
import type { CheckOptions } from "./options";
import { withProvedFixes } from "./proof";
import { type CheckReport, type CheckResult, distinct, publicResult, reportOn } from "./report";
import { Selection } from "./selection";
import { withSiblings } from "./siblings";
import { REASONS } from "./unchecked";

function refuseConflicts({ since, staged, strict, changed, assume, assumeFrom, useExamples }: CheckOptions): void {
  const gates = { "--since": since !== undefined, "--staged": staged, "--strict": strict };
  const excuses = { "--assume": assume?.length, "--assume-from": assumeFrom?.length, "--use-examples": useExamples };
  const [first, second] = Object.entries({ ...gates, ...(strict ? excuses : { "--changed": changed }) }).flatMap(
    ([flag, isOn]) => (isOn ? flag : []),
  );
  if (second && first && first in gates)
    throw usageError(`${first} cannot be combined with ${second}`, "Use one of them.");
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
  refuseConflicts(options);
  if (options.since !== undefined || options.staged) return checkChange(options);
  const resolver = new Projects(options);
  const { repository } = resolver;
  const { projects, selection } = select(options, resolver);
  refuseUnknownRules(projects);
  for (const project of projects) refuseIfEmpty(project);

  const beside = withSiblings(projects);
  const find = memoized((project: Project) => findIn(beside(project)));
  const baselines = new Baselines(repository, options.allEnvSets === true);
  const passedOver = selection.passedOver.filter(({ path, cause }) => cause !== "locked" || !isMounted(path, projects));
  const unreadable = new Set<Project>();
  const own = projects.flatMap((project, index) => {
    options.onProject?.(index, projects.length);
    const left =
      options.baseline === false || options.strict ? find(project) : baselines.filter(find(project), project);
    if (isUnreadable(project.analysis) && !left.some(isError)) unreadable.add(project);
    return left;
  });
  const all = distinct([...own, ...passedOver.flatMap((one) => lockedFinding(one, repository))]);
  const hasFixes = all.some(({ fix }) => fix);
  const findings = hasFixes ? withProvedFixes(all, affectedBy(all, projects, resolver, willFix), find) : all;

  return reportOn(
    { projects, unreadable, findings, passedOver, named: selection.named, baselines },
    repository.workspace,
  );
}

/** Finds what would break a deployment, and what is probably a mistake. Throws a `UsageError` if it cannot look. */
export const check = (options: CheckOptions): CheckResult => publicResult(checkInDetail(options));
