import type { Literal, Template } from "../../interpolator/template";
import type { Position } from "../../source/text/span";
import { literal } from "./dialects";

/** The widest window, in characters. A reference must end within it. */
export const LONGEST_REFERENCE = 1024 * 1024;
/** Passages are kept short, so that they are freed by the cheap young-generation collection. */
const PASSAGE_LENGTH = 16 * 1024;
/** The end of a window is left for the next one, since a name may be cut short there. */
const MARGIN = 1024;

/** A stretch of a template that can be parsed by itself: whole lines, or a window on a very long one. */
export interface Passage {
  readonly text: string;
  readonly start: Position;
  /** Whether its line goes on after it. */
  readonly isCut: boolean;
}

export function positionIn({ text, start }: Passage, offset: number): Position {
  const before = text.slice(0, offset);
  let { line } = start;
  let lineStart = 1 - start.column;
  for (let at = before.indexOf("\n"); at >= 0; at = before.indexOf("\n", lineStart)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}

/** A window's text from `start` up to its margin, as plain text. It does not end in half a surrogate pair. */
export function upToMargin(window: string, start: number): Literal {
  const margin = window.length - MARGIN;
  return literal(window, start, (window.codePointAt(margin - 1) ?? 0) > 0xffff ? margin + 1 : margin);
}

/** The leading parts of a window that the rest of its line cannot change. */
export function completeParts(window: string, parse: (text: string) => Template): Template {
  const margin = window.length - MARGIN;
  // The added brace closes a reference that the window cuts off, which then ends past the window and is left out.
  const parts = parse(`${window}}`).filter(
    ({ kind, start, end }) => start < margin && (kind === "literal" || end < window.length),
  );
  const last = parts.at(-1);
  // One character past the margin is allowed, so that `$$` is never cut in two.
  return last?.kind === "literal" && last.end > margin + 1 ? parts.with(-1, upToMargin(window, last.start)) : parts;
}

/**
 * Gathers a template's text, and hands it out in passages. Where a long line is cut depends on the line alone, so the
 * result is the same however the text arrives.
 */
export class PassageReader {
  private pending = "";
  private start: Position | undefined;
  private width = PASSAGE_LENGTH;
  /** Saves searching a long line again for each small piece of it. */
  private mayHaveLine = false;

  add(text: string): void {
    // A byte-order mark takes up no column.
    if (text !== "") this.start ??= { line: 1, column: text.startsWith("\ufeff") ? 0 : 1 };
    this.pending += text;
    this.mayHaveLine ||= text.includes("\n");
  }

  /** The next passage, if enough text is there. It stays the next until `advance` is called. */
  peek(atEnd: boolean): Passage | undefined {
    const { pending, start, width } = this;
    if (!start || pending === "" || !(atEnd || this.mayHaveLine || pending.length >= width)) return undefined;
    const text = pending.slice(0, width);
    const linesEnd = text.lastIndexOf("\n", PASSAGE_LENGTH - 1) + 1 || text.indexOf("\n") + 1;
    if (linesEnd > 0) return { text: text.slice(0, linesEnd), start, isCut: false };
    if (text.length === width) return { text, start, isCut: true };
    this.mayHaveLine = false;
    return atEnd ? { text, start, isCut: false } : undefined;
  }

  /** Whether all that was added has been handed out. */
  get isEmpty(): boolean {
    return this.pending === "";
  }

  /** Counts whole lines that were rendered elsewhere. */
  skipLines(count: number): void {
    this.start = { line: (this.start?.line ?? 1) + count, column: 1 };
  }

  /** Makes the next window wider, unless it is the widest. */
  widen(): boolean {
    if (this.width >= LONGEST_REFERENCE) return false;
    this.width *= 2;
    this.mayHaveLine = true;
    return true;
  }

  /** Moves past the first `length` characters of the passage. */
  advance(passage: Passage, length: number): void {
    this.start = positionIn(passage, length);
    this.pending = this.pending.slice(length);
    this.width = PASSAGE_LENGTH;
  }
}
