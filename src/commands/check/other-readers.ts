// What else reads a project's env files. It only reads, and only beside those files.

import type { Analysis } from "../../analysis/analysis";
import { RESOURCE_SECTIONS, WORKLOAD_SECTIONS } from "../../model/attributes/project";
import type { Project } from "../../repository/projects";
import type { Reader } from "../../settings/settings";
import { child, entriesOf, itemsOf, type Node, stringAt } from "../../source/provenance/tree";

/** Files that may use the same variables as the project: its other Compose files, and the scripts that run it. */
const MAY_USE_VARIABLES = /\.(?:ya?ml|sh|bash|ps1|bat|cmd|mk|hcl)$|^(?:makefile|justfile|package\.json)$/i;
const LARGEST_READ = 1024 * 1024;

function packageBeside(path: string, { projects }: Project): string {
  const { folders, workspace } = projects.repository;
  const folder = workspace.paths.dirname(path);
  return folders.has(folder, "package.json") ? folders.text(workspace.paths.join(folder, "package.json")) : "";
}

/** Which `dotenv` the package beside an env file has, and whether `dotenv-expand` gives it the references that it lacks. */
export function dotenvBeside(path: string, project: Project): { isOld: boolean; expands: boolean } {
  const text = packageBeside(path, project);
  return { isOld: /"dotenv"\s*:\s*"[~^=]?(?:[2-9]|1[0-4])\b/.test(text), expands: text.includes('"dotenv-expand"') };
}

/** The other readers that the user asked to compare with. */
export const chosenReaders = ({ analysis, projects }: Project): Reader[] => [
  ...analysis.settings.readers,
  ...(projects.options.readers ?? []),
];

/** The other programs that plausibly read an env file. */
export function programsReading(path: string, project: Project): Reader[] {
  const { workspace, scripts } = project.projects.repository;
  const { paths } = workspace;
  const hasDotenv = paths.basename(path).startsWith(".env") && /"dotenv"\s*:/.test(packageBeside(path, project));
  const isRun = scripts
    .commandsNear(paths.dirname(path), /--env-file/)
    .some(({ tool, envFiles }) => tool === "run" && envFiles.includes(path));
  return [...(hasDotenv ? (["dotenv"] as const) : []), ...(isRun ? (["docker-run"] as const) : [])];
}

/** Whether a service of any profile reads the file: as its `env_file`, or through a mount, a secret or a config. */
function isReadByService(path: string, { resolution: { allProfilesModel, workspace, directory } }: Analysis): boolean {
  const pathsIn = (entry: Node): (string | undefined)[] => [
    ...itemsOf(child(entry, "env_file")).map((item) => stringAt(item, "path")),
    ...itemsOf(child(entry, "volumes")).map((mount) =>
      stringAt(mount, "type") === "bind" ? stringAt(mount, "source") : undefined,
    ),
    stringAt(entry, "file"),
  ];
  const handedOver = new Set(
    [...WORKLOAD_SECTIONS, ...RESOURCE_SECTIONS].flatMap((section) =>
      [...entriesOf(child(allProfilesModel, section)).values()].flatMap(pathsIn),
    ),
  );
  // A mount of `/` or of the home folder is for monitoring, not for the app's settings.
  const { length } = workspace.paths.dirname(directory);
  return workspace.paths.upwardFrom(path).some((above) => above.length >= length && handedOver.has(above));
}

/** Whether something other than `${…}` may well read all of an env file. */
export const hasOtherReaders = (path: string, project: Project): boolean =>
  chosenReaders(project).length > 0 ||
  isReadByService(path, project.analysis) ||
  programsReading(path, project).length > 0;

/** The words of the scripts and the other Compose files beside an env file, and the names that commented-out lines use. */
export function namesMentionedBeside(path: string, { analysis, projects }: Project): Set<string> {
  const { folders, workspace } = projects.repository;
  const { documents, files, directory } = analysis.resolution;
  const texts = new Set(documents.map(({ file }) => file.text));
  const comments = [...texts].flatMap((text) => text.match(/(?<=^[ \t]*)#.*/gm) ?? []).join("\n");
  const inComments = Array.from(
    comments.matchAll(/\$\{?(\w+)|^#+\s*(?:- )?(\w+):?\s*$/gm),
    ([, used, listed]) => used ?? listed ?? "",
  );
  const read = new Set(files.map(({ source }) => source?.path));
  const words = [...new Set([workspace.paths.dirname(path), directory])]
    .flatMap((folder) => folders.files(folder, (name) => MAY_USE_VARIABLES.test(name)))
    .flatMap((other) => (read.has(other) ? [] : (folders.text(other).slice(0, LARGEST_READ).match(/\w+/g) ?? [])));
  return new Set([...inComments, ...words]);
}
