import type { Analysis } from "../../../analysis/analysis";
import { message, named } from "../../../analysis/message";
import { samplesBeside } from "../../../analysis/samples";
import { laterKeysIn, type Name, trailingName } from "../../../source/provenance/name";
import type { Reference } from "../../../source/provenance/trace";
import { type SourceFile, textOf } from "../../../source/text/span";
import type { Rule } from "../rule";
import type { WrittenValue } from "../written-values";
import { writtenValues } from "../written-values";

const ASSIGNMENT = /[A-Z][A-Z\d_]{2,}=/;

/** Values that hold assignments on purpose: options, queries, connection strings and lists. */
const HAS_PAIRS = /[?&;,]|(?:^|\s)-/;

type Lost = Reference | { readonly name: Name };

/** The names that a line might have swallowed: those that are used and not set, and those that only the example has. */
function lackingNames(file: SourceFile, analysis: Analysis): Lost[] {
  const { workspace, resolution } = analysis;
  const listed = Array.from(samplesBeside(file.path, workspace).values(), ({ key }) => ({ name: key }));
  const used = analysis.references.filter(({ definition }) => !definition);
  return [...used, ...listed].filter(
    ({ name }) => !resolution.variables.get(name) && !analysis.envLines.some((line) => line.name === name),
  );
}

function swallowedName({ value, span, entry }: WrittenValue, analysis: Analysis): Lost | Name | undefined {
  const text = textOf(span);
  // YAML joins a line that lacks its dash to the entry above.
  if (entry) return /^[^"'|>]/.test(text) ? laterKeysIn(text)[0] : undefined;
  if (
    /^["']/.test(text) ||
    HAS_PAIRS.test(text) ||
    value.insertions.some(({ reference }) => ASSIGNMENT.test(reference.value))
  )
    return undefined;
  const head = /^.+?[A-Z][A-Z\d_]{2,}(?==(?!=|$)|=$(?<=_\w*=))/.exec(text)?.[0];
  if (head === undefined) return undefined;
  const known = lackingNames(span.file, analysis).find(
    ({ name }) => name.length > 2 && head.length > name.length && head.endsWith(name),
  );
  return known ?? trailingName(head);
}

export const joinedLines: Rule = {
  name: "joined-lines",
  severity: "warning",
  summary: "Two assignments are read as one, so the second is a part of the first one's value.",
  *find(analysis) {
    for (const found of writtenValues(ASSIGNMENT, analysis)) {
      const name = swallowedName(found, analysis);
      if (name === undefined) continue;
      const lost = named(name);
      yield {
        message: message`${named(found)} and ${lost} are read as one line, so ${lost} is not set and is a part of ${named(found)}`,
        help: found.entry
          ? message`Start ${lost}= with "- ", in line with the entry above.`
          : message`Put a line break before ${lost}=. It is lost when >> adds to a file that ends without one.`,
        ...found.place,
      };
    }
  },
};
