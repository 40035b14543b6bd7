import type { Analysis } from "../../../analysis/analysis";
import { containerValue } from "../../../analysis/environment";
import { message, named } from "../../../analysis/message";
import { cut, spanOf } from "../../../dockerfile/text";
import { dollarNamesIn } from "../../../source/provenance/name";
import { child, itemsOf } from "../../../source/provenance/tree";
import { isShell } from "../../../source/text/shell";
import { replacesCommand, serviceCommands } from "../command-uses";
import type { Observation, Rule } from "../rule";

/** `$(NAME)` is no variable to a shell. */
const variablesIn = (text: string) => dollarNamesIn(text).filter(({ start }) => text[start + 1] !== "(");

/** A shell of another family, a script that may evaluate its arguments, or a program that expands variables itself. */
const EXPANDS =
  /(?:^|\/)(?:fish|pwsh|powershell|cmd(?:\.exe)?|envsubst|su|eval|watch|ssh|perl|php|[gm]?awk|dotenv|CMD-SHELL)$|\.sh$/;

const expands = (word: string): boolean => isShell(word) || EXPANDS.test(word);

function* inServices(analysis: Analysis): Iterable<Observation> {
  for (const { service, path, words } of serviceCommands(analysis)) {
    const written = words.filter(({ value }) => value.includes("$"));
    const entrypoint = path[2] === "command" ? itemsOf(child(analysis.services.get(service), "entrypoint")) : [];
    if (written.length === 0 || [...entrypoint, ...words].some(({ value }) => expands(String(value)))) continue;
    const built =
      path[2] === "command" &&
      entrypoint.length === 0 &&
      analysis.builds.get(service)?.commands.some(({ keyword }) => keyword === "ENTRYPOINT");
    // One word with spaces is a script for an entrypoint of the image to run.
    if (built || (path[2] === "command" && words.length === 1 && /\s/.test(words[0]?.value ?? ""))) continue;
    const names = written.flatMap((word) => variablesIn(word.value).map(({ name }) => ({ name, word })));
    const found = names.find(({ name }) => containerValue(service, name, analysis));
    if (!found) continue;
    yield {
      message: message`no shell runs this command, so the program gets the text $${named(found)}, not its value`,
      help:
        path[2] === "healthcheck"
          ? message`Write ["CMD-SHELL", "…"] with the command as one text.`
          : message`Run it with a shell: sh -c '…'.`,
      span: found.word,
      variable: found.name,
      path,
    };
  }
}

function* inDockerfiles(analysis: Analysis): Iterable<Observation> {
  for (const { service, commands } of analysis.activeBuilds()) {
    const isJson = commands.every(({ rest }) => /^\s*\[/.test(rest.value));
    const words = commands.flatMap(({ rest }) => rest.value.match(/(?<=")[^",]+(?=")/g) ?? []);
    if (!isJson || replacesCommand(service, analysis) || words.some(expands)) continue;
    for (const { keyword, rest } of commands) {
      const found = variablesIn(rest.value).find(({ name }) => containerValue(service, name, analysis));
      if (!found) continue;
      const { name, start, end } = found;
      yield {
        message: message`no shell runs ${keyword === "CMD" ? "a CMD" : "an ENTRYPOINT"} in JSON form, so the program gets the text $${named(name)}, not its value`,
        help: message`Write it as ["sh", "-c", "exec …"].`,
        span: spanOf(cut(rest, start, end)),
        variable: name,
        path: ["services", service, "build"],
      };
    }
  }
}

export const noShell: Rule = {
  name: "no-shell",
  severity: "warning",
  summary: "A command has a variable for the container, but no shell runs it, so nothing expands it.",
  find: (analysis) => [...inServices(analysis), ...inDockerfiles(analysis)],
};
