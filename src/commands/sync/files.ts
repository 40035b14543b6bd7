// Which env file is meant, and which example.

import { exampleBeside, exampleFor, isExampleName } from "../../loader/examples";
import type { ProjectOptions } from "../../model/resolve";
import type { Settings } from "../../settings/settings";
import { usageError } from "../../source/diagnostics/usage-error";
import { openNamed } from "../../source/files/named-file";
import type { Revision } from "../../source/files/revision";
import { refuseGaps } from "../../source/files/revision";
import { Workspace } from "../../source/files/workspace";
import { SourceFile } from "../../source/text/span";

/** The env file of a run whose project folder is `directory`. */
export function envFileOf(options: ProjectOptions, directory: string, workspace: Workspace): string {
  const named = options.envFiles?.at(-1);
  if (named !== undefined) return workspace.absolute(named);
  const here = workspace.absolute(".env");
  if (exampleBeside(here, workspace) && !options.files?.length && !options.projectDirectory) return here;
  return workspace.paths.join(directory, ".env");
}

/** Whether the file to write is itself an example, which is shared, and so must get no secret. */
export const isExample = (path: string, { assumeFrom }: Settings, workspace: Workspace): boolean =>
  [path, workspace.realPath(path)].some(
    (one) => isExampleName(workspace.paths.basename(one)) || assumeFrom.includes(one),
  );

export function openExample(path: string, from: string | undefined, workspace: Workspace): SourceFile {
  const name = from ?? exampleFor(path, workspace);
  const example =
    name === undefined ? undefined : openNamed("example", workspace.show(workspace.absolute(name)), workspace);
  if (!example) {
    const message = from ? `the example ${from} does not exist` : `there is no example beside ${workspace.show(path)}`;
    throw usageError(message, 'Name one with --from, or write one with "composenv vars --write-example".');
  }
  const isWrong = workspace.realPath(example.path) === workspace.realPath(path) || /\.(?:ya?ml|json)$/i.test(path);
  if (isWrong)
    throw usageError(
      `${workspace.show(path)} is no env file to fill in`,
      "Name the file that holds your own values, such as .env.",
    );
  return example;
}

export function exampleAt(name: string, revision: Revision, { path }: SourceFile, workspace: Workspace): SourceFile {
  const old = new Workspace({ ...workspace.host, fileSystem: revision });
  // The example may have had another name then.
  const file = old.tryOpen(old.kind(path) === "file" ? path : (exampleBeside(path, old) ?? path));
  refuseGaps(name, revision, workspace);
  // Without one, the Compose files still tell of renames.
  return typeof file === "string" ? new SourceFile(path, "") : file;
}
