// Adds to the text of the settings, and keeps every byte that is there.

import type { Node } from "../../source/provenance/tree";
import { child } from "../../source/provenance/tree";
import { lineBreakOf, textOf } from "../../source/text/span";
import { resolvePlain } from "../../source/yaml/scalars";

/** An entry of a mapping, or without a key an item of a list. */
export interface Item {
  readonly key?: string;
  /** YAML text, or the items below it. */
  readonly value: string | readonly Item[];
  /** Comments. */
  readonly above?: string | undefined;
  readonly beside?: string | undefined;
}

export const scalarText = (text: string): string =>
  /^[\w./][\w./@+-]*$/.test(text) && resolvePlain(text) === text && !/^(?:y|n|yes|no|on|off)$/i.test(text)
    ? text
    : JSON.stringify(text);

const LONGEST_LINE = 100;

/** On one line, if that is short. */
export function listOf(texts: readonly string[]): Item["value"] {
  const inline = `[${texts.map(scalarText).join(", ")}]`;
  return inline.length <= LONGEST_LINE ? inline : texts.map((text) => ({ value: scalarText(text) }));
}

const comment = (text: string): string => `# ${text.replace(/[\0-\x1f\x7f-\x9f\u2028\u2029]/g, " ")}`;

function linesOf({ key, value, above, beside }: Item, isFlow: boolean): string[] {
  const lead = key === undefined ? (isFlow ? "" : "- ") : `${scalarText(key)}: `;
  const [comments, comma] = [above ? [comment(above)] : [], isFlow ? "," : ""];
  if (typeof value === "string" || value.length === 0)
    return [...comments, `${lead}${value.length > 0 ? value : "{}"}${comma}${beside ? ` ${comment(beside)}` : ""}`];
  const inner = value.flatMap((item) => linesOf(item, isFlow)).map((line) => `  ${line}`);
  const [open, close] = value[0]?.key === undefined ? "[]" : "{}";
  return isFlow ? [...comments, lead + open, ...inner, `${close},`] : [...comments, lead.trimEnd(), ...inner];
}

/** Where to put items into a mapping or a list, and their text. An item whose key is there goes into that. */
function insertions(items: readonly Item[], node: Node): [at: number, text: string][] {
  const { file, start, end } = node;
  const nested = items.flatMap(({ key, value }) => {
    const own = key === undefined ? undefined : child(node, key);
    return own && typeof value !== "string" ? insertions(value, own) : [];
  });
  const isFlow = /[[{]/.test(file.text.charAt(start));
  const lines = items.flatMap((item) => (item.key !== undefined && child(node, item.key) ? [] : linesOf(item, isFlow)));
  const { line, column } = file.position(start);
  const margin = `\n${" ".repeat(isFlow ? textOf(file.line(line)).search(/\S/) + 2 : column - 1)}`;
  const text = lines.map((one) => margin + one).join("");
  if (lines.length === 0) return nested;
  return [...nested, isFlow ? [start + 1, text + margin] : [file.line(file.position(end - 1).line).end, text]];
}

const HEAD = '# How this repository runs Compose. Written by "composenv init", and yours to edit.\nversion: 1\n';

/** The text of the settings with the items, and the new lines alone. */
export function settingsText(
  items: readonly Item[],
  before: string,
  root: Node | undefined,
): { text: string; addition: string } {
  const lineBreak = lineBreakOf(before);
  const isFlow = root?.file.text[root.start] === "{";
  const isNew = ({ key = "" }: Item): boolean => !isFlow && !child(root, key);
  const appended = items.filter(isNew).map((item) => `\n${linesOf(item, false).join("\n")}\n`);
  const added = root
    ? insertions(
        items.filter((item) => !isNew(item)),
        root,
      )
    : [];
  const atEnd = [...(root ? [] : [HEAD]), ...appended].join("");
  if (atEnd) added.push([before.length, /[^\n]$/.test(before) ? `\n${atEnd}` : atEnd]);
  const text = added
    .toSorted(([a], [b]) => a - b)
    .reduceRight(
      (result, [at, own]) => result.slice(0, at) + own.replaceAll("\n", lineBreak) + result.slice(at),
      before,
    );
  return { text, addition: added.map(([, own]) => `${own.replace(/^\n+/, "").trimEnd()}\n`).join("\n") };
}
