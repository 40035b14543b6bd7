// The lines that a user changed after copying the example. Those are meant to have an effect.

import type { Analysis } from "../../analysis/analysis";
import { type EnvLine, type ReadEnvFile, valueSpanOf, winningLines } from "../../analysis/env-files";
import { commentedOut, parseEnvFile } from "../../loader/env-file";
import { exampleBeside } from "../../loader/examples";
import { type Span, textOf } from "../../source/text/span";

/** Where the example has each line that is no longer as it is there, be it commented out. */
export function editedLines({ source, lines }: ReadEnvFile, { workspace }: Analysis): Map<EnvLine, Span> {
  const path = exampleBeside(source.path, workspace);
  const example = path === undefined ? "missing" : workspace.tryOpen(path);
  if (typeof example === "string") return new Map();
  const offered = new Map<string, Span>(commentedOut(example).map((span) => [span.key, span]));
  const samples = new Map(parseEnvFile(example).entries.map((entry) => [String(entry.key), entry]));
  return new Map(
    winningLines(lines).flatMap((line) => {
      const sample = samples.get(line.name);
      const value = sample?.value;
      const isSame = value && (value.text === line.value || textOf(value) === textOf(valueSpanOf(line)));
      const place = sample ?? offered.get(line.name);
      return place && line.value !== "" && !isSame ? [[line, place] as const] : [];
    }),
  );
}
