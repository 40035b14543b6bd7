import type { Message } from "../../analysis/message";
import { message, ruleName } from "../../analysis/message";
import type { FileRecord } from "../../source/files/workspace";
import { globMatcher } from "../../source/text/glob";
import { type SourceFile, type Span, textOf } from "../../source/text/span";
import { inValueTest } from "./in-value";
import type { Rule } from "./rule";
import { RULES } from "./rules";

/** `# composenv-ignore`, or `-file`, then rule or variable names, then `--` and a reason. This is a stored format. */
const COMMENT = /(?<!\S)#[ \t]*composenv-ignore(-file)?(?![\w-]):?(?=([^\n]*))/g;

interface Suppression {
  readonly first: number;
  readonly last: number;
  /** Where the comment stands. */
  readonly line: number;
  readonly matches: (name: string) => boolean;
  /** Whether it has a word that seems to be neither a rule nor a variable. */
  readonly hasStrayWord: boolean;
}

const indentOf = (file: SourceFile, line: number): number => textOf(file.line(line)).search(/[^\s]/);
const isCode = (file: SourceFile, line: number): boolean => /^\s*[^\s#]/.test(textOf(file.line(line)));

/** The line of the comment, or the next one if it stands alone, with all that is indented below that line. */
function linesCovered(file: SourceFile, commentLine: number, lastLine: number): { first: number; last: number } {
  let first = commentLine;
  while (first < lastLine && !isCode(file, first)) first++;
  const indent = indentOf(file, first);
  const opensList = /:\s*(?:#.*)?$/.test(textOf(file.line(first)));
  const belongs = (line: number): boolean =>
    !isCode(file, line) ||
    indentOf(file, line) > indent ||
    (opensList &&
      indentOf(file, line) === indent &&
      /^\s*- /.test(textOf(file.line(line))) &&
      !/^\s*- /.test(textOf(file.line(first))));
  let last = first;
  while (last < lastLine && belongs(last + 1)) last++;
  return { first, last };
}

const isStray = (word: string): boolean => /^[a-z][a-z.-]*$/.test(word) && !RULES.some(({ name }) => name === word);

function suppressionsIn(file: SourceFile, records: readonly FileRecord[]): Suppression[] {
  const found = [...file.text.matchAll(COMMENT)];
  if (found.length === 0) return [];
  const isInValue = inValueTest(file, records);
  const lastLine = file.position(file.text.length).line;
  return found
    .filter(({ index }) => !isInValue(index))
    .map(({ 1: wholeFile, 2: rest = "", index }) => {
      const { line } = file.position(index);
      const names = rest.replace(/(?:^|\s)--.*/s, "").match(/[\w.*?-]+/g) ?? ["*"];
      const covered = wholeFile ? { first: 1, last: lastLine } : linesCovered(file, line, lastLine);
      return { ...covered, line, matches: globMatcher(names), hasStrayWord: names.some(isStray) };
    });
}

/** The comments that silence findings, in the files of one project. */
export class Suppressions {
  private readonly byFile = new Map<SourceFile, Suppression[]>();

  constructor(private readonly records: readonly FileRecord[]) {}

  silences(span: Span, rule: string, variable: string | undefined): boolean {
    return this.over(span).some(({ matches }) => matches(rule) || (variable !== undefined && matches(variable)));
  }

  /** For a finding that is not silenced: why not, if a comment was probably meant to. */
  hint(span: Span, rule: Rule): Message | undefined {
    const failed = this.over(span).find(({ hasStrayWord }) => hasStrayWord);
    return (
      failed &&
      message`The comment on line ${failed.line} names neither this rule nor its variable: write "composenv-ignore ${ruleName(rule)} -- reason".`
    );
  }

  private over({ file, start }: Span): Suppression[] {
    const suppressions = this.byFile.get(file) ?? suppressionsIn(file, this.records);
    this.byFile.set(file, suppressions);
    const { line } = file.position(start);
    return suppressions.filter(({ first, last }) => first <= line && line <= last);
  }
}
