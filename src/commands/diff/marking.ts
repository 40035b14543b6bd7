import { joinMarked, Marked } from "../../analysis/secrets/marked";
import type { Secrets } from "../../analysis/secrets/secrets";
import { ASSUMED_VALUE } from "../../loader/env-reader";
import { restsOnAssumption } from "../../source/provenance/stand-ins";
import { Timestamp } from "../../source/provenance/timestamp";
import type { Definition, Insertion } from "../../source/provenance/trace";
import { formatPath } from "../../source/provenance/tree-path";
import { type Span, textOf } from "../../source/text/span";
import { below, itemsAt, keysAt, type ModelCursor, upwardFrom } from "./cursor";
import type { Difference, DiffValue } from "./result";
import type { Pair } from "./side";

function markedKey({ path, node, parent }: ModelCursor, secrets: Secrets): Marked {
  const key = String(path.at(-1));
  return node && !parent?.shape?.fields?.has(key) ? secrets.key(key, node) : new Marked(key);
}

/** A value as it is shown: with `${NAME}` for a variable that is only assumed, and an example's blank as a blank. */
export function withoutStandIns(marked: Marked, insertions: readonly Insertion[], span: Span | undefined): Marked {
  if (!marked.text.includes(ASSUMED_VALUE)) return marked;
  const isBlankLine = span !== undefined && /^[^=]*=\s*(?:""|'')?$/.test(textOf(span));
  if (insertions.length === 0) return isBlankLine ? new Marked("") : marked;
  return insertions.reduceRight((text, insertion) => {
    const { reference, at = text.text.lastIndexOf(reference.value) } = insertion;
    const standsIn = reference.value.includes(ASSUMED_VALUE) && restsOnAssumption({ insertions: [insertion] });
    if (!standsIn || at < 0 || !text.text.startsWith(reference.value, at)) return text;
    return joinMarked([text.slice(0, at), `\${${reference.name}}`, text.slice(at + reference.value.length)]);
  }, marked);
}

/** What is printed at a cursor, with its secrets marked. */
export function markedValue(cursor: ModelCursor, secrets: Secrets): DiffValue | undefined {
  const { value, node, path } = cursor;
  if (value === undefined || value === null) return value;
  if (Array.isArray(value)) return itemsAt(cursor).map((item) => markedValue(item, secrets) ?? null);
  if (value instanceof Map) {
    const entries = keysAt(cursor).map((key) => below(cursor, key));
    return new Map(entries.map((entry) => [markedKey(entry, secrets), markedValue(entry, secrets) ?? null]));
  }
  const text = node
    ? withoutStandIns(secrets.node(node, path, upwardFrom(cursor).at(-1)?.node), node.insertions, node)
    : new Marked(String(value));
  if (typeof value === "string" || text.secrets.length > 0) return text;
  if (value instanceof Timestamp) return new Marked(value.toJSON());
  return typeof value === "boolean" ? value : Number(value);
}

export function markedPath(cursor: ModelCursor, secrets: Secrets): Marked {
  const steps = upwardFrom(cursor).reverse().slice(1);
  return joinMarked(
    steps.map((step) => {
      const text = formatPath(step.path).slice(formatPath(step.path.slice(0, -1)).length);
      if (typeof step.path.at(-1) === "number" || markedKey(step, secrets).secrets.length === 0) return text;
      const [lead, trail] = text.startsWith("[") ? [2, 2] : [text.startsWith(".") ? 1 : 0, 0];
      return new Marked(text, [{ start: lead, end: text.length - trail }]);
    }),
  );
}

/** The lines of a private key that was pasted without quotes can pass for variables. */
export function markedName({ name, span }: Definition, secrets: Secrets): Marked {
  const written = span && secrets.source({ ...span, end: span.start + name.length });
  return written?.text === name ? written : new Marked(name);
}

function secretsIn(value: DiffValue | undefined): string[] {
  if (value instanceof Marked) return value.secrets.map(({ start, end }) => value.text.slice(start, end));
  if (value instanceof Map) return [...value].flat().flatMap(secretsIn);
  return Array.isArray(value) ? value.flatMap(secretsIn) : [];
}

export function differenceOf<Value extends DiffValue>({ left, right }: Pair<Value | undefined>): Difference<Value> {
  const [before, after] = [secretsIn(left), secretsIn(right)];
  const isSame = before.length === after.length && before.every((secret, index) => secret === after[index]);
  return {
    kind: left === undefined ? "added" : right === undefined ? "removed" : "changed",
    left: left ?? null,
    right: right ?? null,
    secret: before.length === 0 || after.length === 0 ? null : isSame ? "same" : "differs",
  };
}
