import { Marked, mask } from "../analysis/secrets/marked";
import { unicodeEscape } from "../source/provenance/values";

export interface StyleOptions {
  readonly showSecrets: boolean;
  readonly color: boolean;
  /** The width of the terminal. */
  readonly columns: number;
}

const COLORS = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;
export type Color = keyof typeof COLORS;

const CONTROL_NAMES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** What a terminal obeys, or what reorders the text around it, and JSON does not escape by itself. */
const HIDDEN = "\\x7f-\\x9f\\u061c\\u200e\\u200f\\u2028-\\u202e\\u2066-\\u2069";
const CONTROL = new RegExp(`[\\0-\\x1f${HIDDEN}]`, "g");
const UNSAFE_IN_JSON = new RegExp(`[${HIDDEN}]|#(?=#\\[)`, "g");

/** Users' text on one line, with nothing left in it that a terminal would obey. */
export function visible(text: string): string {
  return text.toWellFormed().replace(CONTROL, (control) => CONTROL_NAMES[control] ?? unicodeEscape(control));
}

/** Output with nothing in it that a CI runner would obey: `::` at the start of a line, `##[` or `##vso[` anywhere. */
export const withoutWorkflowCommands = (text: string): string =>
  text.replace(/^([^\S\n]*):(?=:)/gm, "$1\\u003a").replace(/#(?=#(?:vso)?\[)/g, unicodeEscape);

export function clip(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, Math.max(0, width - 1)).toWellFormed()}…` : text;
}

/** Two values cut to a width, so that the first place where they differ stays in sight. */
export function inSight(left: string, right: string, width: number): [string, string] {
  let shared = 0;
  while (shared < left.length && left[shared] === right[shared]) shared++;
  const excess = Math.max(left.length, right.length) - width + 1;
  const skip = left !== right && excess > 1 && shared > width / 2 ? Math.min(excess, shared - (width >> 2)) : 0;
  const cut = (text: string): string => clip(skip > 0 ? `…${text.slice(skip).toWellFormed()}` : text, width);
  return [cut(left), cut(right)];
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Breaks prose at spaces, so that with `margin` before each line it fits the width. */
export function wrap(text: string, width: number, margin: string, firstMargin: string = margin): string {
  const lines: string[] = [];
  let line = "";
  for (const word of text.split(" ")) {
    const room = width - (lines.length === 0 ? firstMargin : margin).length;
    if (line !== "" && line.length + 1 + word.length > room) {
      lines.push(line);
      line = word;
    } else line += line === "" ? word : ` ${word}`;
  }
  return firstMargin + [...lines, line].join(`\n${margin}`);
}

/** How one run shows things. All masking and colouring goes through it. */
export class Style {
  constructor(readonly options: StyleOptions) {}

  /** The text, masked unless secrets are to be shown. For formats that do their own escaping. */
  reveal(text: Marked | string): string {
    return typeof text === "string" ? text : this.options.showSecrets ? text.text : mask(text);
  }

  /** The text, masked and safe to put on a terminal. Beside a tab, which is written `\t`, a backslash is doubled. */
  show(text: Marked | string): string {
    const plain = this.reveal(text);
    const shown = visible(plain);
    return shown === plain ? shown : visible(plain.replaceAll("\\", "\\\\"));
  }

  paint(color: Color, text: string): string {
    const [on, off] = COLORS[color];
    return this.options.color && text !== "" ? `\x1b[${on}m${text}\x1b[${off}m` : text;
  }

  /** Any result as JSON, with each marked text as a string. */
  json(data: unknown): string {
    const replacer = (_: string, value: unknown): unknown => (value instanceof Marked ? this.reveal(value) : value);
    return `${JSON.stringify(data, replacer, 2).replace(UNSAFE_IN_JSON, unicodeEscape)}\n`;
  }
}

/** The first items, and one that counts the rest. A single one more is shown instead of being counted. */
export const atMost = (items: readonly string[], most: number, lead = ""): readonly string[] =>
  items.length > most + 1 ? [...items.slice(0, most), `${lead}${items.length - most} more`] : items;
