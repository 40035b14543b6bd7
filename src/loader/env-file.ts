import { LIMITS } from "../source/diagnostics/limits";
import { overLimit, type Problem, traced } from "../source/diagnostics/problem";
import { groupBy } from "../source/groups";
import type { Name } from "../source/provenance/name";
import { STRAY_BYTE } from "../source/text/encoding";
import { foreignLineIn, wideTextIn } from "../source/text/foreign-text";
import { lastAtOrBefore, lineEnd, lineOf, type SourceFile, type Span, textOf } from "../source/text/span";
import type { OffsetMap } from "../source/yaml/offsets";
import { encodingError } from "../source/yaml/syntax-faults";

/** One assignment of an env file. Its span runs from the key to the end of the value. */
export interface EnvEntry extends Span {
  readonly key: Name;
  /** Undefined for a key alone on its line, which passes on the variable of that name. */
  readonly value: EnvValue | undefined;
}

/** Its span is the value as written, with its quotes. */
export interface EnvValue extends Span {
  readonly quote: '"' | "'" | undefined;
  /** With the quotes and escapes undone. */
  readonly text: string;
  /** Whether `text` is still to be interpolated. */
  readonly interpolated: boolean;
  readonly offsets: OffsetMap;
}

export interface ParsedEnvFile {
  readonly entries: readonly EnvEntry[];
  readonly problems: readonly Problem[];
}

const SPACE_OR_COMMENT = /(?:\p{White_Space}+|#[^\n]*)/uy;
const EXPORT = /export(?=[ \t\r\n\f])[ \t\v\f\r\x85\xa0]*/y;
const KEY = /[\p{L}\p{N}_.[\] \t\v\f\r\x85\xa0-]*/uy;
const BLANKS = /[ \t\v\f\r\x85\xa0]*/y;
const WHITE_SPACE = /\p{White_Space}/u;
const OCTAL_ESCAPE = /^\\0[0-3][0-7]{2}/;

/** What a backslash means in double quotes. Any other is kept, and `\0` without three octal digits loses its zero. */
const ESCAPES: Readonly<Record<string, string>> = {
  "\\a": "\x07",
  "\\b": "\b",
  "\\f": "\f",
  "\\n": "\n",
  "\\r": "\r",
  "\\t": "\t",
  "\\v": "\v",
  "\\\\": "\\",
  '\\"': '"',
  "\\$": "$$",
  "\\0": "\\",
};

function skip(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

function trimmedEnd(text: string, start: number, end: number): number {
  let at = end;
  while (at > start && WHITE_SPACE.test(text.charAt(at - 1))) at--;
  return at;
}

/** The escape at `at`, as it is written, and what it stands for. */
function escapeAt(body: string, at: number, quote: '"' | "'"): [written: string, meaning: string] {
  const pair = body.slice(at, at + 2);
  if (quote === "'") return [pair, pair === "\\'" ? "'" : pair];
  const octal = pair === "\\0" ? OCTAL_ESCAPE.exec(body.slice(at, at + 5))?.[0] : undefined;
  return octal ? [octal, String.fromCharCode(Number.parseInt(octal.slice(1), 8))] : [pair, ESCAPES[pair] ?? pair];
}

function unescaped(body: string, from: number, quote: '"' | "'"): Pick<EnvValue, "text" | "offsets"> {
  const parts: string[] = [];
  /** From offset `starts[i]` of the text on, `dropped[i]` characters of the body were lost to escapes. */
  const starts: number[] = [];
  const dropped: number[] = [];
  let copied = 0;
  for (let at = body.indexOf("\\"); at >= 0; at = body.indexOf("\\", copied)) {
    const [written, meaning] = escapeAt(body, at, quote);
    const before = dropped.at(-1) ?? 0;
    parts.push(body.slice(copied, at) + meaning);
    starts.push(at - before + meaning.length);
    dropped.push(before + written.length - meaning.length);
    copied = at + written.length;
  }
  const text = parts.join("") + body.slice(copied);
  return { text, offsets: (index) => from + index + (dropped[lastAtOrBefore(starts, index)] ?? 0) };
}

function quotedValue(file: SourceFile, start: number, quote: '"' | "'"): EnvValue | undefined {
  const { text } = file;
  let at = start + 1;
  while (at < text.length && text[at] !== quote) at += text[at] === "\\" ? 2 : 1;
  if (at >= text.length) return undefined;
  const body = unescaped(text.slice(start + 1, at), start + 1, quote);
  return { file, start, end: at + 1, quote, interpolated: quote === '"', ...body };
}

/** It ends at a space followed by `#`. A tab before the `#` does not start a comment, nor does a `#` that comes first. */
function unquotedValue(file: SourceFile, start: number): EnvValue {
  const line = file.text.slice(start, lineEnd(file.text, start));
  const comment = line.indexOf(" #");
  const end = trimmedEnd(file.text, start, start + (comment < 0 ? line.length : comment));
  const text = file.text.slice(start, end);
  return { file, start, end, quote: undefined, interpolated: true, text, offsets: (index) => start + index };
}

export function envSyntaxError(span: Span, what: string, help: string): Problem {
  return { rule: "env-file-syntax", severity: "error", message: traced`invalid env file line: ${what}`, help, span };
}

export const tooManyLines = (span: Span): ParsedEnvFile => ({
  entries: [],
  problems: [
    overLimit("the number of env-file lines", LIMITS.definitions, "Check that this is the file you meant.", span),
  ],
});

const MULTI_LINE_HELP = "Write KEY=value. If this line continues the value above, put that whole value in quotes.";

/** Why the text at `at` is not a valid key. It never quotes that text, which may be the rest of a secret. */
function keyProblem(file: SourceFile, start: number, at: number, previous: EnvEntry | undefined): Problem {
  const span = { file, start: at, end: Math.min(at + 1, file.text.length) };
  const character = file.text.charAt(at);
  const foreign = foreignLineIn(textOf(file.line(lineOf(span))));
  if (foreign) return envSyntaxError(span, ...foreign);
  if (/^(?:set|SET|setx|\$env:)\s?\w+\s*=/.test(file.text.slice(start, start + 200))) {
    return envSyntaxError(span, "this is how a Windows shell sets a variable", "Write only KEY=value.");
  }
  const above = previous?.value;
  if (above?.quote && !file.text.slice(above.end, start).includes("\n")) {
    const what = "there is text after the closing quote";
    const opened = lineOf(above);
    if (opened === lineOf(span)) return envSyntaxError(span, what, "Put a backslash before a quote inside a value.");
    const help = `If that value is meant to end on line ${opened}, add the missing ${above.quote} there.`;
    return envSyntaxError(span, `${what} of the value that starts on line ${opened}`, help);
  }
  if (character === "\ufeff") {
    const help = "Remove it. It is left behind when files that start with one are joined.";
    return envSyntaxError(span, "a byte-order mark stands before the variable name", help);
  }
  if (/[“”‘’]/.test(character) || /^[“‘]/.test(above?.text ?? "")) {
    return envSyntaxError(span, "smart quotes do not quote anything", "Replace them with straight quotes.");
  }
  if (/[\p{Cf}\p{Cc}]/u.test(character) && character !== "\n") {
    return envSyntaxError(span, "the variable name has an invisible character", "Type the name again.");
  }
  if (STRAY_BYTE.test(String.fromCodePoint(file.text.codePointAt(at) ?? 0))) {
    return envSyntaxError(span, "the variable name has a character that is not UTF-8", "Save the file as UTF-8.");
  }
  if (character === " ") return envSyntaxError(span, "a variable name cannot contain a space", MULTI_LINE_HELP);
  if (at === start && /^[=:\n]?$/.test(character)) return envSyntaxError(span, "the key is empty", MULTI_LINE_HELP);
  return envSyntaxError(span, "unexpected character in a variable name", MULTI_LINE_HELP);
}

/**
 * Whether an entry is clearly `KEY=value`. A bare word, `abc123==` and `name: text` may instead be lines of an
 * unquoted multi-line secret.
 */
const isClearAssignment = ({ file, start, key, value }: EnvEntry): boolean =>
  value !== undefined &&
  file.text.slice(start + key.length, value.start).includes("=") &&
  (value.quote !== undefined || !/^=*(?:["',;]|$)/.test(value.text));

/** The file's entries; but if it has a syntax error, only those that cannot be pieces of a value. */
export const envFileOf = (entries: readonly EnvEntry[], problems: readonly Problem[]): ParsedEnvFile => ({
  entries: problems.length > 0 ? entries.filter(isClearAssignment) : entries,
  problems,
});

/** One cause is one problem: another encoding, a merge conflict or a code fence spoils several lines. */
function byCause(file: SourceFile, problems: readonly Problem[]): readonly Problem[] {
  const wide = problems.length > 0 ? wideTextIn(file) : undefined;
  const kept = problems.filter(({ span }) => !wide || (span?.start ?? 0) < wide.at);
  const distinct = groupBy(
    kept,
    (problem) => foreignLineIn(problem.span ? textOf(file.line(lineOf(problem.span))) : "") ?? problem,
  );
  const first = [...distinct.values()].flatMap((alike) => alike.slice(0, 1));
  return wide
    ? [...first, { ...encodingError({ file, start: wide.at, end: wide.at }, wide.wording), rule: "env-file-syntax" }]
    : first;
}

/** Parses Compose's env-file grammar. A line that does not parse is reported, and the next one is tried. */
export function parseEnvFile(file: SourceFile): ParsedEnvFile {
  const { text } = file;
  const entries: EnvEntry[] = [];
  const problems: Problem[] = [];
  /** Set while lines keep failing, so that an unquoted multi-line value gets one error. */
  let failing = false;
  for (let at = 0; at < text.length; ) {
    const skipped = skip(SPACE_OR_COMMENT, text, at);
    if (skipped > at) {
      at = skipped;
      continue;
    }
    if (entries.length + problems.length >= LIMITS.definitions) return tooManyLines({ file, start: at, end: at });
    const start = skip(EXPORT, text, at);
    const separator = skip(KEY, text, start);
    const key = text.slice(start, trimmedEnd(text, start, separator)) as Name;
    const mark = text.charAt(separator) || "\n";
    if (key === "" || key.includes(" ") || !"=:\n".includes(mark)) {
      const where = "=:\n".includes(mark) ? start + Math.max(0, key.indexOf(" ")) : separator;
      if (!failing) problems.push(keyProblem(file, start, where, entries.at(-1)));
      failing = true;
      at = lineEnd(text, separator) + 1;
    } else if (mark === "\n") {
      entries.push({ file, start, end: start + key.length, key, value: undefined });
      at = separator;
    } else {
      const valueStart = skip(BLANKS, text, separator + 1);
      const quote = text[valueStart];
      const quoted = quote === '"' || quote === "'";
      const value = quoted ? quotedValue(file, valueStart, quote) : unquotedValue(file, valueStart);
      if (!value) {
        const span = { file, start: valueStart, end: valueStart + 1 };
        problems.push(envSyntaxError(span, `the quoted value of ${key} is unterminated`, `Close it with ${quote}.`));
        break;
      }
      const entry = { file, start, end: value.end, key, value };
      entries.push(entry);
      failing &&= !isClearAssignment(entry);
      at = quoted ? value.end : lineEnd(text, valueStart);
    }
  }
  return envFileOf(entries, byCause(file, problems));
}

const COMMENTED_OUT = /^[ \t]*#+[ \t]*(?:export[ \t]+)?([^\s=#]+)[ \t]*=/gm;

export const isCommentedOut = (line: string): boolean => line.search(COMMENTED_OUT) === 0;

/** The assignments that are commented out. Each span ends with its `=`. */
export const commentedOut = (file: SourceFile): (Span & { readonly key: string })[] =>
  Array.from(file.text.matchAll(COMMENTED_OUT), ({ 0: lead, 1: key = "", index }) => ({
    file,
    start: index,
    end: index + lead.length,
    key,
  }));

export const commentedOutKeys = (file: SourceFile | undefined): Set<string> =>
  new Set(file && commentedOut(file).map(({ key }) => key));
