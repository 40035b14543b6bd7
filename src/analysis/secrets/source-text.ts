import type { Reference } from "../../source/provenance/trace";
import type { SourceFile } from "../../source/text/span";
import { mergeRanges, moved, type Range } from "./marked";
import type { PairTest } from "./shapes";
import { secretsByShape } from "./shapes";

/** What resolving the project showed about a file. */
export interface KnownInFile {
  /** The values of secret keys. */
  readonly spans: readonly Range[];
  /** Copies of secret values. */
  readonly copies: readonly Range[];
  readonly references: readonly Reference[];
}

interface SecretTests {
  readonly holdsSecret: PairTest;
  partsOf(name: string, value: string): readonly Range[];
  isSecretPiece(reference: Reference): boolean;
}

/** A key at the start of a line of YAML, an env file or a Dockerfile, even in a comment. */
const KEY_LINE =
  /^([ \t]*)(?:#+[ \t]*)?(?:-[ \t]+|export[ \t]+|(?:ENV|ARG)[ \t]+)?["']?([\w.-]+)["']?[ \t]*(?:=|:(?!\/\/|[A-Za-z:]+=[^=])|(?<=ENV[ \t]+[\w.-]+[ \t]))[ \t]*(.*)/gm;

/** The values of secret keys, found without parsing, for comments and for files that do not parse. */
function byKeys(text: string, tests: SecretTests): Range[] {
  const ranges: Range[] = [];
  for (const { 0: line, 1: margin = "", 2: key = "", 3: value = "", index } of text.matchAll(KEY_LINE)) {
    if (index < (ranges.at(-1)?.end ?? 0)) continue;
    if (!tests.holdsSecret(key, value.replace(/^["']|["']?\s*$/g, ""))) {
      // A secret may still be a part of the value: a random word, a token in a URL, or the password of an account.
      const mayHaveParts = /[A-Za-z\d]{12}|[\w}][:;|]\S/.test(value) && !/^(?:image|context)$/.test(key);
      if (mayHaveParts)
        for (const range of moved(tests.partsOf(key, value), index + line.length - value.length)) ranges.push(range);
      continue;
    }
    // The value may go on in lines that are indented further, unless those are keys of their own.
    const further = new RegExp(`(?:\\r?\\n(?:[ \\t]{${margin.length + 1},}\\S.*|[ \\t]*(?=\\r?\\n)))*`, "y");
    further.lastIndex = index + line.length;
    const rest = further.exec(text)?.[0] ?? "";
    const nested = value === "" && /^\s*[\w.-]+:(?!\S)/.test(rest);
    ranges.push({
      start: index + line.length - value.length,
      end: index + line.length + (nested ? 0 : rest.trimEnd().length),
    });
  }
  return ranges;
}

/** Where a reference's default or alternate is written. */
function argumentOf({ name, operator, start, end }: Reference): Range {
  return { start: start + 2 + name.length + (operator?.length ?? 0), end: end - 1 };
}

/** The parts of a reference that are only syntax: all but a default or an alternate. */
function syntaxOf(reference: Reference): Range[] {
  if (!reference.operator || reference.operator.endsWith("?")) return [reference];
  const { start, end } = argumentOf(reference);
  return [
    { start: reference.start, end: start },
    { start: end, end: reference.end },
  ];
}

/** Both lists are in order, without overlaps. */
function without(ranges: readonly Range[], holes: readonly Range[]): Range[] {
  const result: Range[] = [];
  let next = 0;
  for (const range of ranges) {
    let { start } = range;
    for (let hole = holes[next]; hole && hole.start < range.end; hole = holes[next]) {
      result.push({ start, end: hole.start });
      start = Math.max(start, hole.end);
      if (hole.end > range.end) break;
      next++;
    }
    result.push({ start, end: range.end });
  }
  return result.filter(({ start, end }) => start < end);
}

/** The parts of a file's text that must not be quoted. References inside a secret stay readable, but not their defaults. */
export function secretsInSource({ text }: SourceFile, known: KnownInFile, tests: SecretTests): Range[] {
  const all = [
    ...known.spans,
    ...known.copies,
    ...byKeys(text, tests),
    ...secretsByShape(text, tests.holdsSecret),
    ...known.references
      .filter((reference) => reference.operator?.endsWith("-") && tests.holdsSecret(reference.name, reference.argument))
      .map(argumentOf),
    ...known.references.filter((reference) => tests.isSecretPiece(reference)),
  ];
  const readable = known.references.filter((reference) => !tests.isSecretPiece(reference)).flatMap(syntaxOf);
  return without(mergeRanges(all, text.length), mergeRanges(readable, text.length)).filter(
    ({ start, end }) => !/^["'\s]*$/.test(text.slice(start, end)),
  );
}
