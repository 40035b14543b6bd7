// An env file as a list of its assignments, each with its comments.

import type { Secrets } from "../../analysis/secrets/secrets";
import { commentStart } from "../../analysis/unfilled";
import { expressionsIn, parseTemplate } from "../../interpolator/template";
import { parseExample } from "../../loader/env-encoding";
import type { EnvEntry } from "../../loader/env-file";
import { lineEnd, type SourceFile, type Span, textOf } from "../../source/text/span";

/** The parts follow each other in the file, and the blocks of a file leave out none of its text. */
export interface Block {
  readonly entry: EnvEntry;
  /** The blank lines before it, and the comments that stand apart. */
  readonly gap: string;
  /** The comment lines right above it. */
  readonly comment: string;
  /** Up to its value, as in `export KEY=`. */
  readonly head: string;
  /** As it is written, with its quotes. */
  readonly value: string;
  /** The rest of its line, with the line break. */
  readonly tail: string;
}

export interface EnvText {
  readonly file: SourceFile;
  readonly blocks: readonly Block[];
  /** The block that wins for each key. */
  readonly byKey: ReadonlyMap<string, Block>;
  /** What follows the last block. */
  readonly end: string;
}

/** Where the value is. An empty one stands right after its `=`, and a comment with nothing before it is none. */
function meantValue({ file, start, end, value }: EnvEntry): Span {
  if (!value) return { file, start: end, end };
  const head = file.text.slice(start, value.start);
  const isEmpty = !value.quote && (value.text === "" || (value.text.startsWith("#") && /\s$/.test(head)));
  const at = start + head.trimEnd().length;
  return isEmpty ? { file, start: at, end: at } : value;
}

/** A value with its quotes undone; undefined for a key without one. */
export const meantText = (entry: EnvEntry): string | undefined =>
  entry.value && (meantValue(entry) === entry.value ? entry.value.text : "");

/** Throws a `UsageError` if the file does not parse. `commentOf` may censor what stands around the assignments. */
export function envTextOf(file: SourceFile, commentOf: (span: Span) => string = textOf): EnvText {
  const { text } = file;
  const entries = parseExample(file);
  let at = 0;
  const upTo = (end: number): Span => {
    const start = at;
    at = Math.max(start, Math.min(end, text.length));
    return { file, start, end: at };
  };
  const blocks = entries.map((entry, index): Block => {
    const nextLine = lineEnd(text, entry.end) + 1;
    // Another assignment may follow a quoted value on its line.
    const isLastOnLine = (entries[index + 1]?.start ?? nextLine) >= nextLine;
    const { start, end } = meantValue(entry);
    return {
      entry,
      gap: commentOf(upTo(commentStart(entry))),
      comment: commentOf(upTo(text.lastIndexOf("\n", entry.start) + 1)),
      head: textOf(upTo(start)),
      value: textOf(upTo(end)),
      tail: commentOf(upTo(isLastOnLine ? nextLine : entry.end)),
    };
  });
  const byKey = new Map(blocks.map((block) => [block.entry.key, block]));
  return { file, blocks, byKey, end: commentOf(upTo(text.length)) };
}

/** The variables that a value refers to, given as it is written. */
export function namesIn(value: string): string[] {
  if (value.startsWith("'") || !value.includes("$")) return [];
  const template = value.startsWith('"') ? value.replace(/\\./gs, "") : value;
  return expressionsIn(parseTemplate(template)).map(({ name }) => name);
}

/** Comments with each line cut off where a secret starts in it. */
export function withoutSecretComments(span: Span, secrets: Secrets): string {
  const marked = secrets.source(span);
  return marked.text.replace(/[^\r\n]+/g, (line, at: number) => {
    const [first] = marked.slice(at, at + line.length).secrets;
    return first ? line.slice(0, first.start).trimEnd() : line;
  });
}

/** A value with no secret written in it. One in a default goes by itself; any other takes the whole value with it. */
export function withoutSecrets({ entry: { key, value }, value: written }: Block, secrets: Secrets): string {
  if (!value || written === "") return "";
  const { text, secrets: ranges } = secrets.source(value);
  if (namesIn(text).length === 0) return ranges.length + secrets.text(value.text, key).secrets.length > 0 ? "" : text;
  // By its name alone `TLS_KEY=/certs/${HOST}.pem` is a secret, but its value shows a path.
  if (secrets.text(value.text.replace(/\$\{\w+\}/g, "x"), key).secrets.length === 0 && !/\$(?!\{\w+\})/.test(text))
    return text;
  const areDefaults = ranges.every(({ start, end }) => /\$\{\w+:?-$/.test(text.slice(0, start)) && text[end] === "}");
  return areDefaults ? ranges.reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), text) : "";
}
