// The result of a check, from the projects that were looked at and what was found in them.

import { compareVersions } from "../../loader/versions";
import { composeFilesOf, type Project } from "../../repository/projects";
import type { Place } from "../../source/diagnostics/place";
import { placeOf } from "../../source/diagnostics/place";
import type { Workspace } from "../../source/files/workspace";
import { groupBy } from "../../source/groups";
import { byBytes } from "../../source/provenance/values";
import type { Baselines, StaleEntry } from "./baselines";
import { type DetailedFinding, type Finding, identityOf, withoutDetails } from "./findings";
import { assumedIn, type PassedOver, REASONS, type StandIn, standInsOf } from "./unchecked";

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
  /** With `since` or `staged`: the earlier state, and how many files differ from it. */
  readonly change?: { readonly base: string; readonly files: number } | undefined;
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

/** What is found again in another project or env set, or for another service, is one finding. */
export function distinct(findings: readonly DetailedFinding[]): DetailedFinding[] {
  return [...groupBy(findings, identityOf).values()]
    .flatMap((same) =>
      same.slice(0, 1).map((first) => ({ ...first, envSets: [...new Set(same.flatMap(({ envSets }) => envSets))] })),
    )
    .sort(byPlace);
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

export interface Outcome {
  readonly projects: readonly Project[];
  /** The projects that could not be read, and that no error says so of. */
  readonly unreadable: ReadonlySet<Project>;
  readonly findings: readonly DetailedFinding[];
  readonly passedOver: readonly PassedOver[];
  /** Other files that count as checked. */
  readonly named: readonly string[];
  readonly baselines: Baselines;
}

export function reportOn(
  { projects, unreadable, findings, passedOver, named, baselines }: Outcome,
  workspace: Workspace,
): CheckReport {
  const read = projects.flatMap((project) => (unreadable.has(project) ? [] : composeFilesOf(project)));
  // Another run may read the same files, so the last of them stands for the run itself.
  const unread = new Set([...unreadable].flatMap((project) => composeFilesOf(project, ["compose"]).slice(-1)));
  const checked = new Set([...read, ...named.filter((path) => !unread.has(path))]);
  const left = [...unreadable]
    .flatMap((project) => composeFilesOf(project))
    .map((path) => ({ path, cause: "accepted" as const }));
  const unchecked = [...new Map([...passedOver, ...left].map(({ path, cause }) => [path, cause]))]
    .filter(([path]) => !checked.has(path) || unread.has(path))
    .map(([path, cause]) => ({ file: workspace.show(path), reason: REASONS[cause], cause }));
  return {
    findings,
    projects: projects.length,
    unread: unchecked.flatMap(({ file, cause }) => (cause === "unread" || cause === "deleted" ? file : [])),
    checked: Array.from(checked, (path) => workspace.show(path)).sort(byBytes),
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
