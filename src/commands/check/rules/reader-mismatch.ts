import { parse as parseWithDotenv } from "dotenv";
import type { EnvLine, ReadEnvFile } from "../../../analysis/env-files";
import { keyOf, valueSpanOf, winningLines } from "../../../analysis/env-files";
import type { Message } from "../../../analysis/message";
import { madeOf, message, named } from "../../../analysis/message";
import { parseRawEnvFile } from "../../../loader/raw-env-file";
import type { Project } from "../../../repository/projects";
import type { Reader } from "../../../settings/settings";
import { STRAY_BYTE } from "../../../source/text/encoding";
import { lineOf, textOf } from "../../../source/text/span";
import { chosenReaders, dotenvBeside, programsReading } from "../other-readers";
import type { Observation, Rule } from "../rule";

/** What another program makes of a line: its value, or nothing that it could use. */
type Reading = string | undefined;

/** From version 2 to 14, dotenv took no comment after a value, no `export`, and no value of several lines. */
function parseWithOldDotenv(text: string): Record<string, string> {
  const lines = Array.from(
    text.matchAll(/^[ \t]*([\w.-]+)[ \t]*=[ \t]*(.*?)[ \t]*\r?$/gm),
    ([, key = "", value = ""]) => {
      const isQuoted = /^(["']).*\1$/.test(value);
      return [
        key,
        !isQuoted ? value : value.startsWith('"') ? value.slice(1, -1).replaceAll("\\n", "\n") : value.slice(1, -1),
      ];
    },
  );
  return Object.fromEntries(lines);
}

function mismatch(line: EnvLine, reader: Message, theirs: Message, help: Message): Observation {
  const said = message`Compose reads ${named(line)} as "${line}", but ${reader} ${theirs}`;
  return { message: said, help, span: keyOf(line), variable: line.name };
}

/** The lines that count, apart from keys that only pass a variable on. */
const assignmentsOf = ({ lines }: ReadEnvFile): EnvLine[] =>
  winningLines(lines).filter(({ insertions }) => insertions[0]?.reference.form !== "key");

/** dotenv-expand puts in the references too, but only in what dotenv has left of the value, which ends at any `#`. */
function expandsAlike(line: EnvLine, value: Reading): boolean {
  const written = textOf(valueSpanOf(line));
  if (line.insertions.length > 0) return /^["']/.test(written) || !written.includes("#");
  return value?.replaceAll("\\$", "$") === line.value;
}

function* withDotenv(file: ReadEnvFile, project: Project): Iterable<Observation> {
  const { isOld, expands } = dotenvBeside(file.source.path, project);
  const values = new Map<string, Reading>(
    Object.entries((isOld ? parseWithOldDotenv : parseWithDotenv)(file.source.text)),
  );
  for (const line of assignmentsOf(file)) {
    const value = values.get(line.name);
    if (expands && line.insertions.length === 0 && /(?<![\\$])\$\{?[A-Za-z_]/.test(value ?? "")) {
      const help = message`dotenv-expand minds no quotes. Both keep a $ that is written as \\$ in double quotes.`;
      yield mismatch(line, message`dotenv-expand`, message`takes the $ in it for a variable`, help);
    } else if (value !== line.value && !(expands && expandsAlike(line, value))) {
      const theirs = value === undefined ? message`skips the line` : message`reads "${madeOf(value, line)}"`;
      yield mismatch(
        line,
        message`the dotenv package`,
        theirs,
        expands && value !== undefined && line.insertions.length > 0
          ? message`dotenv ends a value at any #, before dotenv-expand sees it. Put the value in double quotes.`
          : message`Both read a value in single quotes alike. dotenv does not put in \${…}.`,
      );
    }
  }
}

function* withDockerRun(file: ReadEnvFile): Iterable<Observation> {
  const { entries, problems } = parseRawEnvFile(file.source);
  const help = message`docker run takes all that follows the = as it is. Leave out quotes, comments, export and \${…}.`;
  const refused = new Set(problems.flatMap(({ span }) => (span ? lineOf(span) : [])));
  // Compose passes over a comment, but docker run wants every line to be UTF-8.
  const stray = file.source.text.search(STRAY_BYTE);
  if (stray >= 0) {
    const { start } = file.source.line(file.source.position(stray).line);
    yield {
      message: message`docker run --env-file refuses the whole file for this line, which is not UTF-8`,
      help: message`Save the file as UTF-8.`,
      span: { file: file.source, start, end: start },
    };
  }
  const lines = new Map(file.lines.map((line) => [lineOf(line.span), line]));
  for (const number of refused) {
    const [line, { start }] = [lines.get(number), file.source.line(number)];
    const span = line ? keyOf(line) : { file: file.source, start, end: start };
    yield {
      message: message`docker run --env-file refuses the whole file for this line`,
      help,
      span,
      variable: line?.name,
    };
  }
  const values = new Map<string, Reading>(entries.map(({ key, value }) => [key, value?.text]));
  for (const line of assignmentsOf(file).filter(
    ({ name, value, span }) => values.get(name) !== value && !refused.has(lineOf(span)),
  )) {
    const value = values.get(line.name);
    yield mismatch(
      line,
      message`docker run --env-file`,
      value === undefined ? message`does not take the line` : message`reads "${madeOf(value, line)}"`,
      help,
    );
  }
}

const READERS: Readonly<Record<Reader, typeof withDotenv>> = { dotenv: withDotenv, "docker-run": withDockerRun };

export const readerMismatch: Rule = {
  name: "reader-mismatch",
  severity: "warning",
  summary: "The dotenv package or docker run --env-file reads a line differently from Compose.",
  *find(analysis, project) {
    for (const file of analysis.envFiles) {
      const inUse =
        file.roles.has("env") || file.roles.has("service-env") ? programsReading(file.source.path, project) : [];
      for (const reader of new Set([...chosenReaders(project), ...inUse])) yield* READERS[reader](file, project);
    }
  },
};
