// Which runs read a file. Only the folders whose runs may do so are planned.

import { dockerfilePath } from "../dockerfile/service";
import { isEnvFileName, isExampleName, stemOf } from "../loader/examples";
import { workloadsOf } from "../model/finish/workloads";
import type { Workspace } from "../source/files/workspace";
import { groupBy } from "../source/groups";
import { memoized } from "../source/lazy";
import { child, itemsOf, stringAt } from "../source/provenance/tree";
import { isYamlName } from "./compose-content";
import { type Extent, Plan } from "./plan";
import type { Project, Projects } from "./projects";
import type { Repository } from "./repository";
import { isFileGuess, type Run } from "./run";

const LEADS_OUT = /\.\.[\\/]|\.\.["']?\s*$|^include:|\bextends:|COMPOSE_FILE/m;

/** Whether the runs of a folder may read files outside it, by a path or through a link. */
function leadsOut(folder: string, { folders }: Repository): boolean {
  const texts = folders.files(folder, (name) => name === ".env" || isYamlName(name)).map((path) => folders.text(path));
  return texts.some((text) => LEADS_OUT.test(text) && /^[ {]*["']?(?:services|include)\b|COMPOSE_FILE/m.test(text));
}

/** Whether a folder may have a Compose file that takes its base or its variables from above. */
function borrows(folder: string, { folders }: Repository): boolean {
  const main = folders.mainFile(folder);
  if (main) return !/\b(?:image|build):/.test(folders.text(main));
  return folders.files(folder, isYamlName).some((path) => /^services:/m.test(folders.text(path)));
}

/** The folders and the scripts whose runs may read some files. Those of the folders in `more` are among them. */
export function extentAround(files: readonly string[], repository: Repository, more: readonly string[] = []): Extent {
  const { folders, scripts, settings, workspace } = repository;
  const { paths } = workspace;
  const homes = new Set(files.map((path) => paths.dirname(path)));
  const lenders = new Set(
    files.filter((path) => isYamlName(path) || isEnvFileName(paths.basename(path))).map((path) => paths.dirname(path)),
  );
  const isAssumedFrom = files.some((path) =>
    [paths.dirname(path), workspace.host.cwd].some((one) => settings.at(one).assumeFrom.includes(path)),
  );
  const all = folders.below(folders.root);
  const withLinks = all.filter((folder) => folders.entries(folder).some(({ kind }) => kind === "link"));
  const isBelow = (folder: string, outer: ReadonlySet<string>): boolean =>
    folders.upwardFrom(folder).some((one) => outer.has(one));
  const chosen = new Set([
    ...[...homes, ...withLinks, ...more].flatMap((folder) => [
      ...folders.upwardFrom(folder),
      folders.projectAt(folder) ?? folder,
    ]),
    ...all.filter(
      (folder) =>
        isAssumedFrom || leadsOut(folder, repository) || (isBelow(folder, lenders) && borrows(folder, repository)),
    ),
  ]);
  // A script further away must name the folder to get there.
  const names = [...homes].map((folder) => paths.basename(folder));
  const namesOne = (path: string): boolean => names.some((name) => scripts.open(path)?.file.text.includes(name));
  const distant = (folder: string): string[] =>
    scripts.filesIn(folder).filter((path) => isBelow(folder, homes) || namesOne(path));
  return {
    root: folders.root,
    folders: [...chosen].sort(),
    covers: (folder) => chosen.has(folder),
    scripts: () => [...new Set([...[...chosen].flatMap(scripts.filesNear), ...all.flatMap(distant)])],
  };
}

/** An env file and its examples have the same key. */
function exampleKey(path: string, { paths }: Workspace): string {
  return `${paths.dirname(path)}\0${stemOf(paths.basename(path))}`;
}

/** Every file whose change can change what is said of a project, in any profile, and where its links lead. */
function filesOf({ analysis, touched }: Project): string[] {
  const { resolution, workspace } = analysis;
  const named = workloadsOf(resolution.allProfilesModel).flatMap(([, service]) => [
    ...itemsOf(child(service, "env_file")).map((entry) => stringAt(entry, "path")),
    dockerfilePath(child(service, "build"), workspace),
  ]);
  const passedOver = new Set(
    resolution.files.flatMap(({ source, definitions, path }) => (source || definitions ? [] : path)),
  );
  const paths = [...touched].filter((path) => !passedOver.has(path)).concat(named.flatMap((path) => path ?? []));
  const examples = resolution.files.flatMap(({ path, definitions }) =>
    definitions ? exampleKey(path, workspace) : [],
  );
  return [...new Set([...paths, ...paths.map((path) => workspace.realPath(path)), ...examples])];
}

/** Tells which runs of a plan read a file, also one that is gone. The example of an env file counts as read with it. */
export class Readers {
  private readonly index = memoized((runs: readonly Run[]) => {
    const pairs = runs.flatMap((run) => filesOf(this.plan.projects.open(run)).map((path) => ({ path, run })));
    return groupBy(pairs, ({ path }) => path);
  });

  constructor(readonly plan: Plan) {}

  /** Those of some runs that read a file. */
  among(runs: readonly Run[], path: string): Run[] {
    const { workspace } = this.plan.projects.repository;
    const keys = [path, ...(isExampleName(workspace.paths.basename(path)) ? [exampleKey(path, workspace)] : [])];
    return [...new Set(keys.flatMap((key) => this.index(runs).get(key) ?? []).map(({ run }) => run))];
  }

  /** Every run that reads a file, guessed ones too. A default run counts even where others take its place. */
  all(path: string): Run[] {
    const { runs, allDefaults } = this.plan;
    return [...this.among(runs, path).filter(({ origin }) => origin !== "default"), ...this.among(allDefaults, path)];
  }

  /** The runs that a file is checked in: env sets and default runs, else those of scripts, else its own guess. */
  chosen(path: string): Run[] {
    const { plan } = this;
    const sets = this.among(plan.envSets, path);
    const defaults = plan.defaultsBeside(sets, this.among(plan.allDefaults, path));
    const known = [...sets, ...defaults.filter((run) => !plan.isReplaced(run))];
    if (known.length > 0) return known;
    // An env file that nothing names may be the app's own.
    const runs = this.among(plan.runs, path).filter((run) => run.subject !== path || isFileGuess(run));
    const own = runs.filter(({ origin, subject }) => origin !== "guess" || subject === path);
    return own.length > 0 ? own : runs;
  }
}

export const readersOf = (files: readonly string[], projects: Projects): Readers =>
  new Readers(new Plan(projects, extentAround(files, projects.repository)));
