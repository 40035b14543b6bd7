// Adds to the text of the settings, and keeps every byte that is there.

import type { Settings } from "../../settings/settings";
import type { Paths } from "../../source/files/paths";
import type { Node } from "../../source/provenance/tree";
import { child } from "../../source/provenance/tree";
import { lineBreakOf } from "../../source/text/span";
import { resolvePlain } from "../../source/yaml/scalars";
import type { Learnt, LearntNames, LearntSet } from "./learn";

/** Lines to add below a top-level key, as a block and as the items of a flow collection. */
interface SettingsEntry {
  readonly comment: string;
  readonly block: readonly string[];
  readonly flow: string;
}

const scalarText = (text: string): string =>
  /^[\w./][\w./@+-]*$/.test(text) && resolvePlain(text) === text && !/^(?:y|n|yes|no|on|off)$/i.test(text)
    ? text
    : JSON.stringify(text);

const LONGEST_LINE = 100;

function setEntry({ name, set, source }: LearntSet, home: string, paths: Paths): SettingsEntry {
  const relative = (path: string): string => paths.portable(home, path);
  const { files, envFiles, profiles, assume = [], directory = home, projectDirectory, fragment } = set;
  const lists = { files: files.map(relative), env_files: envFiles.map(relative), profiles, assume };
  const fields: (readonly [string, string | readonly string[]])[] = [
    // With files of its own, the folder that Compose runs in decides nothing but PWD.
    ...(files.length === 0 && directory !== home ? [["directory", scalarText(relative(directory))] as const] : []),
    ...(projectDirectory ? [["project_directory", scalarText(relative(projectDirectory))] as const] : []),
    ...Object.entries(lists).flatMap(([key, items]) =>
      items.length > 0 ? [[key, items.map(scalarText)] as const] : [],
    ),
    ...(fragment ? [["fragment", "true"] as const] : []),
  ];
  const inline = ([key, value]: (typeof fields)[number]): string =>
    `${key}: ${typeof value === "string" ? value : `[${value.join(", ")}]`}`;
  const lines = fields.flatMap((field) => {
    const [key, value] = field;
    return typeof value === "string" || inline(field).length <= LONGEST_LINE
      ? inline(field)
      : [`${key}:`, ...value.map((item) => `  - ${item}`)];
  });
  const key = scalarText(name);
  const block = lines.length > 0 ? [`${key}:`, ...lines.map((line) => `  ${line}`)] : [`${key}: {}`];
  return { comment: source, block, flow: `${key}: {${fields.map(inline).join(", ")}}` };
}

const namesEntry = ({ names, source }: LearntNames): SettingsEntry => ({
  comment: source,
  block: names.map((name) => `- ${scalarText(name)}`),
  flow: names.map(scalarText).join(", "),
});

const comment = (text: string): string => `# ${text.replace(/[\0-\x1f\x7f-\x9f\u2028\u2029]/g, " ")}`;

/** Where to put entries below a key, and their text. */
function insertion(
  key: string,
  entries: readonly SettingsEntry[],
  root: Node | undefined,
  text: string,
): [at: number, text: string] {
  const node = child(root, key);
  const indented = (margin: string, lines: readonly string[]): string =>
    lines.map((line) => `\n${margin}${line}`).join("");
  const block = entries.flatMap((entry) => [comment(entry.comment), ...entry.block]);
  if (!node) return [text.length, `\n${key}:${indented("  ", block)}\n`];
  if (/[[{]/.test(text.charAt(node.start))) {
    return [
      node.start + 1,
      `${indented(
        "  ",
        entries.flatMap((entry) => [comment(entry.comment), `${entry.flow},`]),
      )}\n  `,
    ];
  }
  const margin = " ".repeat(node.file.position(node.start).column - 1);
  return [node.file.line(node.file.position(node.end - 1).line).end, indented(margin, block)];
}

const HEAD = '# How this repository runs Compose. Written by "composenv init", and yours to edit.\nversion: 1\n';

/** The text of the settings with what was learnt, and that part alone. */
export function settingsText(
  learnt: Learnt,
  { root }: Settings,
  home: string,
  paths: Paths,
): { text: string; addition: string } {
  const before = root?.file.text ?? HEAD;
  const lineBreak = lineBreakOf(before);
  const ended = before.endsWith("\n") ? before : before + lineBreak;
  const sections = {
    assume: learnt.assume.map(namesEntry),
    env_sets: learnt.sets.map((set) => setEntry(set, home, paths)),
  };
  const examples = learnt.example !== undefined && !child(root, "use_examples");
  const insertions: [number, string][] = [
    ...(examples
      ? [
          [
            ended.length,
            `\n${comment(`An env file is absent, so an example stands in, as for ${learnt.example}`)}\nuse_examples: true\n`,
          ] as [number, string],
        ]
      : []),
    ...Object.entries(sections).flatMap(([key, entries]) =>
      entries.length > 0 ? [insertion(key, entries, root, ended)] : [],
    ),
  ];
  const text = insertions
    .toSorted(([a], [b]) => a - b)
    .reduceRight(
      (result, [at, added]) => result.slice(0, at) + added.replaceAll("\n", lineBreak) + result.slice(at),
      ended,
    );
  const addition = insertions.map(([, added]) => `${added.replace(/^\n/, "").trimEnd()}\n`).join("\n");
  return root ? { text: insertions.length > 0 ? text : before, addition } : { text, addition: text };
}
