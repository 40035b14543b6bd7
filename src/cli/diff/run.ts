import { diffProjects } from "../../commands/diff/diff";
import { plainDiff } from "../../commands/diff/formats/json";
import { code, diffAsMarkdown } from "../../commands/diff/formats/markdown";
import { tableAsJson, tableAsMarkdown, tableAsText } from "../../commands/diff/formats/table";
import { diffAsText } from "../../commands/diff/formats/text";
import type { Diff } from "../../commands/diff/result";
import { hasDifferences } from "../../commands/diff/result";
import { sidesFor } from "../../commands/diff/spelling";
import { diffTable } from "../../commands/diff/table";
import { openRevision } from "../../node/commit";
import { type Style, visible } from "../../report/style";
import { configure, noEnvSets } from "../../settings/env-sets";
import { listed } from "../../source/diagnostics/problem";
import { usageError } from "../../source/diagnostics/usage-error";
import { Workspace } from "../../source/files/workspace";
import type { Invocation } from "../invocation";
import { projectOptions, styleFor } from "../invocation";
import type { DiffFlags } from "./flags";

const FORMATS = {
  text: {
    diff: diffAsText,
    table: tableAsText,
    heading: (name: string, style: Style) => style.paint("bold", `== ${name}`),
  },
  markdown: { diff: diffAsMarkdown, table: tableAsMarkdown, heading: (name: string) => `## Env set ${code(name)}\n` },
  json: { diff: (diff: Diff, style: Style) => style.json(plainDiff(diff, style)), table: tableAsJson },
} as const;

/** GitHub refuses a longer comment. */
const LONGEST_COMMENT = 65_000;

function assignments(pairs: readonly string[] = []): Record<string, string> {
  const entries = pairs.map((pair) => /^([^=]+)=(.*)$/s.exec(pair)?.slice(1));
  if (entries.includes(undefined)) throw usageError("--set needs a name and a value", "Write --set NAME=VALUE.");
  return Object.fromEntries(entries as string[][]);
}

function formatEnvSets(
  diffs: readonly { name: string; diff: Diff }[],
  format: DiffFlags["format"],
  style: Style,
): string {
  if (format === "json")
    return style.json({ envSets: diffs.map(({ name, diff }) => ({ name, diff: plainDiff(diff, style) })) });
  const quote = format === "markdown" ? code : String;
  const sections = diffs
    .filter(({ diff }) => hasDifferences(diff))
    .map(({ name, diff }) => `${FORMATS[format].heading(visible(name), style)}\n${FORMATS[format].diff(diff, style)}`);
  const same = diffs.flatMap(({ name, diff }) => (hasDifferences(diff) ? [] : quote(visible(name))));
  const text = [...sections, ...(same.length > 0 ? [`No differences in ${listed(same)}.\n`] : [])].join("\n");
  if (format === "text" || text.length <= LONGEST_COMMENT) return text;
  return `${text.slice(0, text.lastIndexOf("\n", LONGEST_COMMENT))}\n\nThe rest does not fit in a comment: run \`composenv diff\` for it.\n`;
}

/** The output, and whether anything differs. */
function compare(invocation: Invocation<DiffFlags>, style: Style): [string, boolean] {
  const { args, flags, io } = invocation;
  const { format, assume, assumeFrom, useExamples } = flags;
  const set = assignments(flags.set);
  const options = {
    ...projectOptions(invocation),
    services: flags.service,
    keys: flags.keys,
    openRevision,
    assume,
    assumeFrom,
    useExamples,
  };
  const sides = sidesFor(args, flags.set !== undefined, new Workspace(io));
  const [left = "", right = ""] = sides;
  if (sides.length > 2) {
    if (flags.set || flags.allEnvSets)
      throw usageError("--set and --all-env-sets take two sides at most", "Leave out the others.");
    const table = diffTable({ ...options, sides });
    return [
      FORMATS[format].table(table, style),
      table.variables.length + table.changes.length > 0 || table.sides.some(({ errors }) => errors.length > 0),
    ];
  }
  if (!flags.allEnvSets) {
    const diff = diffProjects({ ...options, left, right, set });
    return [FORMATS[format].diff(diff, style), hasDifferences(diff)];
  }
  const { envSets } = configure(options).settings;
  if (envSets.size === 0) throw noEnvSets();
  // What the settings take on trust holds here too, since this is run where check is.
  const diffs = Array.from(envSets.keys(), (name) => ({
    name,
    diff: diffProjects({ ...options, assume: assume ?? [], envSet: name, left, right, set }),
  }));
  return [formatEnvSets(diffs, format, style), diffs.some(({ diff }) => hasDifferences(diff))];
}

export function runDiff(invocation: Invocation<DiffFlags>): number {
  const [text, differs] = compare(invocation, styleFor(invocation.io.stdout, invocation));
  invocation.io.stdout.write(text);
  return invocation.flags.exitCode && differs ? 1 : 0;
}
