import type { Span } from "../text/span";
import type { ByName } from "./name";
import type { Timestamp } from "./timestamp";
import { dropOffsets, type Insertion, NO_INSERTIONS, type Traced } from "./trace";
import type { Path } from "./tree-path";

/** YAML's integers are `bigint` and its floats `number`: Compose tells `80` from `80.0`. */
export type ScalarValue = string | bigint | number | boolean | null | Timestamp;

/** How a value got to its place from where it is written. */
export interface Route {
  readonly kind: "anchor" | "extends" | "include";
  /** The anchor, the extended service or the included file. */
  readonly name: string;
  /** The alias, `extends` or `include` entry. */
  readonly span: Span;
  /** The step before this one. */
  readonly previous: Route | undefined;
}

/** What every node knows about its past. Its span is where it is written, or the text that it was made from. */
interface Provenance extends Span {
  /** The offset of its key in the same file; its own start if it has none. */
  readonly keyStart: number;
  /** The references that made it. A collection has some when it was made from a short form such as `"${PORT}:80"`. */
  readonly insertions: readonly Insertion[];
  /** Holds for everything below it too. */
  readonly route: Route | undefined;
  /** The value that it replaced in a merge. */
  readonly overrides: Node | undefined;
  /** Only in a document as it is written. */
  readonly tag: "!reset" | "!override" | undefined;
}

export interface Scalar<Value extends ScalarValue = ScalarValue> extends Provenance {
  readonly kind: "scalar";
  readonly value: Value;
}

export interface Sequence extends Provenance {
  readonly kind: "sequence";
  readonly value: readonly Node[];
}

export interface Mapping extends Provenance {
  readonly kind: "mapping";
  readonly value: ReadonlyMap<string, Node>;
}

/** Stands where a value was refused, so that later stages pass it by and report nothing that only follows from it. */
export interface Hole extends Provenance {
  readonly kind: "hole";
  readonly value: null;
}

/** Nodes never change. A stage that alters one makes a new one, and shares all that it leaves alone. */
export type Node = Scalar | Sequence | Mapping | Hole;
export type Text = Scalar<string>;

/** Makes every node, always with the same fields in the same order, which keeps property access fast. */
function make<Made extends Node>(
  kind: Made["kind"],
  value: Made["value"],
  from: Provenance,
  insertions: readonly Insertion[],
): Made {
  const { file, start, end, keyStart, route, overrides, tag } = from;
  return { kind, value, file, start, end, keyStart, insertions, route, overrides, tag } as Made;
}

/** The provenance of something written at `span`, with no past. */
export function writtenAt({ file, start, end }: Span, keyStart: number = start): Provenance {
  return {
    file,
    start,
    end,
    keyStart,
    insertions: NO_INSERTIONS,
    route: undefined,
    overrides: undefined,
    tag: undefined,
  };
}

/** The provenance of a collection that only wraps `node`: the references stay with the node inside. */
export function around({ file, start, end, keyStart, route, tag }: Provenance): Provenance {
  return { file, start, end, keyStart, insertions: NO_INSERTIONS, route, overrides: undefined, tag };
}

/** A scalar made from `from`. Without `insertions`, all of it counts as made by the references of `from`. */
export function scalar<Value extends ScalarValue>(
  value: Value,
  from: Provenance,
  insertions: readonly Insertion[] = dropOffsets(from.insertions),
): Scalar<Value> {
  return make("scalar", value, from, insertions);
}

export const text = ({ value, insertions }: Traced, from: Provenance): Text => scalar(value, from, insertions);

export const sequence = (items: readonly Node[], from: Provenance): Sequence =>
  make("sequence", items, from, from.insertions);

export const mapping = (entries: ReadonlyMap<string, Node>, from: Provenance): Mapping =>
  make("mapping", entries, from, from.insertions);

export const hole = (from: Provenance): Hole => make("hole", null, from, from.insertions);

/** A scalar that Compose supplies for `parent`, such as a default. No variable has a part in it. */
export const implied = <Value extends ScalarValue>(value: Value, parent: Span): Scalar<Value> =>
  scalar(value, writtenAt(parent));

/** A mapping made from `from`. Fields that are undefined are left out, and plain values are implied. */
export function record(
  fields: Readonly<Record<string, Node | string | boolean | undefined>>,
  from: Provenance,
): Mapping {
  const entries = new Map<string, Node>();
  for (const key in fields) {
    const field = fields[key];
    if (field !== undefined) entries.set(key, typeof field === "object" ? field : implied(field, from));
  }
  return mapping(entries, from);
}

export function amend<Kind extends Node>(node: Kind, changes: Partial<Provenance>): Kind {
  const changed = { ...node, ...changes };
  return make(node.kind, node.value, changed, changed.insertions);
}

/** The node, as reached through one more step. */
export function routed<Kind extends Node>(node: Kind, step: Route): Kind {
  const extend = (route: Route | undefined): Route | undefined =>
    route ? { ...route, previous: extend(route.previous) } : node.route;
  return amend(node, { route: extend(step) });
}

export const isText = (node: Node | undefined): node is Text => typeof node?.value === "string";

export const isNull = (node: Node | undefined): boolean => node?.kind === "scalar" && node.value === null;

const NO_ENTRIES: ReadonlyMap<string, Node> = new Map();

export const entriesOf = (node: Node | undefined): ByName<Node> =>
  (node?.kind === "mapping" ? node.value : NO_ENTRIES) as ByName<Node>;

export const itemsOf = (node: Node | undefined): readonly Node[] => (node?.kind === "sequence" ? node.value : []);

export const child = (node: Node | undefined, key: string): Node | undefined =>
  node?.kind === "mapping" ? node.value.get(key) : undefined;

export function nodeAt(root: Node | undefined, path: Path): Node | undefined {
  let node = root;
  for (const step of path) node = typeof step === "number" ? itemsOf(node)[step] : child(node, step);
  return node;
}

export function stringAt(node: Node | undefined, key: string): string | undefined {
  const found = child(node, key);
  return isText(found) ? found.value : undefined;
}

/** The mapping with one entry set, or removed if `value` is undefined. */
export function withEntry(node: Mapping, key: string, value: Node | undefined): Mapping {
  if (node.value.get(key) === value) return node;
  const entries = new Map(node.value);
  if (value) entries.set(key, value);
  else entries.delete(key);
  return mapping(entries, node);
}

/** The node with each child replaced, or removed where `change` gives undefined. The same node if none changes. */
export function mapChildren<Kind extends Node>(
  node: Kind,
  change: (child: Node, step: string | number) => Node | undefined,
): Kind {
  if (node.kind === "mapping") {
    let entries: Map<string, Node> | undefined;
    node.value.forEach((before, key) => {
      const after = change(before, key);
      if (after === before) return;
      entries ??= new Map(node.value);
      if (after) entries.set(key, after);
      else entries.delete(key);
    });
    return entries ? (mapping(entries, node) as Kind) : node;
  }
  if (node.kind !== "sequence") return node;
  let items: Node[] | undefined;
  for (let index = 0; index < node.value.length; index++) {
    const before = node.value[index] as Node;
    const after = change(before, index);
    if (after !== before) items ??= node.value.slice(0, index);
    if (after) items?.push(after);
  }
  return items ? (sequence(items, node) as Kind) : node;
}

/** Calls `visitor` for a node and all below it, until it returns false. Copy `path` to keep it. */
export function visit(root: Node, visitor: (node: Node, path: Path) => unknown, start: Path = []): void {
  const path = [...start];
  const enter = (node: Node): void => {
    if (visitor(node, path) === false || (node.kind !== "mapping" && node.kind !== "sequence")) return;
    node.value.forEach((below: Node, step: string | number) => {
      path.push(step);
      enter(below);
      path.pop();
    });
  };
  enter(root);
}

/** Where the key of a mapping's value is written. */
export function keySpan({ file, keyStart }: Node, key: string): Span {
  const quotes = /["']/.test(file.text.charAt(keyStart)) ? 2 : 0;
  return { file, start: keyStart, end: Math.min(keyStart + key.length + quotes, file.text.length) };
}
