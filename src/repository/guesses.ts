// How a file is probably run, where nothing says so. A guess goes by which files fit together, never by which variables
// are missing: else a fault would choose the run that hides it.

import type { Analysis } from "../analysis/analysis";
import { needOf } from "../analysis/inputs";
import { COMPOSE_FILE_NAMES } from "../loader/compose-files";
import { envFileFor, envFilesIn, exampleBeside, isEnvFileName, isExampleName, variantOf } from "../loader/examples";
import { hasComposeName } from "./compose-content";
import { composeFilesOf, envFilesOf, fitsTogether, type Project, type Projects } from "./projects";
import { type Run, runIn, withSet } from "./run";
import { obstacleTo, runOf } from "./script-runs";
import { isExact } from "./scripts/branches";
import type { DockerCommand } from "./scripts/docker-command";

const MAX_BASES = 4;

interface Unread {
  readonly path: string;
  readonly folder: string;
  readonly name: string;
  /** Whether Compose would find it by its name. */
  readonly isMain: boolean;
  readonly services: number;
  readonly isPart: boolean;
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

/** A file that Compose does not find by itself takes its variables from the nearest folder that has any. So may its paths. */
function alone({ path, folder, isMain, projects }: Unread): [Run, ...Run[]] {
  const { folders, workspace } = projects.repository;
  const run = runIn("guess", isMain ? folder : (folders.upwardFrom(folder).at(-1) ?? folder), { files: [path] });
  const lender = isMain ? folder : (envFolderOf(folder, projects) ?? folder);
  const project = isMain ? undefined : folders.upwardFrom(folder).find((above) => folders.isProject(above));
  const homes = [...new Set([lender, project ?? folder])].filter((home) => home !== folder);
  const first = lender === folder ? run : withSet(run, { envFiles: [workspace.paths.join(lender, ".env")] });
  return [first, ...homes.map((projectDirectory) => withSet(run, { projectDirectory }))];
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
    .slice(0, MAX_BASES)
    .map((base) => over(base, file));

/** Several whole services are more likely another stack than a change to the one beside them. */
const isOverlay = (file: Unread): boolean =>
  file.isPart || file.name.includes("override") || (file.services === 1 && hasComposeName(file.name));

/** The files that define what a file only refers to: beside it, or below a script that chooses its files as it runs. */
function definersOf(file: Unread): { path: string; folder: string }[] {
  const { repository } = file.projects;
  const { scripts, workspace } = repository;
  const { lacks = [] } = repository.contentOf(file.path) ?? {};
  const chooser = scripts
    .commandsNear(file.folder)
    .find(({ unknown, directory }) => unknown && workspace.paths.contains(directory, file.folder));
  const others = repository
    .composeFilesIn([file.folder])
    .concat(chooser && lacks.length > 0 ? repository.yamlFilesBelow(chooser.directory) : []);
  const definesAll = (path: string): boolean => {
    const { defines = [], isTemplate } = repository.contentOf(path) ?? {};
    return !isTemplate && lacks.length > 0 && lacks.every((name) => defines.includes(name));
  };
  return others
    .filter(definesAll)
    .slice(0, MAX_BASES)
    .map((path) => ({ path, folder: workspace.paths.dirname(path) }));
}

/** The likeliest first. */
const GUESSES: readonly ((file: Unread) => readonly Run[])[] = [
  (file) => (isOverlay(file) && !file.isMain ? basesIn(file.folder, file) : []),
  (file) => (file.isPart ? [] : alone(file)),
  (file) => file.projects.repository.folders.upwardFrom(file.folder).flatMap((folder) => basesIn(folder, file)),
  (file) =>
    definersOf(file).map((base) =>
      withSet(alone({ ...file, folder: base.folder })[0], { files: [base.path, file.path] }),
    ),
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

const neededBy = ({ references }: Analysis): string[] =>
  references.flatMap((use) => (needOf(use) === "optional" ? [] : use.name));

const hasHalfOf = (names: readonly string[], keys: ReadonlySet<string>): boolean =>
  new Set(names.filter((name) => keys.has(name))).size * 2 >= new Set(names).size;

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
  const own = envFileFor(path, workspace);
  const isRead = analysis.resolution.files.some((one) => one.definitions && [one.path, one.standsFor].includes(own));
  if (isRead || analysis.roles.has(path) || ![...keys].some((key) => analysis.usesOf(key).length > 0)) return undefined;
  const dotEnv = paths.join(analysis.resolution.directory, ".env");
  const read = analysis.resolution.files.flatMap(({ role, source }) => (role === "env" && source ? source.path : []));
  const present = read.length > 0 ? read : [exampleBeside(dotEnv, workspace) ?? []].flat();
  const given = present.flatMap((one) => [...folders.keysOf(one)]).filter((key) => analysis.usesOf(key).length > 0);
  if (hasHalfOf(present.length > 0 ? given : neededBy(analysis), keys)) return [own];
  return present.length > 0 ? [...(read.length > 0 ? envFilesOf(project) : [dotEnv]), own] : undefined;
}

/** The env files that may take the place of a command's last one: those beside it, and its namesakes in other folders. */
export function alternativesTo(command: DockerCommand, projects: Projects): Run[] {
  const { folders, workspace, declarations } = projects.repository;
  const { paths } = workspace;
  const { lastEnvFile, tool } = command;
  if (!lastEnvFile || tool !== "compose") return [];
  const [folder, name] = [paths.dirname(lastEnvFile), paths.basename(lastEnvFile)];
  const isOneOfMany = !isExact(folder) || !declarations.isHome(folder);
  const others = isOneOfMany
    ? folders.below(paths.dirname(folder), (inner) => paths.dirname(inner) === paths.dirname(folder)).slice(1)
    : [];
  const candidates = [
    ...folders.files(folder, isEnvFileName),
    ...others.flatMap((one) => folders.files(one, (own) => own === name && !declarations.isHome(one))),
  ];
  const rest = command.envFiles.filter((path) => path !== lastEnvFile);
  const base = {
    ...runOf(isExact(lastEnvFile) ? command : { ...command, envFiles: rest }),
    origin: "guess" as const,
    evidence: undefined,
  };
  if (obstacleTo({ ...command, envFiles: base.set.envFiles, unknown: "" }, projects.repository)) return [];
  const keysOf = (all: readonly string[]): string[] => all.flatMap((path) => [...folders.keysOf(path)]);
  const { analysis } = projects.open(base);
  const given = new Set(keysOf(rest));
  const taken = (
    workspace.kind(lastEnvFile) === "file" ? keysOf([lastEnvFile]) : neededBy(analysis).filter((key) => !given.has(key))
  ).filter((key) => analysis.usesOf(key).length > 0);
  return candidates.flatMap((path) =>
    taken.length > 0 && hasHalfOf(taken, folders.keysOf(path))
      ? { ...withSet(base, { envFiles: [...rest, path] }), subject: path, guessedEnvFile: path }
      : [],
  );
}

/** The first guess whose files fit together and find their env files; else the first that fits; else the file alone. */
export function guessFor(path: string, projects: Projects, runsIn: Unread["runsIn"]): Run {
  const { repository } = projects;
  const { paths } = repository.workspace;
  const [folder, name] = [paths.dirname(path), paths.basename(path)];
  const { services = 0, isPart = false, lacks = [] } = repository.contentOf(path) ?? {};
  const file = { path, folder, name, isMain: COMPOSE_FILE_NAMES.includes(name), services, isPart, projects, runsIn };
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
    return withSet(alone(file)[0], { fragment: (isPart || lacks.length > 0) && !file.isMain });
  };
  return withOwnEnvFile({ ...chosen(), subject: path }, file);
}
