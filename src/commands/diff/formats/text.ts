import { formatDiagnostic } from "../../../report/diagnostic";
import { plural, type Style, visible, wrap } from "../../../report/style";
import type { Diff } from "../result";
import { Columns } from "./columns";
import { type DiffRow, type Section, sectionsOf, variableRows } from "./rows";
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

const MAX_ERRORS = 5;
/** With more variables than this, those that change nothing come after the changes. */
const MAX_VARIABLES_FIRST = 12;

function block(title: string, lines: readonly string[], style: Style): string[] {
  return lines.length === 0 ? [] : [style.paint("bold", title), ...lines];
}

/** A section that one side lacks is a single row, which says so in the place of its label. */
function labelled({ rows, ...section }: Section, { left, right }: Diff): Section {
  const labelOf = (row: DiffRow): string => `only in ${visible((row.left === undefined ? right : left).name)}`;
  return { ...section, rows: rows.map((row) => (row.label ? row : { ...row, label: labelOf(row) })) };
}

export function refusalLines(side: Refused, style: Style): string[] {
  const { errors, most = MAX_ERRORS } = side;
  if (errors.length === 0) return [];
  const shown = errors.slice(0, most).map((error) => formatDiagnostic({ ...error, severity: "error" }, style));
  const more = errors.length > most ? [`… and ${plural(errors.length - most, "more error")}`] : [];
  return [
    style.paint("red", `Compose would refuse ${refusedNames(side, String)}:`),
    ...shown.map((text) => text.trimEnd()),
    ...more,
  ];
}

function noteLines(diff: Diff, style: Style): string[] {
  return noteSentences(diff, style, String).map(({ text, isWarning }) => {
    const lead = isWarning ? "warning:" : "note:";
    const wrapped = wrap(`${lead} ${text}`, style.options.columns, "  ", "");
    return style.paint(isWarning ? "yellow" : "cyan", lead) + wrapped.slice(lead.length);
  });
}

export function diffAsText(diff: Diff, style: Style, hasMoreAbove = false): string {
  const { left, right, variables, notes } = diff;
  const sections = sectionsOf(diff, style).map((section) => labelled(section, diff));
  const columns = new Columns(
    sections.map(({ rows }) => rows),
    "(none)",
    style,
  );
  const answer = `${visible(left.name)} → ${visible(right.name)}: ${headline(diff, sections, String, hasMoreAbove)}`;
  const prose = (text: string): string => wrap(text, style.options.columns, "  ", "");
  const unused = notes.filter(({ kind }) => kind === "unused" || kind === "same-result");
  const later = new Set(variables.length > MAX_VARIABLES_FIRST ? unused.map(({ variable }) => variable.text) : []);
  const variableBlock = (heading: string, isLater: boolean): string[] => {
    const chosen = variables.filter(({ name }) => later.has(name.text) === isLater);
    const rows = variableRows(chosen, style);
    return block(heading, new Columns([rows], "(not set)", style).lines(rows), style);
  };
  const opening = [
    [style.paint("bold", prose(answer)), ...caveats(diff, String).map(prose)],
    ...refusedSides(diff).map((side) => refusalLines(side, style)),
  ];
  if (diff.keysOnly)
    return paragraphs([...opening, keySentences(diff, sections, style, String).map(prose), noteLines(diff, style)]);
  const blocks = [
    ...opening,
    block(
      "to deploy",
      needSentences(diff, String).map((text) => wrap(text, style.options.columns, "    ", "  ")),
      style,
    ),
    variableBlock("variables", false),
    ...sections.map(({ title, rows }) => block(prose(title), columns.lines(rows), style)),
    variableBlock("variables that change nothing", true),
    noteLines(diff, style),
  ];
  return paragraphs(blocks);
}
