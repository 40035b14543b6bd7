import { LIMITS } from "../source/diagnostics/limits";
import type { Problem } from "../source/diagnostics/problem";
import type { Name } from "../source/provenance/name";
import { encodeUtf8 } from "../source/text/encoding";
import type { SourceFile } from "../source/text/span";
import { lineEnd } from "../source/text/span";
import { type EnvEntry, type EnvValue, envFileOf, envSyntaxError, type ParsedEnvFile, tooManyLines } from "./env-file";

const LINE = /(?<=^|\n)([^\P{White_Space}\n]*)([^#=\p{White_Space}][^=\n]*|(?==))(=[^\n]*)?/gu;

/** Docker reads a line, with its line feed, into a buffer of this many bytes. */
const LINE_BYTES = 65_536;

function longLine(file: SourceFile): Problem[] {
  const { text } = file;
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = lineEnd(text, start);
    const mark = start === 0 && file.encoding.byteOrderMark ? 3 : 0;
    if (end - start < LINE_BYTES / 4 || mark + encodeUtf8(text.slice(start, end)).length < LINE_BYTES) continue;
    const help = "Mount a value of this size as a file, or drop format: raw.";
    return [envSyntaxError({ file, start, end: start }, "the raw format takes no line over 65,536 bytes", help)];
  }
  return [];
}

/** Parses an env file as `docker run --env-file` and `format: raw` do: all that follows the first `=` is the value. */
export function parseRawEnvFile(file: SourceFile): ParsedEnvFile {
  const entries: EnvEntry[] = [];
  const problems = longLine(file);
  for (const { 1: margin = "", 2: name = "", 3: rest, index } of file.text.matchAll(LINE)) {
    const start = index + margin.length;
    const key = (rest === undefined ? name.replace(/\r$/, "") : name) as Name;
    const text = rest?.slice(1).replace(/\r$/, "");
    const from = start + key.length + 1;
    const end = text === undefined ? from - 1 : from + text.length;
    if (entries.length + problems.length >= LIMITS.definitions) return tooManyLines({ file, start, end });
    if (key === "" || /[ \t]/.test(key)) {
      const help = "The raw format takes only KEY=value, with no export and no space before the =.";
      const what = key === "" ? "the key is empty" : "a variable name cannot contain a space";
      problems.push(envSyntaxError({ file, start, end }, what, help));
    } else {
      const value: EnvValue | undefined =
        text === undefined
          ? undefined
          : { file, start: from, end, quote: undefined, interpolated: false, text, offsets: (at) => from + at };
      entries.push({ file, start, end, key, value });
    }
  }
  return envFileOf(entries, problems);
}
