// Pairs the runs of two trees, for `--recursive`.

import { STANDARD_INPUT } from "../../loader/compose-files";
import { planBelow } from "../../repository/plan";
import { composeFilesOf, identityOf } from "../../repository/projects";
import { type Run, withSet } from "../../repository/run";
import { groupBy } from "../../source/groups";
import { stringAt } from "../../source/provenance/tree";
import { encodeUtf8 } from "../../source/text/encoding";
import type { ProjectDiff, SideName } from "./result";
import { both, opposite, type Pair, SIDE_NAMES, type Side } from "./side";
import type { Tree } from "./trees";

export interface RunPair {
  /** As the right tree has it, or would. */
  readonly run: Run;
  readonly status: ProjectDiff["status"];
  readonly sides: Pair<Side>;
}

/** A run of one folder, as it would be in another. */
function moved(run: Run, from: Tree, to: Tree): Run {
  if (from.folder === to.folder) return run;
  const { paths } = to.projects.repository.workspace;
  const move = (path: string): string =>
    paths.contains(from.folder, path) ? paths.join(to.folder, paths.relative(from.folder, path)) : path;
  const { files, envFiles, directory, projectDirectory } = run.set;
  return withSet(
    { ...run, folder: move(run.folder), subject: run.subject && move(run.subject) },
    {
      files: files.map(move),
      envFiles: envFiles.map(move),
      directory: directory && move(directory),
      projectDirectory: projectDirectory && move(projectDirectory),
    },
  );
}

/** The runs of a tree that every clone has. */
function runsOf({ folder, projects }: Tree): Run[] {
  const isLocal = (run: Run): boolean => {
    const file = run.subject ?? composeFilesOf(projects.open(run))[0];
    return run.name === undefined && file !== undefined && projects.repository.ignored.includes(file);
  };
  return planBelow(folder, projects).runs.filter((run) => !isLocal(run));
}

/** A run in a tree, and whether that has all of it. It is undefined where none of its Compose files is. */
function openIn(tree: Tree, run: Run, other: Tree): { side: Side | undefined; isWhole: boolean } {
  const { folders, workspace } = tree.projects.repository;
  const set =
    run.name === undefined ? undefined : tree.projects.envSetsAt(run.folder).find(({ name }) => name === run.name);
  const { files, envFiles, directory = run.folder } = (set ?? run).set;
  const present = files.filter((path) => workspace.kind(path) === "file");
  if (files.length > 0 && present.length === 0) return { side: undefined, isWhole: false };
  // An env file that git does not track is missing from no revision: it is taken from the work tree.
  const theirs = moved(run, tree, other).set.envFiles;
  const isNew = (path: string, index: number): boolean =>
    workspace.kind(path) === "missing" &&
    other.projects.repository.workspace.kind(theirs[index] ?? path) === "file" &&
    tree.tracks(path);
  const kept = envFiles.filter((path, index) => !isNew(path, index));
  const isWhole =
    set !== undefined || (run.name === undefined && present.length + kept.length === files.length + envFiles.length);
  const part: Run = { origin: "guess", folder: directory, set: { ...run.set, files: present, envFiles: kept } };
  const side = tree.open(set ?? (isWhole ? run : part));
  // Where a folder has no Compose file, Compose would take that of a folder above.
  const isFound = files.length > 0 || set !== undefined || folders.mainFile(directory) || side.analysis.hasNamedFiles;
  return { side: isFound && composeFilesOf(side.project).length > 0 ? side : undefined, isWhole };
}

/** What a project is compared with where there is none: itself, without its services. */
function emptied({ project, resolution, kind }: Side): Side {
  const empty = project.reopen({
    files: [STANDARD_INPUT],
    stdin: encodeUtf8("services: {}"),
    projectDirectory: resolution.directory,
    projectName: stringAt(resolution.model, "name"),
  });
  return { kind, project: empty, analysis: empty.analysis, resolution: empty.analysis.resolution, fromWorkTree: [] };
}

function pairOf(run: Run, trees: Pair<Tree>): RunPair[] {
  const opened = both((side) => openIn(trees[side], moved(run, trees.right, trees[side]), trees[opposite(side)]));
  const present = opened.right.side ?? opened.left.side;
  if (!present) return [];
  const lacks = (side: SideName): boolean => !opened[side].side || !opened[side].isWhole;
  const status = lacks("right") ? "removed" : lacks("left") ? "added" : "changed";
  return [{ run, status, sides: both((side) => opened[side].side ?? { ...emptied(present), kind: trees[side].kind }) }];
}

/** Every run that either tree has, opened in both. Runs that come to the same files are one, unless they have names. */
export function pairRuns(trees: Pair<Tree>): RunPair[] {
  const runs = [...runsOf(trees.right), ...runsOf(trees.left).map((run) => moved(run, trees.left, trees.right))];
  const distinct = groupBy(runs, ({ folder, name, set }) =>
    JSON.stringify([folder, name ?? [set.files, set.envFiles]]),
  );
  const pairs = [...distinct.values()].flatMap(([first]) => (first ? pairOf(first, trees) : []));
  const alike = groupBy(pairs, ({ sides }) => SIDE_NAMES.map((side) => identityOf(sides[side].project)).join());
  return [...alike.values()].flatMap((same) => {
    const named = same.filter(({ run }) => run.name !== undefined);
    return named.length > 0 ? named : same.slice(0, 1);
  });
}
