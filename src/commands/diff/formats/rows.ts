import { Marked } from "../../../analysis/secrets/marked";
import { type Style, visible } from "../../../report/style";
import { formatPlace } from "../../../source/diagnostics/place";
import { listed } from "../../../source/diagnostics/problem";
import { groupBy } from "../../../source/groups";
import { byBytes } from "../../../source/provenance/values";
import type { Change, Diff, Difference, DiffValue, Explained, ImageChange } from "../result";

/** One difference, masked and on one line. A value is undefined where its side has none. */
export interface DiffRow {
  readonly label: string;
  readonly left: string | undefined;
  readonly right: string | undefined;
  /** What the masks hide; empty if there is nothing to say. */
  readonly remark: string;
  /** Variables, and the place in a file. */
  readonly causes: readonly string[];
}

/** The rows of one resource, of one service, or of several services alike. The row for all of one has no label. */
export interface Section {
  readonly title: string;
  /** Empty for a resource, and for the rest. */
  readonly services: readonly string[];
  readonly rows: readonly DiffRow[];
}

const SECRET_REMARKS = { differs: "secret differs", same: "same secret" } as const;

/** Text that would not be seen whole, or would pass for something else. */
const NEEDS_QUOTES = /^$|^[\s"([{]|\s$|^null$|[\0-\x1f]/;
const NEEDS_QUOTES_INSIDE = /[\s,[\]{}]/;

/** A value on one line, much as YAML would have it. */
export function formatValue(value: DiffValue, style: Style, quoted: (text: string) => boolean): string {
  const inner = (below: DiffValue): string => formatValue(below, style, (text) => NEEDS_QUOTES_INSIDE.test(text));
  if (Array.isArray(value)) return `[${value.map(inner).join(", ")}]`;
  if (value instanceof Map) {
    const entries = [...value].filter(([key, below]) => below !== null || !/^(?:command|entrypoint)$/.test(key.text));
    return `{${entries.map(([key, below]) => `${inner(key)}: ${inner(below)}`).join(", ")}}`;
  }
  if (!(value instanceof Marked)) return String(value);
  const text = style.reveal(value);
  return visible(NEEDS_QUOTES.test(text) || quoted(text) ? JSON.stringify(text) : text);
}

function rowOf(label: string, difference: Difference<DiffValue> & Partial<Explained>, style: Style): DiffRow {
  const { kind, left, right, secret, causes = [] } = difference;
  // `80` and `"80"` would look the same.
  const isRetyped = kind === "changed" && left !== null && right !== null && typeof left !== typeof right;
  return {
    label,
    left: kind === "added" ? undefined : formatValue(left, style, () => isRetyped),
    right: kind === "removed" ? undefined : formatValue(right, style, () => isRetyped),
    remark: secret && !style.options.showSecrets ? SECRET_REMARKS[secret] : "",
    causes: causes.map(visible),
  };
}

export const variableRows = (variables: Diff["variables"], style: Style): DiffRow[] =>
  variables.map((variable) => rowOf(style.show(variable.name), variable, style));

/** A row, with where it is in the model and in the files. */
interface Placed {
  readonly section: string;
  readonly row: DiffRow;
  readonly place: string | undefined;
}

const isService = (section: string): boolean => /^(?:services|jobs)\b/.test(section);

/** The first word of a path, such as `volumes`. */
const KIND = /^\w*/;
const INDEX = /\[\d+\]/g;

function placedRows({ changes, images }: Diff, style: Style): Placed[] {
  const placed = (label: string, change: Change | ImageChange): Placed => {
    const place = change.places.at(-1);
    return {
      section: visible(change.section),
      row: rowOf(label, change, style),
      place: place && visible(formatPlace({ file: place.file, line: place.line })),
    };
  };
  return [
    ...changes.map((change) => placed(style.show(change.path.slice(change.section.length)).replace(/^\./, ""), change)),
    ...images.map((image) => placed(image.name ? `image ENV ${style.show(image.name)}` : "base image", image)),
  ];
}

const contentOf = ({ left, right, remark, causes }: DiffRow): string => JSON.stringify([left, right, remark, causes]);

/** Whether variables alone turn a whole service or resource on or off. What it holds is then no news. */
const isSwitched = ({ row, place }: Placed): boolean => row.label === "" && row.causes.length > 0 && !place;

/** The same for two rows that tell of one change. */
function changeOf(one: Placed): string {
  const { section, row } = one;
  const content = isSwitched(one) ? [row.left === undefined, ...row.causes].join() : contentOf(row);
  return [KIND.exec(section)?.[0], row.label.replace(INDEX, ""), content].join("\0");
}

function merged(same: readonly Placed[]): { sections: string[]; row: DiffRow }[] {
  const sections = [...new Set(same.map(({ section }) => section))].sort(byBytes);
  return (sections.length > 1 ? [same] : same.map((one) => [one])).flatMap((rows) =>
    rows.slice(0, 1).map(({ row }) => {
      const agreed = (part: "left" | "right"): string | undefined =>
        rows.every((one) => one.row[part] === row[part]) ? row[part] : "{…}";
      const label = rows.every((one) => one.row.label === row.label) ? row.label : row.label.replace(INDEX, "[]");
      const [place, ...others] = new Set(rows.flatMap((one) => one.place ?? []));
      const places = place === undefined ? [] : [others.length > 0 ? `${place} and ${others.length} more` : place];
      return {
        sections,
        row: { ...row, label, left: agreed("left"), right: agreed("right"), causes: [...row.causes, ...places] },
      };
    }),
  );
}

function sectionOf(paths: readonly string[], rows: readonly DiffRow[]): Section {
  const [first = ""] = paths;
  const names = paths.map((path) => path.replace(KIND, "").replace(/^\./, ""));
  const title = paths.length > 1 ? `${KIND.exec(first)?.[0]} ${listed(names)}` : first || "project";
  return { title, services: isService(first) ? names : [], rows };
}

/** Each change once: those of several services, then by service, then by resource, then the rest. */
export function sectionsOf(diff: Diff, style: Style): Section[] {
  const all = placedRows(diff, style);
  const inServices = new Set(all.flatMap(({ section, row }) => (isService(section) ? contentOf(row) : [])));
  // An `x-` section that the services take a value from has nothing to add.
  const kept = all.filter(
    ({ section, row }) => section || !row.label.startsWith("x-") || !inServices.has(contentOf(row)),
  );
  const rows = [...groupBy(kept, changeOf).values()].flatMap(merged);
  const sections = Array.from(
    groupBy(rows, ({ sections }) => sections.join("\0")),
    ([key, found]) =>
      sectionOf(
        key.split("\0"),
        found.map(({ row }) => row),
      ),
  );
  const rank = ({ title, services }: Section): number => (title === "project" ? 1 : -services.length);
  return sections.sort((a, b) => rank(a) - rank(b) || byBytes(a.title, b.title));
}
