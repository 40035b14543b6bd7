// The runs against which an edit is proved.

import { servicesOf } from "../../model/finish/workloads";
import { composeFilesOf, type Project, Projects } from "../../repository/projects";
import { readersOf } from "../../repository/readers";
import { withSet } from "../../repository/run";
import type { ConfiguredOptions } from "../../settings/env-sets";
import { borrowing, type FileSystem } from "../../source/files/file-system";
import type { Revision } from "../../source/files/revision";

/** The run that the flags name. Like all of these, it is as Compose sees it here: nothing is assumed. */
export function namedRun(options: ConfiguredOptions): Project {
  const projects = new Projects({ ...options, assumesNothing: true });
  return projects.open(projects.defaultRun(options.cwd));
}

const reads = ({ analysis: { resolution, inactiveEnvFiles, workspace } }: Project, path: string): boolean =>
  [...resolution.files, ...inactiveEnvFiles.files].some(
    (file) => file.definitions && workspace.realPath(file.path) === workspace.realPath(path),
  );

/** Every run that reads an env file. */
export function runsReading(path: string, named: Project, options: ConfiguredOptions): Project[] {
  const { fileSystem, cwd, platform, env, home, composeVersion } = options;
  const projects = new Projects({ fileSystem, cwd, platform, env, home, composeVersion, assumesNothing: true });
  // That the file lies over `.env` is no more than a guess, and the keys that it lacks are what led to it.
  const planned = readersOf([path], projects)
    .all(path)
    .map((run) => (run.guessedEnvFile === path ? withSet(run, { envFiles: [path] }) : run));
  const runs = [named, ...planned.map(projects.open)].filter((run) => reads(run, path));
  const withFiles = runs.filter((run) => composeFilesOf(run).length > 0);
  return withFiles.length > 0 ? withFiles : runs;
}

/** A run, and the same as it may be started another day: with every profile, or from a shell that lacks the new keys. */
export function variantsOf(run: Project, keys: readonly string[], env: ConfiguredOptions["env"]): Project[] {
  const { services, resolution } = run.analysis;
  const others = Object.entries(env ?? {}).filter(([name]) => !keys.includes(name));
  const isShadowed = others.length < Object.keys(env ?? {}).length;
  const hasInactive = services.size < servicesOf(resolution.allProfilesModel).size;
  const runs = isShadowed ? [run, run.reopen({ env: Object.fromEntries(others) })] : [run];
  return hasInactive ? runs.flatMap((one) => [one, one.reopen({ profiles: ["*"] })]) : runs;
}

/** The files as the server had them at a revision: the env file as it is now, and so all that git does not track. */
export function checkedOut(revision: Revision, workTree: FileSystem, envFile: string): FileSystem {
  const isLocal = (path: string): boolean =>
    path === envFile || (revision.kind(path) === "missing" && workTree.kind(path) === "file" && !revision.tracks(path));
  return borrowing(revision, workTree, isLocal);
}
