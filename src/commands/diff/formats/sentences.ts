import { atMost, plural, type Style, visible } from "../../../report/style";
import { listed } from "../../../source/diagnostics/problem";
import { byBytes } from "../../../source/provenance/values";
import type { Diff, DiffSide, NeedChange, Note, NoteKind } from "../result";
import { areRefusedAlike, hasDifferences } from "../result";
import { SIDE_NAMES } from "../side";
import { type DiffRow, type Section, variableRows } from "./rows";

/** Sets off users' text in a sentence, in the way of one format. */
export type Quote = (text: string) => string;

const MAX_NAMED = 8;

const some = (names: readonly string[], quote: Quote): string =>
  listed(
    atMost(
      names.map((name) => quote(name)),
      MAX_NAMED,
    ),
  );

/** The answer in one sentence. The section of another run may have told a part of it. */
export function headline(diff: Diff, sections: readonly Section[], quote: Quote, hasMoreAbove: boolean): string {
  if (!hasMoreAbove) return summary(diff, sections, quote);
  const hasMore = sections.length + diff.variables.length > 0;
  return hasMore ? `${summary(diff, sections, quote)}; the rest is shown above` : "its changes are shown above";
}

function summary(diff: Diff, sections: readonly Section[], quote: Quote): string {
  const { variables, left, right } = diff;
  const count = sections.reduce((sum, { rows }) => sum + rows.length, 0);
  const differ = `${plural(variables.length, "variable")} ${variables.length === 1 ? "differs" : "differ"}`;
  const isRefused = left.errors.length + right.errors.length > 0;
  if (diff.comparedNothing && !isRefused) return "nothing was compared";
  if (diff.keysOnly && count + variables.length > 0)
    return `${plural(count + variables.length, "key")} on one side only`;
  if (diff.keysOnly && !isRefused) return "the same keys";
  if (count + variables.length === 0 && diff.needs.length > 0) return "the same result, from other variables";
  if (diff.changedElsewhere.length > 0) return "this project is the same, but other Compose files differ";
  if (count + variables.length === 0) return isRefused ? "no differences in what could be compared" : "no differences";
  if (count === 0) return diff.envFilesOnly || isRefused ? differ : `${differ}, and nothing changes`;
  const services = [...new Set(sections.flatMap((section) => section.services))].sort(byBytes);
  const all = sections.every((section) => section.services.length > 0);
  const where = services.length === 0 ? "" : `${all ? "" : ","} ${all ? "in" : "affecting"} ${some(services, quote)}`;
  return `${variables.length > 0 ? `${differ}; ` : ""}${plural(count, "change")}${where}`;
}

/** What the reader must know of how the sides were read. */
export function caveats(
  { left, right, envFilesOnly, comparedNothing, changedElsewhere }: Diff,
  quote: Quote,
): string[] {
  const borrowed = [left, right].flatMap(({ name, fromWorkTree: files }) => {
    if (files.length === 0) return [];
    const them = files.length === 1 ? "it" : "them";
    return `Git does not track ${some(files.map(visible), quote)}, so ${quote(visible(name))} takes ${them} from the work tree.`;
  });
  const unread = [left, right].flatMap((side) => side.unread.map((text) => `Not compared: ${quote(visible(text))}`));
  const others =
    changedElsewhere.length > 0 ? [`--recursive compares ${some(changedElsewhere.map(visible), quote)}.`] : [];
  if (comparedNothing) return [...unread, "No Compose file is in reach, in this folder or above it.", ...others];
  const idle =
    right.startsNothing && !left.startsNothing
      ? [`No service of ${quote(visible(right.name))} is active: none has a profile that is on.`]
      : [];
  const scope = envFilesOnly ? ["No Compose file is in reach, so only the env files are compared."] : [];
  return [...borrowed, ...unread, ...scope, ...idle, ...others];
}

type Wording = (form: (one: string, many: string) => string, side: string) => string;

/** What follows the names, the most pressing first. */
const WORDINGS: Readonly<Record<NoteKind, Wording>> = {
  blank: (form, side) => `${form("is", "are")} missing from ${side}, and ${form("becomes", "become")} blank.`,
  "hidden-by-shell": (form) =>
    `${form("differs", "differ")} in the env files, but the shell overrides both sides. --no-shell shows the difference.`,
  "same-secret": (form) => `${form("holds the same secret", "hold the same secrets")} on both sides.`,
  missing: (form, side) => `${form("is", "are")} missing from ${side}.`,
  default: (form, side) => `${form("is", "are")} missing from ${side}, and ${form("takes its", "take their")} default.`,
  unused: (form) => `${form("differs but reaches", "differ but reach")} nothing.`,
  "same-result": (form) => `${form("differs", "differ")}, but every use comes out the same.`,
};

export interface NoteSentence {
  readonly text: string;
  readonly isWarning: boolean;
}

const WARNINGS: readonly NoteKind[] = ["blank", "hidden-by-shell", "same-secret"];

/** The notes, with those that say the same of several variables joined. */
export function noteSentences(diff: Diff, style: Style, quote: Quote): NoteSentence[] {
  return Object.entries(WORDINGS).flatMap(([kind, wording]) => {
    const groups = new Map<string, { first: Note; names: string[] }>();
    for (const note of diff.notes.filter((candidate) => candidate.kind === kind)) {
      const side = note.side ? quote(visible(diff[note.side].name)) : "";
      const key = wording(String, side) + note.hint;
      const group = groups.get(key) ?? { first: note, names: [] };
      group.names.push(style.show(note.variable));
      groups.set(key, group);
    }
    return [...groups.values()].map(({ first: { kind, side, hint }, names }) => {
      const rest = wording(
        (one, many) => (names.length === 1 ? one : many),
        side ? quote(visible(diff[side].name)) : "",
      );
      const text = `${some(names, quote)} ${rest}${hint ? ` ${quote(visible(hint))}` : ""}`;
      return { text, isWarning: WARNINGS.includes(kind) };
    });
  });
}

/** What whoever deploys the right side must know. */
export function needSentences({ needs }: Diff, quote: Quote): string[] {
  const names = (kind: NeedChange["kind"], isSet?: boolean): string[] =>
    needs.flatMap((need) =>
      need.kind === kind && (isSet ?? need.isSet) === need.isSet ? quote(visible(need.name)) : [],
    );
  const sentence = (lead: string, all: string[]): string[] => (all.length > 0 ? [`${lead}: ${listed(all)}.`] : []);
  const renamed = (certain: boolean): string[] =>
    needs.flatMap(({ from, name, isCertain, isSet }) =>
      from === null || isCertain !== certain
        ? []
        : `${quote(visible(from))} → ${quote(visible(name))}${isSet ? "" : " (not set)"}`,
    );
  return [
    ...sentence("Now needed, and not set", names("needed", false)),
    ...sentence("Now needed", names("needed", true)),
    ...sentence("Renamed", renamed(true)),
    ...sentence("Probably renamed", renamed(false)),
    ...sentence("No longer needed", names("unneeded")),
  ];
}

/** With `--keys`: the names that each side alone has, in its env files and then in its containers. */
export function keySentences(diff: Diff, sections: readonly Section[], style: Style, quote: Quote): string[] {
  return SIDE_NAMES.flatMap((side) => {
    const lead = `Only in ${quote(visible(diff[side].name))}`;
    const namesIn = (rows: readonly DiffRow[]): string[] =>
      rows.flatMap((row) => (row[side] === undefined ? [] : quote(row.label.replace(/^environment\.?/, ""))));
    const lists = [
      { lead, names: namesIn(variableRows(diff.variables, style)) },
      ...sections.map(({ services, rows }) => ({
        lead: `${lead}, for ${some(services, quote)}`,
        names: namesIn(rows),
      })),
    ];
    return lists.flatMap(({ lead, names }) => (names.length > 0 ? `${lead}: ${listed(names)}.` : []));
  });
}

/** A side as it is shown: with another that has the same errors, and how many of its errors are worth showing. */
export type Refused = DiffSide & { readonly alsoRefused?: string; readonly most?: number };

export const refusedNames = ({ name, alsoRefused }: Refused, quote: Quote): string =>
  listed([name, ...(alsoRefused === undefined ? [] : [alsoRefused])].map((one) => quote(visible(one))));

/** Sides of which Compose says the same are one. Beside real differences that is no news, and one error will do. */
export function refusedSides(diff: Diff): Refused[] {
  const { left, right } = diff;
  if (!areRefusedAlike(diff)) return [left, right];
  return [{ ...right, name: left.name, alsoRefused: right.name, ...(hasDifferences(diff, false) && { most: 1 }) }];
}

/** Blocks of lines, with a blank line between them. */
export const paragraphs = (blocks: readonly (readonly string[])[]): string =>
  blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
