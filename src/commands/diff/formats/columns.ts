import { clip, inSight, Style, wrap } from "../../../report/style";
import type { DiffRow } from "./rows";

const WIDEST_LABEL = 32;
const WIDEST_CAUSE = 36;
const MAX_LINES = 6;
const GAP = "  ";
const MARGIN = "      ";

const widest = (texts: readonly string[], most: number): number =>
  texts.reduce((width, { length }) => (length > most ? width : Math.max(width, length)), 0);

const labelWidth = (rows: readonly DiffRow[]): number =>
  widest(
    rows.map(({ label }) => label),
    WIDEST_LABEL,
  );

const causeOf = ({ causes }: DiffRow): string => (causes.length > 0 ? `by ${causes.join(", ")}` : "");

const remarkOf = ({ remark }: DiffRow): string => remark && ` (${remark})`;

/** A value that only one side has, such as a whole service, on a few lines. */
function folded(sign: "+" | "-", value: string, width: number): string[] {
  const lines = wrap(value, width, "").split("\n");
  const shown = lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), "…"] : lines;
  return shown.map((line) => `    ${sign} ${clip(line, width)}`);
}

/** Lays rows out as label, values and cause, with the causes of all blocks below each other. */
export class Columns {
  private readonly causesAt: number;
  /** The same layout without colours, to measure by. */
  private readonly plain: Style;

  constructor(
    blocks: readonly (readonly DiffRow[])[],
    /** What stands for no value. */
    private readonly absent: string,
    private readonly style: Style,
  ) {
    this.plain = new Style({ ...style.options, color: false });
    const room = style.options.columns - widest(blocks.flat().map(causeOf), WIDEST_CAUSE) - GAP.length;
    const heads = blocks.flatMap((rows) => {
      const width = labelWidth(rows);
      return rows.flatMap((row) => [GAP + row.label, this.inline(row, width, this.plain)]);
    });
    this.causesAt = widest(heads, room);
  }

  lines(rows: readonly DiffRow[]): string[] {
    const width = labelWidth(rows);
    return rows.flatMap((row) => this.linesOf(row, width));
  }

  /** A row on one line if it fits, else with its values below its label. */
  private linesOf(row: DiffRow, labelWidth: number): string[] {
    const { style } = this;
    const cause = causeOf(row);
    const room = style.options.columns - (cause && GAP + cause).length;
    const withCause = (head: string, length: number): string =>
      head +
      (cause && " ".repeat(Math.max(0, Math.min(this.causesAt, room) - length)) + GAP + style.paint("dim", cause));
    for (const width of [labelWidth, 0]) {
      const { length } = this.inline(row, width, this.plain);
      if (length <= room) return [withCause(this.inline(row, width, style), length)];
    }
    const head = GAP + row.label;
    if (head.length <= room || !cause) return [withCause(head, head.length), ...this.stacked(row)];
    return [head, ...this.stacked(row), style.paint("dim", wrap(cause, style.options.columns, MARGIN))];
  }

  private inline(row: DiffRow, labelWidth: number, style: Style): string {
    const { label, left, right } = row;
    const before = style.paint(left === undefined ? "dim" : "red", left ?? this.absent);
    const after = style.paint(right === undefined ? "dim" : "green", right ?? this.absent);
    return GAP + label.padEnd(labelWidth) + GAP + (left === right ? left : `${before} → ${after}`) + remarkOf(row);
  }

  private stacked(row: DiffRow): string[] {
    const { style } = this;
    const { left, right } = row;
    const remark = remarkOf(row);
    const width = Math.max(20, style.options.columns - MARGIN.length - remark.length);
    if (left === undefined) return folded("+", right ?? "", width).map((line) => style.paint("green", line));
    if (right === undefined) return folded("-", left, width).map((line) => style.paint("red", line));
    const [before, after] = inSight(left, right, width);
    if (left === right) return [MARGIN + before + remark];
    return [style.paint("red", `    - ${before}`), style.paint("green", `    + ${after}`) + remark];
  }
}
