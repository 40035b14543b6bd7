import { MASK } from "../../../analysis/secrets/marked";
import type { Row } from "../../../report/columns";
import { formatColumns } from "../../../report/columns";
import { aside } from "../../../report/provenance";
import { clip, plural, type Style, visible } from "../../../report/style";
import type { DiffTable, TableRow } from "../table";
import { plain } from "./json";
import { code, markdownTable, refusalItems } from "./markdown";
import { formatValue } from "./rows";
import { paragraphs } from "./sentences";
import { refusalLines } from "./text";

function cellsOf({ values, groups }: TableRow, style: Style): (string | undefined)[] {
  const cells = values.map((value) => (value === null ? undefined : formatValue(value, style, () => false)));
  return cells.map((cell, at) => (cell?.includes(MASK) ? `${cell} (${groups[at]})` : cell));
}

const titleOf = ({ sides, variables, changes, comparedNothing }: DiffTable): string =>
  comparedNothing
    ? "Nothing was compared: no Compose file is in reach"
    : `${plural(variables.length, "variable")} and ${plural(changes.length, "value")} differ among ${sides.length} sides`;

const MASK_NOTE = "Secrets with the same number are the same.";

export function tableAsText(table: DiffTable, style: Style): string {
  const { sides } = table;
  const { columns } = style.options;
  const section = (title: string, rows: readonly TableRow[]): string[] => {
    const labels = Math.min(
      Math.max(title.length, ...rows.slice(0, 1000).map(({ name }) => name.text.length)),
      columns >> 1,
    );
    const width = Math.max(12, Math.floor((columns - labels) / sides.length) - 2);
    const heading: Row = {
      cells: [title, ...sides.map(({ name }) => clip(visible(name), width))].map((text) => [text, "dim"]),
      isHeading: true,
    };
    const body = rows.map(
      (row): Row => ({
        cells: [
          style.show(row.name),
          ...cellsOf(row, style).map((cell) => (cell === undefined ? aside("-") : clip(cell, width))),
        ],
      }),
    );
    return rows.length > 0 ? [formatColumns([heading, ...body], style, 0)] : [];
  };
  const tables = [...section("VARIABLE", table.variables), ...section("PATH", table.changes)];
  const refusals = sides
    .map((side) => refusalLines(side, style))
    .flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : []));
  const note = tables.some((text) => text.includes(MASK)) ? [`${MASK_NOTE}\n`] : [];
  return [`${style.paint("bold", titleOf(table))}\n`, ...refusals, ...tables, ...note].join("\n");
}

export function tableAsMarkdown(table: DiffTable, style: Style): string {
  const names = table.sides.map(({ name }) => code(visible(name)));
  const section = (title: string, rows: readonly TableRow[]): string[] =>
    markdownTable(
      [title, ...names],
      rows.map((row) => [
        code(style.show(row.name)),
        ...cellsOf(row, style).map((cell) => (cell === undefined ? "_none_" : code(cell))),
      ]),
    );
  const tables = [section("Variable", table.variables), section("Path", table.changes)];
  const note = tables.flat().some((text) => text.includes(MASK)) ? [MASK_NOTE] : [];
  return paragraphs([
    [`### ${titleOf(table)}`],
    ...table.sides.map((side) => refusalItems(side, style)),
    ...tables,
    note,
  ]);
}

export function tableAsJson({ variables, changes, ...rest }: DiffTable, style: Style): string {
  const plainRow = (row: TableRow): object => ({ ...row, values: row.values.map((value) => plain(value, style)) });
  return style.json({ ...rest, variables: variables.map(plainRow), changes: changes.map(plainRow) });
}
