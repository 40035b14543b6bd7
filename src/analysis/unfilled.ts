import { type EnvEntry, isCommentedOut } from "../loader/env-file";
import { placeOf } from "../source/diagnostics/place";
import type { Span } from "../source/text/span";
import { lineEnd, lineOf, textOf } from "../source/text/span";
import type { Analysis } from "./analysis";
import type { EnvLine } from "./env-files";
import { valueSpanOf, winningLines } from "./env-files";
import { inputsOf } from "./inputs";
import type { Viewpoint } from "./message";
import type { FileLine } from "./origins";
import { samplesBeside } from "./samples";
import { Marked, mask, type Range } from "./secrets/marked";
import { isPlaceholder } from "./secrets/placeholders";
import type { Secrets } from "./secrets/secrets";
import { isMissing } from "./uses";
/** A variable that someone still has to give a value. */
export interface Unfilled extends FileLine {
  readonly name: string;
  /** `sample` is a secret that has the example's own value. */
  readonly state: "missing" | "empty" | "placeholder" | "sample";
  /** What the example says of it. */
  readonly comment: Marked | null;
}

/** Where the comment lines right above an entry start. An assignment that is commented out is no part of them. */
export function commentStart(entry: Span): number {
  const { file } = entry;
  let line = lineOf(entry);
  const isProse = (text: string): boolean => /^\s*#/.test(text) && !isCommentedOut(text);
  while (line > 1 && isProse(textOf(file.line(line - 1)))) line--;
  return file.line(line).start;
}

/** The words above an entry and beside it, on one line. */
function commentOn(entry: EnvEntry, secrets: Secrets): Marked | null {
  const { file, end } = entry;
  const above = file.text.slice(commentStart(entry), file.line(lineOf(entry)).start);
  // A comment beside a secret may well be its old value.
  const rest = secrets.source({ file, start: end, end: lineEnd(file.text, end) });
  const beside = rest.secrets.length > 0 ? "" : (/^\s+#.*/.exec(rest.text)?.[0] ?? "");
  const words = (above + beside)
    .split("\n")
    .map((line) => line.replace(/^[\s#=*-]+|[\s#=*-]+$/g, ""))
    .filter(Boolean);
  if (words.length === 0) return null;
  const comment = secrets.text(words.join(" "));
  // As in "Default: hunter". The sample may well be in use.
  const sample = entry.value?.text ?? "";
  const at = sample && secrets.holdsSecret(entry.key, sample) ? comment.text.lastIndexOf(sample) : -1;
  const isQuoted = at > 0 && /[:=] ?["'`]?$/.test(comment.text.slice(0, at));
  return isQuoted ? new Marked(comment.text, [...comment.secrets, { start: at, end: at + sample.length }]) : comment;
}

/** `KEY=""` says that a blank is meant. */
export const isQuotedBlank = (line: EnvLine): boolean => line.value === "" && /^["']/.test(textOf(valueSpanOf(line)));

/** Why a line still needs a value of its own; undefined if it has one. */
export function stateOf(line: EnvLine, sample: EnvEntry | undefined, secrets: Secrets): Unfilled["state"] | undefined {
  if (line.insertions.length > 0) return undefined;
  if (line.value === "") return "empty";
  if (isPlaceholder(line.value)) return "placeholder";
  return sample?.value?.text === line.value && secrets.holdsSecret(line.name, line.value) ? "sample" : undefined;
}

/** Whether a line is the example's own, and has a secret inside its value: the password of a URL, or a default. */
export function holdsSample(line: EnvLine, sample: EnvEntry | undefined, secrets: Secrets): boolean {
  if (!sample?.value || secrets.definition(line).secrets.length === 0) return false;
  if (line.insertions.length === 0) return sample.value.text === line.value;
  const written = secrets.source(valueSpanOf(line));
  const isLive = ({ start, end }: Range): boolean =>
    line.value.includes(written.text.slice(start, end).replace(/^"|"$/g, ""));
  return textOf(sample.value) === written.text && written.secrets.some(isLive);
}

export function unfilledLines(
  lines: readonly EnvLine[],
  samples: ReadonlyMap<string, EnvEntry>,
  { secrets, workspace }: Viewpoint,
): Unfilled[] {
  return winningLines(lines).flatMap((line) => {
    const [sample, name] = [samples.get(line.name), mask(secrets.names(line.name))];
    const state = stateOf(line, sample, secrets) ?? (holdsSample(line, sample, secrets) ? "sample" : undefined);
    const { file, line: number } = placeOf(line.span, workspace);
    const own = { ...line.span, key: line.name, value: undefined };
    return state ? { name, state, file, line: number, comment: commentOn(sample ?? own, secrets) } : [];
  });
}

/** What is left to fill in, in the env files of a project and among the variables that it needs. */
export function unfilledIn(analysis: Analysis): Unfilled[] {
  const { workspace, resolution, secrets } = analysis;
  const isOverridden = ({ name }: EnvLine): boolean => resolution.variables.get(name)?.origin === "shell";
  const inFiles = analysis.envFiles.flatMap(({ source, lines }) =>
    unfilledLines(
      lines.filter((line) => !isOverridden(line)),
      samplesBeside(source.path, workspace),
      analysis,
    ),
  );
  const samples = samplesBeside(workspace.paths.join(resolution.directory, ".env"), workspace);
  const missing = inputsOf(analysis).filter(({ references }) =>
    references.some((use) => isMissing(use) && !use.definition),
  );
  return [
    ...missing.map(({ name }): Unfilled => {
      const sample = samples.get(name);
      return { name, state: "missing", file: null, line: null, comment: sample ? commentOn(sample, secrets) : null };
    }),
    ...inFiles,
  ];
}
