import type { Analysis } from "../../analysis/analysis";
import type { ServiceEntry } from "../../analysis/entries";
import type { EnvLine } from "../../analysis/env-files";
import { keyOf, valueSpanOf } from "../../analysis/env-files";
import type { Name } from "../../source/provenance/name";
import type { Text } from "../../source/provenance/tree";
import { isText } from "../../source/provenance/tree";
import type { Span } from "../../source/text/span";
import type { Observation } from "./rule";
/** A value as its author wrote it: a line of an env file, or an entry of a Compose file. */
export interface WrittenValue {
  readonly name: Name;
  readonly value: Text | EnvLine;
  /** All of the entry, or the value of the line, with its quotes. */
  readonly span: Span;
  /** Where to point. In an env file that is the key, which tells nothing of a secret's length. */
  readonly place: Pick<Observation, "span" | "variable" | "path">;
  /** Undefined for a line of an env file. */
  readonly entry: ServiceEntry | undefined;
}

/** The values whose resolved text matches a pattern. The test comes first, since most projects have none. */
export function* writtenValues(pattern: RegExp, analysis: Analysis): Iterable<WrittenValue> {
  for (const line of analysis.envLines) {
    if (!pattern.test(line.value) || !analysis.lineReaches(line)) continue;
    yield {
      name: line.name,
      value: line,
      span: valueSpanOf(line),
      place: { span: keyOf(line), variable: line.name },
      entry: undefined,
    };
  }
  for (const entry of analysis.entries) {
    const { name, node, path, isFromFile } = entry;
    if (!isFromFile && isText(node) && pattern.test(node.value))
      yield { name, value: node, span: node, place: { span: node, variable: name, path }, entry };
  }
}
