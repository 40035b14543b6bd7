// The output for many runs at once.

import { plural, type Style, visible, wrap } from "../../../report/style";
import { listed } from "../../../source/diagnostics/problem";
import { groupBy } from "../../../source/groups";
import type { Diff, Explained, ProjectDiff } from "../result";
import { both } from "../side";
import { contentOf } from "../table";
import { code, diffAsMarkdown } from "./markdown";
import { diffAsText } from "./text";

/** GitHub refuses a longer comment. */
const LONGEST_COMMENT = 65_000;
const MAX_UNCHANGED = 8;

export type NamedDiff = Pick<ProjectDiff, "name" | "diff"> & Partial<ProjectDiff>;

const LISTS = ["needs", "variables", "changes", "images"] as const;

/** Takes out of each diff what an earlier one of the same project has said. */
function repeatFilter(): (run: NamedDiff) => { diff: Diff; hasMoreAbove: boolean } {
  const said = new Set<string>();
  return ({ diff, directory }) => {
    const news = <Item>(items: readonly Item[], keyOf: (item: Item) => unknown = (item) => item): Item[] =>
      items.filter((item) => said.size < said.add(contentOf([directory, keyOf(item)])).size);
    const anywhere = (change: Explained): object => ({ ...change, places: [] });
    const found = {
      needs: news(diff.needs),
      variables: news(diff.variables),
      changes: news(diff.changes, anywhere),
      images: news(diff.images, anywhere),
    };
    const sides = both((side) => ({ ...diff[side], fromWorkTree: news(diff[side].fromWorkTree) }));
    return {
      diff: { ...diff, ...sides, ...found, notes: news(diff.notes) },
      hasMoreAbove: LISTS.some((list) => found[list].length < diff[list].length),
    };
  };
}

/** `kind` is what a run is called. Runs with the same differences share one section. */
export function manyAs(
  format: "text" | "markdown",
  kind: "Env set" | "Project",
  { runs, unchanged }: { runs: readonly NamedDiff[]; unchanged: readonly string[] },
  style: Style,
): string {
  const quote = (name: string): string => (format === "text" ? visible(name) : code(visible(name)));
  const prose = (text: string): string => (format === "text" ? wrap(text, style.options.columns, "  ", "") : text);
  const titleOf = ({ name, directory, status }: NamedDiff): string => {
    const place =
      directory === undefined || directory === "." || name.startsWith(directory) ? "" : ` in ${quote(directory)}`;
    return quote(name) + place + (status === "added" || status === "removed" ? ` (${status})` : "");
  };
  const alike = [...groupBy(runs, ({ diff, directory }) => contentOf([directory, diff])).values()];
  const withoutRepeats = repeatFilter();
  const sections = alike.map((same) => {
    const { diff, hasMoreAbove } = withoutRepeats(same[0] as NamedDiff);
    const title = listed(same.map(titleOf));
    return format === "text"
      ? `${style.paint("bold", prose(`== ${title}`))}\n${diffAsText(diff, style, hasMoreAbove)}`
      : `## ${kind} ${title}\n\n${diffAsMarkdown(diff, style, hasMoreAbove)}`;
  });
  const names = unchanged.map(quote);
  const same =
    kind === "Project" && names.length > MAX_UNCHANGED
      ? plural(names.length, runs.length > 0 ? "other project" : "project")
      : listed(names);
  const text = [...sections, ...(names.length > 0 ? [`${prose(`No differences in ${same}.`)}\n`] : [])].join("\n");
  if (format === "text" || text.length <= LONGEST_COMMENT) return text;
  return `${text.slice(0, text.lastIndexOf("\n", LONGEST_COMMENT))}\n\nThe rest does not fit in a comment: run \`composenv diff\` for it.\n`;
}
