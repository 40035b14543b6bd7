// Makes the new text of an env file from its edits.

import type { Range } from "../../analysis/secrets/marked";
import { lineBreakOf } from "../../source/text/span";
import { type Block, type EnvText, namesIn } from "./blocks";

/** A key to add, or to give another value. */
export interface Edit {
  readonly key: string;
  /** As it is to be written. */
  readonly value: string;
}

/** The keys that are not made live, each with the reason to write above it. */
export type Reasons = ReadonlyMap<string, string>;

export interface Layout {
  readonly text: string;
  /** Where the new and the changed lines are. */
  readonly changed: readonly Range[];
  /** The keys of the lines, from top to bottom. */
  readonly keys: readonly string[];
}

/** An assignment with its comments. */
interface Line {
  readonly key: string;
  readonly text: string;
  readonly refersTo: readonly string[];
  /** False for a line that the user's file has. Such a line never moves. */
  readonly isNew: boolean;
  readonly isChanged: boolean;
}

type Parts = Pick<Block, "comment" | "head" | "value" | "tail">;

function assignment({ head, value, tail }: Parts): string {
  if (!/[=:]/.test(head)) return value ? `${head}=${value}${tail}` : head + tail;
  // With nothing before it a comment would be the value, and so would one that no space sets off.
  const comment = /^\s*(#.*)/s.exec(tail)?.[1];
  if (comment === undefined) return head + value + tail;
  return head + (value || '""') + (/^\s* #/.test(tail) ? tail : ` ${comment}`);
}

function newLine(key: string, parts: Parts, reason: string | undefined, lineBreak: string): Line {
  const [comment, tail] = [parts.comment.replace(/\r?\n/g, lineBreak), parts.tail.trimEnd() + lineBreak];
  const live = assignment({ ...parts, tail });
  const line = { key, isNew: true, isChanged: true };
  if (reason === undefined) return { ...line, text: comment + live, refersTo: namesIn(parts.value) };
  const note = `# Not made live by composenv sync, because ${reason}.${lineBreak}`;
  return { ...line, text: comment + note + live.replace(/(?<=^|\n)(?!$)/g, "# "), refersTo: [] };
}

/** For each line, the new lines from further down that must come before it, since it refers to them. */
function movesAmong(lines: readonly Line[]): Map<Line, Line[]> {
  const below = new Map(lines.toReversed().map((line) => [line.key, line]));
  const placed = new Set<Line>();
  const neededBy = ({ key, refersTo }: Line): Line[] =>
    refersTo.flatMap((name) => (name !== key && below.get(name)) || []);
  const canMove = (line: Line): boolean => {
    const all = new Set([line]);
    for (const one of all) for (const other of neededBy(one)) all.add(other);
    return [...all].every(({ isNew }) => isNew);
  };
  const moves = new Map<Line, Line[]>();
  for (const first of lines) {
    if (placed.has(first)) continue;
    const [stack, before]: [Line[], Line[]] = [[first], []];
    for (let line = stack.at(-1); line; line = stack.at(-1)) {
      placed.add(line);
      const next = neededBy(line).find((other) => !placed.has(other) && (line !== first || canMove(other)));
      if (next) stack.push(next);
      else before.push(...stack.splice(-1));
      if (!next) below.delete(line.key);
    }
    moves.set(first, before.slice(0, -1));
  }
  return moves;
}

class Writer implements Layout {
  text = "";
  readonly changed: Range[] = [];
  readonly keys: string[] = [];
  /** The last characters, since to look at the end of a growing text would copy all of it. */
  private end = "\n\n";

  constructor(private readonly lineBreak: string) {}

  write(text: string): void {
    this.text += text;
    this.end = (this.end + text).slice(-3);
  }

  endLine(): void {
    if (!this.end.endsWith("\n")) this.write(this.lineBreak);
  }

  leaveBlankLine(): void {
    this.endLine();
    if (!/\n\r?\n$/.test(this.end)) this.write(this.lineBreak);
  }

  line({ key, text, isNew, isChanged }: Line): void {
    if (isNew && isChanged) this.endLine();
    if (isChanged) this.changed.push({ start: this.text.length, end: this.text.length + text.length });
    this.keys.push(key);
    this.write(text);
  }
}

/**
 * A file that is new is a copy of the example. One that exists keeps its text, and gets the new keys at its end. In
 * both, a new key goes before the first line that refers to it.
 */
export function layOut(own: EnvText | undefined, example: EnvText, edits: readonly Edit[], held: Reasons): Layout {
  const base = own ?? example;
  const lineBreak = lineBreakOf(base.file.text);
  const values = new Map<string, string>(edits.map(({ key, value }) => [key, value]));
  const inPlace = base.blocks.map((block): Line => {
    const { key } = block.entry;
    const [winner, value] = [base.byKey.get(key), values.get(key)];
    const isEdited = value !== undefined && value !== winner?.value;
    if (!own && (isEdited || held.has(key)))
      return newLine(key, { ...block, value: value ?? "" }, held.get(key), lineBreak);
    const line = { key, refersTo: namesIn(block.value), isNew: !own };
    if (isEdited && block === winner && !held.has(key))
      return { ...line, text: block.comment + assignment({ ...block, value }), isChanged: true };
    return { ...line, text: block.comment + block.head + block.value + block.tail, isChanged: false };
  });
  const atEnd = edits
    .filter(({ key }) => !base.byKey.has(key))
    .map(({ key, value }) => {
      const sample = example.byKey.get(key) ?? { comment: "", head: `${key}=`, tail: "" };
      return newLine(key, { ...sample, value }, held.get(key), lineBreak);
    });

  const moves = movesAmong([...inPlace, ...atEnd]);
  const writer = new Writer(lineBreak);
  const put = (line: Line): void => {
    for (const moved of moves.get(line) ?? []) {
      writer.line({ ...moved, isChanged: true });
      writer.endLine();
    }
    if (moves.has(line)) writer.line(line);
  };
  for (const [index, line] of inPlace.entries()) {
    writer.write(base.blocks[index]?.gap ?? "");
    put(line);
  }
  writer.write(base.end);
  for (const [index, line] of atEnd.filter((one) => moves.has(one)).entries()) {
    if (index === 0 || /^\s*#/.test(line.text)) writer.leaveBlankLine();
    put(line);
  }
  return writer;
}
