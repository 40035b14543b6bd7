// Comparisons of many runs at once: every env set, or every project below a folder.

import type { Viewpoint } from "../../analysis/message";
import { servicesOf } from "../../model/finish/workloads";
import { configure, noEnvSets } from "../../settings/env-sets";
import { usageError } from "../../source/diagnostics/usage-error";
import { Workspace } from "../../source/files/workspace";
import { nodeAt } from "../../source/provenance/tree";
import { parsePath } from "../../source/provenance/tree-path";
import { byBytes } from "../../source/provenance/values";
import { compareSides, type DiffOptions, namesOf } from "./diff";
import { areRefusedAlike, type Diff, hasDifferences, type ProjectDiff, type RepositoryDiff } from "./result";
import { pairRuns, type RunPair } from "./runs";
import { both, type Pair, projectPath, SIDE_NAMES, type Side } from "./side";
import { openTrees, type Tree } from "./trees";
import { viewOf } from "./viewpoint";

/** What the settings take on trust holds here too, since this is run where `check` is. */
function treesFor({ left, right, set, ...options }: DiffOptions): Pair<Tree> {
  const [first, second] = openTrees([left, right], { ...options, assume: options.assume ?? [] }, set) as [Tree, Tree];
  return { left: first, right: second };
}

const everySide = (pairs: readonly { readonly sides: Pair<Side> }[]): Side[] =>
  pairs.flatMap(({ sides }) => [sides.left, sides.right]);

/** Compares the sides in each env set of the settings. */
export function diffEnvSets(options: DiffOptions): { name: string; diff: Diff }[] {
  const { envSets } = configure(options).settings;
  if (envSets.size === 0) throw noEnvSets();
  const pairs = Array.from(envSets.keys(), (name) => {
    const trees = treesFor({ ...options, envSet: name });
    return { name, sides: both((side) => trees[side].open()) };
  });
  const view = viewOf(everySide(pairs), options);
  const also = Object.keys(options.set ?? {});
  return pairs.map(({ name, sides }) => ({ name, diff: compareSides(namesOf(options), sides, view, options, also) }));
}

/** Whether the sides read other files, or other texts in them. */
function isTouched(sides: Pair<Side>): boolean {
  const { left, right } = both((side) => {
    const { resolution, analysis } = sides[side];
    const sources = [...resolution.files, ...analysis.inactiveEnvFiles.files].flatMap(({ source }) => source ?? []);
    return JSON.stringify(sources.map(({ path, text }) => [projectPath(sides[side], path), text]));
  });
  return left !== right;
}

const hasInactiveServices = ({ analysis, resolution }: Side): boolean =>
  analysis.services.size < servicesOf(resolution.allProfilesModel).size;

/** A review misses no service for its profile, unless the flags or the env set choose the profiles. */
function compareInAllProfiles({ run, sides }: RunPair, trees: Pair<Tree>, view: Viewpoint, options: DiffOptions): Diff {
  const compare = (pair: Pair<Side>): Diff =>
    compareSides(namesOf(options), pair, view, options, Object.keys(options.set ?? {}));
  const diff = compare(sides);
  const areChosen = options.profiles?.length || (run.name !== undefined && run.set.profiles.length > 0);
  if (areChosen || !SIDE_NAMES.some((side) => hasInactiveServices(sides[side]))) return diff;
  const all = compare(
    both((side) =>
      hasInactiveServices(sides[side])
        ? trees[side].sideOf(sides[side].project.reopen({ profiles: ["*"], consistency: false }))
        : sides[side],
    ),
  );
  const isInactive = ({ section }: { section: string }): boolean =>
    SIDE_NAMES.every((side) => !nodeAt(sides[side].resolution.model, parsePath(section) ?? []));
  return {
    ...diff,
    changes: [...diff.changes, ...all.changes.filter(isInactive)],
    images: [...diff.images, ...all.images.filter(isInactive)],
    needs: all.needs,
    notes: all.notes,
  };
}

function nameOf(
  { run: { name, folder, set }, sides }: RunPair,
  workspace: Workspace,
): Pick<ProjectDiff, "name" | "directory"> {
  const directory = workspace.show(sides.right.resolution.directory);
  const files = [...(set.files.length > 0 ? set.files : [folder]), ...set.envFiles].map((path) => workspace.show(path));
  return { name: name ?? files.join(" + "), directory };
}

/** Compares every project below a folder, also those that only one side has. */
export function diffRepository(options: DiffOptions): RepositoryDiff {
  const trees = treesFor(options);
  if (SIDE_NAMES.some((side) => trees[side].kind !== "git" && trees[side].kind !== "folder"))
    throw usageError(
      "--recursive compares revisions or folders",
      "For env files or env sets, run it in their project.",
    );
  if (options.files?.length || options.envSet !== undefined || options.projectDirectory || options.services?.length)
    throw usageError("--recursive finds the projects by itself", "Leave out the flags that choose one, or a service.");
  const pairs = pairRuns(trees);
  if (pairs.length === 0)
    throw usageError("neither side has a Compose file in this folder or below it", "Run it in the repository's root.");
  const view = viewOf(everySide(pairs), options);
  const workspace = new Workspace(options);
  const all = pairs
    .map((pair) => {
      const diff = compareInAllProfiles(pair, trees, view, options);
      // What Compose refuses on both sides alike, in files that nobody changed, is no matter for this review.
      const isChanged = hasDifferences(diff, isTouched(pair.sides) || !areRefusedAlike(diff));
      return { project: { ...nameOf(pair, workspace), status: pair.status, diff }, isChanged };
    })
    .sort(({ project: a }, { project: b }) => byBytes(a.directory, b.directory));
  return {
    projects: all.flatMap(({ project, isChanged }) => (isChanged ? project : [])),
    unchanged: all.flatMap(({ project, isChanged }) => (isChanged ? [] : project.name)),
  };
}
