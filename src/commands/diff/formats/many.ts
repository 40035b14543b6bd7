// The output for many runs at once.

import { plural, type Style, visible, wrap } from "../../../report/style";
import { listed } from "../../../source/diagnostics/problem";
import { groupBy } from "../../../source/groups";
import { areRefusedAlike, type Diff, type Explained, hasDifferences, type ProjectDiff } from "../result";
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
    const hasMoreAbove = LISTS.some((list) => found[list].length < diff[list].length);
    // What both sides have always been refused for is told once.
    const isTold =
      news(diff.right.errors.slice(0, 1), ({ message }) => message).length === 0 &&
      hasMoreAbove &&
      areRefusedAlike(diff);
    const sides = both((side) => ({
      ...diff[side],
      errors: isTold ? [] : diff[side].errors,
      fromWorkTree: news(diff[side].fromWorkTree),
    }));
    return {
      diff: { ...diff, ...sides, ...found, notes: news(diff.notes) },
      hasMoreAbove,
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
  const nameOf = (name: string): string => (name === "." ? "this folder" : quote(name));
  const prose = (text: string): string => (format === "text" ? wrap(text, style.options.columns, "  ", "") : text);
  const titleOf = ({ name, directory, status }: NamedDiff): string => {
    const place =
      directory === undefined || directory === "." || name.startsWith(directory) ? "" : ` in ${quote(directory)}`;
    return nameOf(name) + place + (status === "added" || status === "removed" ? ` (${status})` : "");
  };
  const alike = [...groupBy(runs, ({ diff, directory }) => contentOf([directory, diff])).values()];
  const withoutRepeats = repeatFilter();
  const told = alike.map((same) => ({ titles: same.map(titleOf), ...withoutRepeats(same[0] as NamedDiff) }));
  const covered = told.filter(({ diff, hasMoreAbove }) => hasMoreAbove && !hasDifferences(diff));
  const sections = told
    .filter((one) => !covered.includes(one))
    .map(({ titles, diff, hasMoreAbove }) =>
      format === "text"
        ? titles.map((title) => `${style.paint("bold", prose(`== ${title}`))}\n`).join("") +
          diffAsText(diff, style, hasMoreAbove)
        : `## ${kind} ${listed(titles)}\n\n${diffAsMarkdown(diff, style, hasMoreAbove)}`,
    );
  const isCounted = kind === "Project" && unchanged.length > MAX_UNCHANGED;
  const same = isCounted
    ? [plural(unchanged.length, runs.length > 0 ? "other project" : "project")]
    : unchanged.map(nameOf);
  const items = covered.flatMap(({ titles }) => titles.map((title) => `${format === "text" ? " " : "-"} ${title}\n`));
  const text = [
    ...sections,
    ...(items.length > 0 ? [`Changes that are shown above also reach:\n${items.join("")}`] : []),
    ...(same.length > 0 ? [`${prose(`No differences in ${listed(same)}.`)}\n`] : []),
  ].join("\n");
  if (format === "text" || text.length <= LONGEST_COMMENT) return text;
  return `${text.slice(0, text.lastIndexOf("\n", LONGEST_COMMENT))}\n\nThe rest does not fit in a comment: run \`composenv diff\` for it.\n`;
}
