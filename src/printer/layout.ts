import { PROJECT } from "../model/attributes/project";
import { type Format, isExtension, type Shape } from "../model/shape";
import { memoized } from "../source/lazy";
import type { Mapping, Node, ScalarValue } from "../source/provenance/tree";
import { byBytes } from "../source/provenance/values";
import { naturally } from "./key-order";

/** Data in the order in which it is printed. */
export type Printable = ScalarValue | readonly Printable[] | Entries;
export type Entries = ReadonlyMap<string, Printable>;

const NOTHING: ReadonlyMap<string, Node> = new Map();

interface Field {
  readonly key: string;
  readonly shape: Shape;
  /** Its place in the output. */
  readonly rank: number;
}

/** The fields of a shape by their keys, and those that may be printed when they are absent. */
const fieldsOf = memoized(({ fields = new Map() }: Shape) => {
  const all = Array.from(fields, ([key, shape], rank): Field => ({ key, shape, rank }));
  return { byKey: new Map(all.map((field) => [field.key, field])), supplied: all.filter(({ shape }) => shape.absent) };
});

const byRank = (a: Field, b: Field): number => a.rank - b.rank;

function isZero(value: Printable, shape: Shape): boolean {
  if (value === null) return true;
  if (shape.keepsZero) return false;
  // A mapping with attributes is printed even when none is set, unless it is part of its parent.
  if (value instanceof Map) return value.size === 0 && (!shape.fields || shape.absent !== undefined);
  if (Array.isArray(value)) return value.length === 0;
  return shape.zero === undefined ? !value : value === shape.zero;
}

/** Orders a model and leaves out what Compose leaves out, by the attribute table. */
export class Layout {
  private readonly compare: (a: string, b: string) => number;

  constructor(private readonly format: Format) {
    this.compare = format === "yaml" ? naturally : byBytes;
  }

  /** A whole typed model. Only at this level does JSON sort the attributes, and keep `x-` sections. */
  project(model: Mapping): Entries {
    const entries = this.attributes(model.value, PROJECT, true);
    return this.format === "yaml" ? entries : new Map([...entries].sort(([a], [b]) => byBytes(a, b)));
  }

  /** Without a shape, all of a node is printed, with its keys sorted. */
  node(node: Node, shape?: Shape): Printable {
    if (node.kind === "sequence") return node.value.map((item) => this.node(item, shape?.items));
    if (node.kind !== "mapping") return node.value;
    if (shape?.fields) return this.attributes(node.value, shape, this.format === "yaml" && !shape.others);
    return this.sorted([...node.value.keys()], node.value, shape?.values, new Map());
  }

  private sorted(
    keys: string[],
    from: Mapping["value"],
    shape: Shape | undefined,
    into: Map<string, Printable>,
  ): Entries {
    for (const key of keys.sort(this.compare)) into.set(key, this.node(from.get(key) as Node, shape));
    return into;
  }

  private attributes(given: Mapping["value"], shape: Shape, withExtensions: boolean): Entries {
    const { byKey, supplied } = fieldsOf(shape);
    const fields = supplied.filter(({ key }) => !given.has(key));
    const extensions: string[] = [];
    for (const key of given.keys()) {
      const field = byKey.get(key);
      if (field) fields.push(field);
      else if (withExtensions && isExtension(key)) extensions.push(key);
    }
    const entries = new Map<string, Printable>();
    for (const { key, shape: below } of fields.sort(byRank)) {
      const name = this.format === "json" && below.jsonKey !== undefined ? below.jsonKey : key;
      const value = this.attribute(given.get(key), below);
      if (name !== null && value !== undefined) entries.set(name, value);
    }
    return this.sorted(extensions, given, undefined, entries);
  }

  private attribute(node: Node | undefined, shape: Shape): Printable | undefined {
    const value = node ? this.node(node, shape) : null;
    if (!isZero(value, shape)) return value;
    const absent = shape.absent?.[this.format];
    return absent === "empty" ? this.attributes(NOTHING, shape, false) : absent;
  }
}
