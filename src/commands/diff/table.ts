import { Marked, marked } from "../../analysis/secrets/marked";
import { usageError } from "../../source/diagnostics/usage-error";
import { groupBy } from "../../source/groups";
import { byBytes } from "../../source/provenance/values";
import type { ComparisonOptions } from "./diff";
import { compareSides, resolveSides } from "./diff";
import type { Diff, Difference, DiffSide, DiffValue } from "./result";
import type { Pair } from "./side";

export interface TableOptions extends ComparisonOptions {
  /** Each as a side of `diffProjects`. */
  readonly sides: readonly string[];
}

/** Something that is not the same on every side. */
export interface TableRow {
  /** The name of a variable, or a path in the model. */
  readonly name: Marked;
  /** One for each side; null where it has none. With `keys`, true stands for any value. */
  readonly values: readonly DiffValue[];
  /** For each side, a number that is the same where the values are. Masks do not tell that. */
  readonly groups: readonly number[];
}

export interface DiffTable {
  readonly sides: readonly DiffSide[];
  /** As in a `Diff`. */
  readonly comparedNothing: boolean;
  readonly variables: readonly TableRow[];
  readonly changes: readonly TableRow[];
}

/** The same for two results exactly if they hold the same, secrets too. */
export const contentOf = (value: unknown): string =>
  JSON.stringify(value, (_, part: unknown) =>
    part instanceof Marked ? part.text : part instanceof Map ? [...part] : part,
  );

const presenceIn = ({ kind }: Difference<DiffValue>): Pair<DiffValue> => ({
  left: kind === "removed" || null,
  right: kind === "added" || null,
});

/** Each list is what one more side has against the first. */
function rowsOf(
  lists: readonly (readonly (Difference<DiffValue> & { name: Marked })[])[],
  keysOnly = false,
): TableRow[] {
  const all = lists.flatMap((list, index) =>
    list.map((difference) => ({ ...difference, ...(keysOnly && presenceIn(difference)), column: index + 1 })),
  );
  return [...groupBy(all, ({ name }) => name.text)]
    .sort(([a], [b]) => byBytes(a, b))
    .flatMap(([, found]) =>
      found.slice(0, 1).map(({ name, left }) => {
        const values = Array.from(
          { length: lists.length + 1 },
          (_, at) => (found.find(({ column }) => column === at) ?? { right: left }).right,
        );
        const contents = values.map(contentOf);
        return { name, values, groups: contents.map((content) => [...new Set(contents)].indexOf(content) + 1) };
      }),
    );
}

/** Compares any number of sides. Throws a `UsageError` if one is not there. */
export function diffTable({ sides: names, ...options }: TableOptions): DiffTable {
  const { sides, view } = resolveSides(names, options);
  const [first, ...others] = sides;
  if (!first || others.length === 0) throw usageError("a table needs two sides or more", "Name another side.");
  const diffs = others.map((right, index) =>
    compareSides({ left: names[0] ?? "", right: names[index + 1] ?? "" }, { left: first, right }, view, options),
  );
  const inModel = ({ changes, images }: Diff): (Difference<DiffValue> & { name: Marked })[] => [
    ...changes.map((change) => ({ ...change, name: change.path })),
    ...images.map((image) => ({
      ...image,
      name: marked`${image.section} ${image.instruction}${image.name ? " " : ""}${image.name ?? ""}`,
    })),
  ];
  return {
    sides: diffs.flatMap(({ left, right }, index) => (index === 0 ? [left, right] : right)),
    comparedNothing: diffs.every(({ comparedNothing }) => comparedNothing),
    variables: rowsOf(
      diffs.map(({ variables }) => variables),
      options.keys,
    ),
    changes: rowsOf(diffs.map(inModel), options.keys),
  };
}
