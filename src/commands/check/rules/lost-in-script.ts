import { fileName, lineName, type Message, message, named } from "../../../analysis/message";
import { isAmbient } from "../../../loader/ambient";
import { commandsRunning } from "../../../repository/declarations";
import { envFilesOf, type Project } from "../../../repository/projects";
import type { DockerCommand, Withheld } from "../../../repository/scripts/docker-command";
import { groupBy } from "../../../source/groups";
import { isAssumed } from "../../../source/provenance/stand-ins";
import type { Reference } from "../../../source/provenance/trace";
import { lineOf, textOf } from "../../../source/text/span";
import type { Observation, Rule } from "../rule";

/** A script with none of these has nothing to lose, and need not be followed. */
const MAY_WITHHOLD = /\bsudo\b|(?:^|[;&(@"])\s*(?:(?:source|\.) |(?:local |readonly |declare )?\w+=)/m;

/** A script that fills in a file, or reads a value from one, has its variables for that. */
const FILLS_A_FILE = /\bsed\b.* -\w*i|\benvsubst\b|(?:>|\btee\b)[^\n|;]*env\b/;
const READS_A_FILE = /(?:\$\(|`).*env/i;

/** Whether Compose ends up with another value than the script has, or with none. */
function makesADifference(use: Reference, held: Withheld, command: DockerCommand, project: Project): boolean {
  const { folders, workspace } = project.projects.repository;
  const { paths } = workspace;
  const { directory } = project.analysis.resolution;
  const home = command.projectDirectory ?? (command.files[0] ? paths.dirname(command.files[0]) : directory);
  const dotEnv = paths.join(directory, ".env");
  const read = command.envFiles.length > 0 ? command.envFiles : [paths.join(home, ".env")];
  if (read.some((path) => held.sourcedFrom && workspace.realPath(path) === workspace.realPath(held.sourcedFrom)))
    return false;
  // We hold the values of this run alone. Of a command with other env files we know only the names.
  if (String(read) !== String(envFilesOf(project).length > 0 ? envFilesOf(project) : [dotEnv]))
    return read.every((path) => workspace.kind(path) === "file" && !folders.keysOf(path).has(use.name));
  const { definition } = use;
  if (definition?.span && (isAssumed(definition) || !held.span)) return false;
  return held.value !== (definition?.origin === "shell" ? undefined : use.value);
}

function isForCompose({ name }: Reference, { by, span, sourcedFrom }: Withheld, command: DockerCommand): boolean {
  const script = command.span.file.text;
  if (isAmbient(name) || FILLS_A_FILE.test(script)) return false;
  if (by === "sudo" || !span || sourcedFrom !== undefined) return true;
  // As in `--build-arg TAG=$TAG` or `OTHER=$TAG docker compose`.
  const isPassedOn = new RegExp(`\\$\\{?${name.replace(/\W/g, "")}\\b`).test(
    textOf(command.span.file.line(lineOf(command.span))),
  );
  return !isPassedOn && !READS_A_FILE.test(textOf(span.file.line(lineOf(span))));
}

function finding(
  use: Reference,
  held: Withheld,
  others: number,
  command: DockerCommand,
  project: Project,
): Observation {
  const names = message`${named(use)}${others > 0 ? message` and ${others} more` : ""}`;
  const call = lineName(command.span);
  const where = held.span ? lineName(held.span) : fileName(command.span.file);
  const [said, help]: [Message, Message] =
    held.by === "sudo"
      ? [
          message`sudo, at ${call}, drops ${names} of ${where}, so Compose does not get that value`,
          message`Write sudo --preserve-env=${named(use)}, or put the variable into an env file.`,
        ]
      : [
          message`${where} sets ${names} for the shell alone: without an export, Compose at ${call} does not get that value`,
          held.sourcedFrom === undefined
            ? message`Write export before it.`
            : message`Run "set -a" before the file is sourced, or name it with --env-file.`,
        ];
  return { message: said, help, span: use, reference: use, path: project.analysis.reach.pathOf(use) };
}

export const lostInScript: Rule = {
  name: "lost-in-script",
  severity: "warning",
  summary: "A script sets a variable that Compose does not get: it is not exported, or sudo drops it.",
  *find(analysis, project) {
    const commands = commandsRunning(project, MAY_WITHHOLD).filter(
      ({ tool, deploys, unknown }) => tool === "compose" && deploys && !unknown,
    );
    const said = new Set<string>();
    for (const command of commands) {
      const lost = [...analysis.referencesByName.values()].flatMap((uses) => {
        const held = uses[0] && !said.has(uses[0].name) ? command.withholds(uses[0].name) : undefined;
        const use = held && uses.find((one) => analysis.reach.reaches(one) && !analysis.secrets.isSecretPiece(one));
        return held && use && isForCompose(use, held, command) && makesADifference(use, held, command, project)
          ? { use, held }
          : [];
      });
      // One sudo, or one sourced file, is one cause.
      for (const same of groupBy(lost, ({ use, held }) =>
        held.by === "sudo" ? "" : (held.sourcedFrom ?? use.name),
      ).values()) {
        for (const { use } of same) said.add(use.name);
        if (same[0]) yield finding(same[0].use, same[0].held, same.length - 1, command, project);
      }
    }
  },
};
