import { traced } from "../../source/diagnostics/problem";
import type { Name } from "../../source/provenance/name";
import { concat, shift, slice } from "../../source/provenance/trace";
import {
  amend,
  around,
  child,
  entriesOf,
  isNull,
  isText,
  itemsOf,
  type Mapping,
  mapping,
  type Node,
  type Sequence,
  scalar,
  sequence,
  type Text,
  text,
} from "../../source/provenance/tree";
import { byBytes, stringify } from "../../source/provenance/values";
import { handDown } from "../merge";
import type { MergeRule, Step } from "../shape";
import { GATHERED_EXTENSIONS, historyOf, overriding, withHistory, withoutRepeats } from "../walk";

export function pairKey(item: Node): Name | undefined {
  if (!isText(item)) return undefined;
  const equals = item.value.indexOf("=");
  return (equals < 0 ? item.value : item.value.slice(0, equals)) as Name;
}

export const asText = (node: Node): Text => (isText(node) ? node : scalar(stringify(node), node));

function afterEquals(item: Text): Node {
  const from = item.value.indexOf("=") + 1;
  return from > 0 ? scalar(item.value.slice(from), item, shift(item.insertions, -from)) : scalar(null, item);
}

/** The value of `KEY=VALUE`; null without an `=`. It keeps the references of the key too, since they made the entry. */
export function pairValue(item: Node): Node {
  if (!isText(item)) return item;
  if (!item.overrides) return afterEquals(item);
  const key = pairKey(item);
  return withHistory(historyOf(item).map((node) => (isText(node) && pairKey(node) === key ? afterEquals(node) : node)));
}

/** `KEY=VALUE` items as a mapping. Other nodes are left as they are. */
export function pairsToMapping(node: Node): Node {
  if (node.kind !== "sequence") return node;
  const entries = new Map<string, Node>();
  for (const item of node.value) {
    const key = pairKey(item) ?? `#${entries.size}`;
    const earlier = entries.get(key);
    entries.set(key, earlier ? overriding(pairValue(item), earlier) : pairValue(item));
  }
  return mapping(entries, node);
}

const toPair = (key: string, value: Node): Node =>
  withHistory(
    historyOf(value).map((node) => (isNull(node) ? scalar(key, node) : text(concat([key, "=", asText(node)]), node))),
  );

function mappingToPairs(node: Mapping): Sequence {
  const pairs = [...node.value].flatMap(([key, value]): Node | Node[] =>
    value.kind === "hole"
      ? value
      : (value.kind === "sequence" ? value.value : [value]).map((item) => toPair(key, item)),
  );
  return sequence(
    pairs.sort((a, b) => byBytes(String(a.value), String(b.value))),
    node,
  );
}

/** Any form of a list as a list: a text is its only item, and a mapping becomes sorted `KEY=VALUE` items. */
export function toList(node: Node): Sequence {
  if (node.kind === "sequence") return node;
  return node.kind === "mapping"
    ? mappingToPairs(node)
    : sequence(isText(node) ? [amend(node, { route: undefined })] : [], around(node));
}

export const wrapText: Step = (node) => (isText(node) ? toList(node) : node);

/** Appends the items that the base does not have, whatever the forms. */
export const appendLists: MergeRule = (base, override, byKind) => byKind(toList(base), toList(override));

/** Merges `KEY=VALUE` items by key, whatever the forms. */
export const mergePairs: MergeRule = (base, override) => {
  const [first, second] = [handDown(toList(base)), handDown(toList(override))];
  return withoutRepeats(sequence([...first.value, ...second.value], first), pairKey);
};

/** For the mappings in which Compose cannot make text of the `x-` keys that it has gathered. */
export const refuseExtensionKeys: Step = (node, { refuse }) => {
  const [key, value] = [...entriesOf(child(node, GATHERED_EXTENSIONS))][0] ?? [];
  return key && value
    ? refuse(
        value,
        `Compose takes the key ${key} for an extension, and fails on it`,
        "Choose a key that does not start with x-.",
      )
    : node;
};

export const refuseBlankInKey: Step = (node, context) => {
  const index = itemsOf(node).findIndex((item) => /\s$/.test(pairKey(item) ?? ""));
  const item = itemsOf(node)[index];
  if (!isText(item)) return pairsToMapping(node);
  const key = slice(item, 0, pairKey(item)?.trimEnd().length);
  return context.refuse(
    item,
    traced`the variable ${key} has a trailing space`,
    "Write KEY=value, with no space.",
    index,
  );
};
