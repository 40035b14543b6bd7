// How a file is probably run, where nothing says so. A guess goes by which files fit together, never by which variables
// are missing: else a fault would choose the run that hides it.

import { needOf } from "../analysis/inputs";
import { COMPOSE_FILE_NAMES } from "../loader/compose-files";
import { envFilesIn, exampleBeside, isExampleName, variantOf, withoutExampleWord } from "../loader/examples";
import { hasComposeName } from "./compose-content";
import { composeFilesOf, envFilesOf, fitsTogether, type Project, type Projects } from "./projects";
import { type Run, runIn, withSet } from "./run";

const MAX_SIBLINGS = 4;

interface Unread {
  readonly path: string;
  readonly folder: string;
  readonly name: string;
  /** Whether Compose would find it by its name. */
  readonly isMain: boolean;
  readonly services: readonly string[];
  readonly partial: readonly string[];
  readonly projects: Projects;
  /** The runs that are known to start with a file of a folder. */
  readonly runsIn: (folder: string) => readonly Run[];
}

/** The nearest folder that has a `.env` or an example of one. */
function envFolderOf(folder: string, { repository: { folders, workspace } }: Projects): string | undefined {
  const hasEnvFile = (above: string): boolean =>
    folders.has(above, ".env") || exampleBeside(workspace.paths.join(above, ".env"), workspace) !== undefined;
  return folders.upwardFrom(folder).find(hasEnvFile);
}

/** A file that Compose does not find by itself takes the variables of the nearest folder that has any. */
function alone({ path, folder, isMain, projects }: Unread): Run[] {
  const home = isMain ? folder : (envFolderOf(folder, projects) ?? folder);
  const run = runIn("guess", folder, { files: [path] });
  const dotEnv = projects.repository.workspace.paths.join(home, ".env");
  return home === folder ? [run] : [withSet(run, { envFiles: [dotEnv] }), withSet(run, { projectDirectory: home })];
}

function over(base: Run, { path, projects }: Unread): Run {
  const { paths } = projects.repository.workspace;
  const read = composeFilesOf(projects.open(base), ["compose"]);
  const files = read.filter((one) => base.set.files.length > 0 || !paths.basename(one).includes(".override."));
  const { envFiles, projectDirectory } = base.set;
  return runIn("guess", base.folder, {
    files: [...files.filter((one) => one !== path), path],
    envFiles,
    projectDirectory,
  });
}

const basesIn = (folder: string, file: Unread): Run[] =>
  file
    .runsIn(folder)
    .filter((base) => composeFilesOf(file.projects.open(base))[0] !== file.path)
    .slice(0, MAX_SIBLINGS)
    .map((base) => over(base, file));

const isPart = ({ services, partial }: Unread): boolean => partial.length > 0 || services.length === 0;

/** Several whole services are more likely another stack than a change to the one beside them. */
const isOverlay = (file: Unread): boolean =>
  isPart(file) || file.name.includes("override") || (file.services.length === 1 && hasComposeName(file.name));

/** The likeliest first. */
const GUESSES: readonly ((file: Unread) => readonly Run[])[] = [
  (file) => (isOverlay(file) && !file.isMain ? basesIn(file.folder, file) : []),
  (file) => (isPart(file) ? [] : alone(file)),
  (file) => file.projects.repository.folders.upwardFrom(file.folder).flatMap((folder) => basesIn(folder, file)),
  // Over a file beside it that has the services which it changes.
  (file) => {
    const { repository } = file.projects;
    const definesPartial = (other: string): boolean => {
      const { services = [], partial = [], isTemplate } = repository.contentOf(other) ?? {};
      return !isTemplate && file.partial.some((service) => services.includes(service) && !partial.includes(service));
    };
    const siblings = repository.composeFilesIn([file.folder]).filter(definesPartial).slice(0, MAX_SIBLINGS);
    return siblings.flatMap((base) => alone(file).map((run) => withSet(run, { files: [base, file.path] })));
  },
  (file) => (mayBeFragment(file) ? alone(file).map((run) => withSet(run, { fragment: true })) : []),
];

/** A main file is a fragment only beside a template, or where a script lays it over a file that the repository lacks. */
function mayBeFragment({ path, folder, isMain, projects: { repository } }: Unread): boolean {
  return (
    !isMain ||
    repository.composeFilesIn([folder]).some((other) => repository.contentOf(other)?.isTemplate) ||
    repository.scripts
      .commandsNear(folder)
      .some(
        ({ files, unknown }) =>
          files.includes(path) && (unknown || repository.workspace.kind(files[0] ?? "") === "missing"),
      )
  );
}

/** `compose.prod.yaml` goes with `.env.prod`, or with the file that `.env.prod.example` is for. */
function withOwnEnvFile(run: Run, { name, projects }: Unread): Run {
  const { workspace, ignored } = projects.repository;
  const { paths } = workspace;
  const project = projects.open(run);
  const namesakes = envFilesIn(project.analysis.resolution.directory, workspace).filter(
    (path) => variantOf(name) && variantOf(paths.basename(path)) === variantOf(name) && !ignored.includes(path),
  );
  const found = namesakes.find((path) => !isExampleName(paths.basename(path))) ?? namesakes[0];
  const envFiles = found && envFilesWith(found, project);
  return envFiles ? { ...withSet(run, { envFiles }), guessedEnvFile: envFiles.at(-1) } : run;
}

/**
 * The env files to run a project with, if `path` feeds it: that one alone if it sets half of what the project takes
 * from env files, and else on top of those that it has. Undefined if it is the app's own.
 */
export function envFilesWith(path: string, project: Project): string[] | undefined {
  const { analysis } = project;
  const { folders, workspace } = project.projects.repository;
  const { paths } = workspace;
  const keys = folders.keysOf(path);
  const own = paths.join(paths.dirname(path), withoutExampleWord(paths.basename(path)));
  const isRead = analysis.resolution.files.some((one) => one.definitions && [one.path, one.standsFor].includes(own));
  if (isRead || analysis.roles.has(path) || ![...keys].some((key) => analysis.usesOf(key).length > 0)) return undefined;
  const dotEnv = paths.join(analysis.resolution.directory, ".env");
  const [present] = [dotEnv, exampleBeside(dotEnv, workspace) ?? dotEnv].filter(
    (one) => workspace.kind(one) === "file",
  );
  const taken = present
    ? [...folders.keysOf(present)].filter((key) => analysis.usesOf(key).length > 0)
    : [...new Set(analysis.references.flatMap((use) => (needOf(use) === "optional" ? [] : use.name)))];
  if (taken.filter((name) => keys.has(name)).length * 2 >= taken.length) return [own];
  return present ? [...(project.run.set.envFiles.length > 0 ? envFilesOf(project) : [dotEnv]), own] : undefined;
}

/** The first guess whose files fit together and find their env files; else the first that fits; else the file alone. */
export function guessFor(path: string, projects: Projects, runsIn: Unread["runsIn"]): Run {
  const { repository } = projects;
  const { paths } = repository.workspace;
  const [folder, name] = [paths.dirname(path), paths.basename(path)];
  const { services = [], partial = [] } = repository.contentOf(path) ?? {};
  const file = { path, folder, name, isMain: COMPOSE_FILE_NAMES.includes(name), services, partial, projects, runsIn };
  const open = (run: Run): Project => projects.open({ ...run, subject: path });
  const findsEnvFiles = ({ analysis }: Project): boolean =>
    !analysis.resolution.problems.some(({ rule, span }) => rule === "env-file-missing" && span?.file.path === path);
  const chosen = (): Run => {
    for (const guess of GUESSES) {
      const runs = guess(file);
      const fitting = (run: Run): boolean => fitsTogether(open(run));
      const best = runs.find((run) => fitting(run) && findsEnvFiles(open(run))) ?? runs.find(fitting);
      if (best) return best;
    }
    return withSet(alone(file)[0] as Run, { fragment: isPart(file) && !file.isMain });
  };
  return withOwnEnvFile({ ...chosen(), subject: path }, file);
}
