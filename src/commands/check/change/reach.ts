// Which runs a change can reach, on either side of it. No other run is resolved.

import { isYamlName } from "../../../repository/compose-content";
import { foldersOf } from "../../../repository/declarations";
import { Plan } from "../../../repository/plan";
import { composeFilesOf, identityOf, type Project, type Projects } from "../../../repository/projects";
import { extentAround, Readers } from "../../../repository/readers";
import type { Repository } from "../../../repository/repository";
import type { Run } from "../../../repository/run";
import { SETTINGS_FILE } from "../../../settings/settings";
import { dollarNamesIn } from "../../../source/provenance/name";

export interface Sides<Value> {
  readonly before: Value;
  readonly after: Value;
}

/** The names that a changed file declared, by itself or as a script's example, and declares no more. */
function namesLost(paths: readonly string[], { before, after }: Sides<Repository>): Set<string> {
  const changed = new Set(paths);
  const near = paths.filter((path) => !isYamlName(path)).map((path) => before.workspace.paths.dirname(path));
  const sources = new Set([...paths, ...[...new Set(near)].flatMap(before.scripts.filesNear)]);
  const lost = [...sources].flatMap((path) => {
    const old = before.declarations.inFile(path).filter(({ file }) => changed.has(path) || changed.has(file.path));
    const kept = new Set(old.length > 0 ? after.declarations.inFile(path).map(({ name }) => name) : []);
    return old.flatMap(({ name }) => (kept.has(name) ? [] : name));
  });
  return new Set(lost);
}

/** The folders whose runs a change reaches without their reading a changed file. */
function foldersReached(paths: readonly string[], sides: Sides<Repository>): Set<string> {
  const { folders, workspace } = sides.after;
  const folderOf = (path: string): string => workspace.paths.dirname(path);
  const governing = paths.filter((path) => [SETTINGS_FILE, ".gitignore"].includes(workspace.paths.basename(path)));
  const commands = [sides.before, sides.after]
    .flatMap(({ scripts }) => paths.flatMap(scripts.at))
    .flatMap(({ commands: all }) => all);
  const lost = namesLost(paths, sides);
  const usesLost = (path: string): boolean => dollarNamesIn(folders.text(path)).some(({ name }) => lost.has(name));
  return new Set([
    ...governing.flatMap((path) => folders.below(folderOf(path))),
    ...commands.flatMap(({ files, directory, unknown }) =>
      files.length > 0 ? files.map(folderOf) : unknown ? [] : (folders.projectAt(directory) ?? []),
    ),
    ...(lost.size > 0 ? sides.after.yamlFilesBelow(folders.root).filter(usesLost).map(folderOf) : []),
  ]);
}

/** Whether a file refers to things that it lacks, and the Compose files in its folder and above define all of them. */
function buildsOnOthers(path: string, repository: Repository): boolean {
  const above = repository.composeFilesIn(repository.folders.upwardFrom(repository.workspace.paths.dirname(path)));
  const defined = new Set(above.flatMap((other) => repository.contentOf(other)?.defines ?? []));
  const { lacks = [] } = repository.contentOf(path) ?? {};
  return lacks.length > 0 && lacks.every((name) => defined.has(name));
}

/**
 * A guess, or a default run, that held before. The change itself may make the plan drop it or take it for a fragment,
 * and that must not hide the fault. A new command or env set for the same file does replace it.
 */
function keptFrom(before: readonly Project[], after: readonly Project[], projects: Projects): Project[] {
  const { workspace, folders } = projects.repository;
  const [old, now] = [
    new Set(before.map(identityOf)),
    new Set(after.flatMap((one) => (one.run.set.fragment ? [] : identityOf(one)))),
  ];
  const isExact = ({ run }: Project): boolean => run.origin === "script" || run.origin === "settings";
  const named = new Set(after.flatMap((one) => (isExact(one) && !old.has(identityOf(one)) ? [...one.touched] : [])));
  const wholeGuesses = new Set(after.flatMap(({ run }) => (run.set.fragment || run.guessedEnvFile ? [] : run.subject)));
  const parts = new Set(after.flatMap((one) => composeFilesOf(one, ["include", "extends"])));
  return before.flatMap((project) => {
    const { origin, subject, folder, set, guessedEnvFile } = project.run;
    const own = origin === "default" ? folders.mainFile(folder) : subject;
    const isThere = own && [own, ...set.files].every((path) => workspace.kind(path) === "file");
    if (!isThere || set.fragment || now.has(identityOf(project)) || named.has(own) || parts.has(own)) return [];
    const lostItsPair = guessedEnvFile !== undefined && workspace.kind(guessedEnvFile) === "file";
    const isGuessedAnew = origin === "guess" && (wholeGuesses.has(own) || buildsOnOthers(own, projects.repository));
    const again = isGuessedAnew && !lostItsPair ? undefined : projects.open(project.run);
    return again && !now.has(identityOf(again)) ? again : [];
  });
}

export interface Reached extends Sides<readonly Project[]> {
  /** The other runs that were resolved on the way, as they are now. */
  readonly around: readonly Project[];
  readonly plan?: Plan;
}

export function runsReached(paths: readonly string[], sides: Sides<Projects>): Reached {
  const { workspace, folders } = sides.after.repository;
  const reached = foldersReached(paths, { before: sides.before.repository, after: sides.after.repository });
  const extent = extentAround(paths, sides.after.repository, [...reached]);
  const plan = new Plan(sides.after, extent);
  const readers = new Readers(plan);
  // A submodule, or a link to a folder, is one path to git.
  const changedFolders = paths.filter((path) => workspace.kind(path) === "folder");
  const reading = new Set(paths.flatMap((path) => readers.among(plan.runs, path)));
  const isReached = (run: Run): boolean => {
    const project = sides.after.open(run);
    const own = [
      project.analysis.resolution.directory,
      ...composeFilesOf(project).map((path) => workspace.paths.dirname(path)),
    ];
    return (
      reading.has(run) ||
      own.some((folder) => reached.has(folder)) ||
      changedFolders.some((folder) => [...project.touched].some((path) => workspace.paths.contains(folder, path)))
    );
  };
  const after = plan.runs.filter(isReached).map(sides.after.open);

  const homes = [...paths.map((path) => workspace.paths.dirname(path)), ...reached];
  const earlier = new Set([...homes.flatMap(folders.upwardFrom), ...after.flatMap(foldersOf)]);
  const scripts = (): string[] => [...new Set([...extent.scripts(), ...paths])];
  const before = new Plan(sides.before, {
    root: extent.root,
    folders: [...earlier].sort(),
    covers: (folder) => earlier.has(folder),
    scripts,
  }).runs.map(sides.before.open);
  const around = plan.runs.map(sides.after.open);
  return { before, after: [...after, ...keptFrom(before, around, sides.after)], around, plan };
}
