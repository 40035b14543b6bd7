import type { Analysis } from "../../../analysis/analysis";
import type { EnvLine, ReadEnvFile } from "../../../analysis/env-files";
import { keyOf } from "../../../analysis/env-files";
import { message, named } from "../../../analysis/message";
import { servicesOf } from "../../../model/finish/workloads";
import { pairKey } from "../../../model/forms/pairs";
import type { Name } from "../../../source/provenance/name";
import { child, itemsOf } from "../../../source/provenance/tree";
import { lineOf, type Span, textOf } from "../../../source/text/span";
import type { Edit, Observation, Rule } from "../rule";

function repeated(name: Name, span: Span, earlier: Span, same: boolean): Observation {
  const line = lineOf(earlier);
  return {
    severity: same ? "note" : "warning",
    message: same
      ? message`${named(name)} is set again, to the same value as on line ${line}`
      : message`${named(name)} is set again, so its value on line ${line} is lost`,
    help: message`Keep one of the two.`,
    span,
    variable: name,
  };
}

/** Removing a line is certain if it stands alone, and says word for word what an earlier one does. */
function removal({ span, insertions }: EnvLine, earlier: EnvLine): Edit[] | undefined {
  const { file } = span;
  const line = file.line(lineOf(span));
  if (insertions.length > 0 || textOf(span) !== textOf(earlier.span) || textOf(line).trim() !== textOf(span))
    return undefined;
  return [{ file, start: line.start, end: file.line(lineOf(span) + 1).start, text: "" }];
}

function* inEnvFile({ lines }: ReadEnvFile): Iterable<Observation> {
  const latest = new Map<string, EnvLine>();
  const used = new Set<string>();
  for (const line of lines) {
    const { name } = line;
    for (const { reference } of line.insertions) used.add(reference.name);
    const earlier = latest.get(name);
    // A value that was used before it is replaced, as in `PATH=$PATH:/opt`, is not lost.
    if (earlier && !used.has(name)) {
      yield { ...repeated(name, keyOf(line), earlier.span, earlier.value === line.value), fix: removal(line, earlier) };
    }
    used.delete(name);
    latest.set(name, line);
  }
}

function* inEnvironmentLists({ resolution }: Analysis): Iterable<Observation> {
  for (const [service, attributes] of resolution.documents.flatMap((document) => [...servicesOf(document)])) {
    const items = itemsOf(child(attributes, "environment"));
    const latest = new Map<string, (typeof items)[number]>();
    for (const item of items.length > 1 ? items : []) {
      const name = pairKey(item);
      // A key that is made from a variable may be anything, a secret too.
      if (!name || !textOf(item).includes(name)) continue;
      const earlier = latest.get(name);
      const span = { file: item.file, start: item.start, end: item.start + textOf(item).indexOf(name) + name.length };
      if (earlier)
        yield {
          ...repeated(name, span, earlier, earlier.value === item.value),
          path: ["services", service, "environment", name],
        };
      latest.set(name, item);
    }
  }
}

export const duplicateKey: Rule = {
  name: "duplicate-key",
  severity: "warning",
  summary: "A key is set twice in one env file or one environment list.",
  fixable: true,
  *find(analysis) {
    for (const file of analysis.envFiles) yield* inEnvFile(file);
    yield* inEnvironmentLists(analysis);
  },
};
