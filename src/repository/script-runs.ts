// The runs that the commands of scripts give, and what could not be followed.

import { exampleBeside, generalExampleFor } from "../loader/examples";
import { groupBy } from "../source/groups";
import { placeKey, type Span } from "../source/text/span";
import { fitsTogether, type Projects } from "./projects";
import type { Repository } from "./repository";
import { type Run, runIn } from "./run";
import type { DockerCommand } from "./scripts/docker-command";
import type { Script } from "./scripts/scripts";
import { isServerFile } from "./server-files";

/** A script, or a command of one, that gives no run. */
export interface NotFollowed {
  readonly path: string;
  readonly span?: Span | undefined;
  /** Words that can follow its place. */
  readonly reason: string;
}

export function runOf({ directory, files, envFiles, profiles, projectDirectory, span, label }: DockerCommand): Run {
  return { ...runIn("script", directory, { files, envFiles, profiles, projectDirectory }), evidence: { span, label } };
}

/** Why a command gives no run. An env file may be absent where an example stands in for it. */
export function obstacleTo(command: DockerCommand, repository: Repository): string | undefined {
  const { workspace, folders } = repository;
  const isThere = (path: string): boolean => workspace.kind(path) === "file";
  const hasStandIn = (path: string): boolean =>
    exampleBeside(path, workspace) !== undefined ||
    (isServerFile(path, repository) && generalExampleFor(path, workspace) !== undefined);
  if (command.unknown) return "chooses its files as it runs";
  if (!command.files.every(isThere)) return "names a Compose file that is not in the repository";
  if (
    command.files.length === 0 &&
    !(workspace.kind(command.directory) === "folder" && folders.projectAt(command.directory))
  )
    return "runs in a folder that has no Compose file";
  if (command.envFiles.every((path) => isThere(path) || hasStandIn(path))) return undefined;
  return "names an env file that is not in the repository, and has no example";
}

/** A default run that cannot stand alone is taken with the files that a nearby script lays it over. */
export function completed(run: Run, { options, repository, open }: Projects): Run {
  if (run.origin !== "default" || options.files?.length || options.strict || fitsTogether(open(run))) return run;
  const main = repository.folders.mainFile(run.folder) ?? "";
  const scripted = repository.scripts.commandsNear(run.folder).flatMap((command): Run[] => {
    if (!command.files.includes(main)) return [];
    const lacksBase = repository.workspace.kind(command.files[0] ?? "") === "missing";
    if (lacksBase) return [runIn("guess", run.folder, { files: [main], fragment: true })];
    return obstacleTo(command, repository) ? [] : [runOf(command)];
  });
  return scripted.find((one) => fitsTogether(open(one))) ?? run;
}

export function notFollowedIn(scripts: readonly Script[], repository: Repository): NotFollowed[] {
  return scripts.flatMap(({ path, commands, gap }): NotFollowed[] => {
    const calls = groupBy(
      commands.filter(({ tool }) => tool !== "run"),
      ({ span }) => placeKey(span),
    );
    const lost = [...calls.values()].flatMap((arms) => {
      const reasons = arms.map((command) => obstacleTo(command, repository));
      const reason = reasons.find(Boolean);
      return reason
        ? { path, span: arms[0]?.span, reason: reasons.every(Boolean) ? reason : `${reason}, in some arms` }
        : [];
    });
    return gap ? [{ path, reason: gap }, ...lost] : lost;
  });
}
