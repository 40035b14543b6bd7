import { plural, type Style, visible } from "../../../report/style";
import { formatPlace } from "../../../source/diagnostics/place";
import type { Diff } from "../result";
import { type DiffRow, sectionsOf, variableRows } from "./rows";
import {
  caveats,
  headline,
  keySentences,
  needSentences,
  noteSentences,
  paragraphs,
  type Refused,
  refusedNames,
  refusedSides,
} from "./sentences";

/**
 * Users' text as code, where nothing is markup, a link or a mention. Renderers disagree on a pipe or a backtick in a code
 * span in a table, so text with such characters is written as character references.
 */
export function code(text: string): string {
  if (/^[^|`<>]+$/.test(text)) return `\`${text}\``;
  return `<code>${text.replace(/[!-/:-@[-`{-~]/g, (character) => `&#${character.charCodeAt(0)};`)}</code>`;
}

const tableLine = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;

export function markdownTable(heads: readonly string[], rows: readonly (readonly string[])[]): string[] {
  return rows.length === 0 ? [] : [heads, heads.map(() => "---"), ...rows].map(tableLine);
}

function valueCells({ left, right, remark }: DiffRow, absent: string): string[] {
  const cell = (value: string | undefined): string => (value === undefined ? `_${absent}_` : code(value));
  return [cell(left), cell(right) + (remark && ` (${remark})`)];
}

export function refusalItems(side: Refused, style: Style): string[] {
  const { errors, most = errors.length } = side;
  const items = errors.slice(0, most).map((error) => {
    const place = visible(formatPlace(error));
    return `- ${place && `${code(place)}: `}${code(style.show(error.message))}`;
  });
  if (errors.length > most) items.push(`- … and ${plural(errors.length - most, "more error")}`);
  return items.length === 0 ? [] : [`**Compose would refuse ${refusedNames(side, code)}:**`, "", ...items];
}

export function diffAsMarkdown(diff: Diff, style: Style, hasMoreAbove = false): string {
  const sections = sectionsOf(diff, style);
  const sides = [diff.left, diff.right].map(({ name }) => code(visible(name)));
  const variables = variableRows(diff.variables, style).map((row) => [code(row.label), ...valueCells(row, "not set")]);
  const changeCells = (row: DiffRow): string[] => [
    row.label ? code(row.label) : "_all of it_",
    ...valueCells(row, "none"),
    row.causes.map(code).join(", "),
  ];
  const opening = [
    [`### ${sides.join(" → ")}: ${headline(diff, sections, code, hasMoreAbove)}`],
    caveats(diff, code),
    ...refusedSides(diff).map((side) => refusalItems(side, style)),
  ];
  const notes = noteSentences(diff, style, code).map(
    ({ text, isWarning }) => `- ${isWarning ? "**Warning:** " : ""}${text}`,
  );
  if (diff.keysOnly)
    return paragraphs([...opening, keySentences(diff, sections, style, code).map((text) => `- ${text}`), notes]);
  const blocks = [
    ...opening,
    needSentences(diff, code).map((text) => `- ${text}`),
    markdownTable(["Variable", ...sides], variables),
    ...sections.map(({ title, rows }) => [
      `#### ${code(title)}`,
      "",
      ...markdownTable(["Path", ...sides, "Cause"], rows.map(changeCells)),
    ]),
    notes,
  ];
  return paragraphs(blocks);
}
