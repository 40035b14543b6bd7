import { type EnvLine, keyOf, valueSpanOf } from "../../../analysis/env-files";
import { lineName, type Message, message, named } from "../../../analysis/message";
import { textOf } from "../../../source/text/span";
import type { Rule } from "../rule";

/** A line as it is written. `bare` is its value without what the shell takes as one piece: quoted text and expansions. */
interface Written {
  readonly line: EnvLine;
  readonly separator: string;
  readonly value: string;
  readonly bare: string;
}

const QUOTE = message`Put the value in single quotes, which both read alike.`;
const isQuoted = ({ value }: Written): boolean => /^["']/.test(value);

/** What a shell makes of a line that Compose reads otherwise. The first that fits counts. */
const DIFFERENCES: readonly (readonly [test: (written: Written) => boolean, what: Message, help: Message])[] = [
  [
    ({ line }) => !/^[A-Za-z_]\w*$/.test(line.name),
    message`runs the line as a command`,
    message`Use only letters, digits and _ in the name.`,
  ],
  [
    ({ separator, value }) => separator !== "=" && !(value === "" && /^(?:=|$)/.test(separator)),
    message`runs the line as a command`,
    message`Write NAME=value, with no space around the =.`,
  ],
  [
    ({ line }) => /^(?:E?UID|PPID)$/.test(line.name),
    message`may refuse to set it, as bash does`,
    message`Give the variable another name.`,
  ],
  [({ bare }) => /[&;|<>()]/.test(bare), message`takes a part of the value for its own syntax`, QUOTE],
  [({ bare }) => /\s/.test(bare), message`ends the value at its first space, and runs the rest`, QUOTE],
  [
    (written) => !isQuoted(written) && /["'\\]/.test(written.value.replace(/\$\(.*\)|`.*`/g, "")),
    message`drops its quotes and backslashes`,
    QUOTE,
  ],
  [({ value }) => !value.startsWith("'") && value.includes("$$"), message`puts its process ID in for $$`, QUOTE],
];

function writtenAs(line: EnvLine): Written {
  const span = valueSpanOf(line);
  const value = textOf(span);
  const separator = span.file.text.slice(line.span.start + line.name.length, span.start);
  return {
    line,
    separator,
    value,
    bare: value.replace(/\\.|'[^']*'|"(?:[^"\\]|\\.)*"|\$\{[^}]*\}|\$\(.*\)|`.*`/gs, ""),
  };
}

export const shellMismatch: Rule = {
  name: "shell-mismatch",
  severity: "warning",
  summary: "A script sources an env file, and the shell reads a line of it differently from Compose.",
  *find({ envFiles }, { projects }) {
    for (const { source, lines } of envFiles) {
      const script = projects.repository.scripts.sourcerOf(source.path);
      if (!script) continue;
      const shell = message`${lineName(script)} sources this file, and the shell`;
      const [first] = lines;
      if (first && source.text.includes("\r\n")) {
        const help = message`Save the file with LF line ends.`;
        yield { message: message`${shell} keeps the CR of its CRLF in each value`, help, span: keyOf(first) };
      }
      for (const line of lines) {
        const written = writtenAs(line);
        const [, what, help] = DIFFERENCES.find(([test]) => test(written)) ?? [];
        // Which character it is would tell a part of a secret, so the words name only its kind.
        if (what && help)
          yield {
            message: message`Compose takes ${named(line)} as it is, but ${shell} ${what}`,
            help,
            span: keyOf(line),
            variable: line.name,
          };
      }
    }
  },
};
