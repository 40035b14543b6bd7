// Values as the editor shows them. A stand-in is never a value: in its place, the reference stays as it is written.

import { expressionOf, outputOf } from "../analysis/origins";
import { joinMarked, Marked, marked } from "../analysis/secrets/marked";
import type { Secrets } from "../analysis/secrets/secrets";
import { showValue } from "../report/provenance";
import { isAssumed, isStandIn } from "../source/provenance/stand-ins";
import {
  type Definition,
  type Insertion,
  type Reference,
  referencesBehind,
  type Traced,
} from "../source/provenance/trace";
import type { View } from "./session";

/** What stands for a value that is only assumed. */
export const SET_ELSEWHERE = "(set elsewhere)";

export const standInsBehind = (insertions: readonly Insertion[]): Reference[] =>
  [...referencesBehind(insertions)].filter(isStandIn);

/** The references of a text that are a stand-in, or rest on one. The value of `${A}=1` has that of its key too. */
export const unknownIn = ({ insertions }: Pick<Traced, "insertions">): Insertion[] =>
  insertions.filter((one) => (one.at ?? 0) + one.reference.value.length >= 0 && standInsBehind([one]).length > 0);

/** A text with its unknown references as they are written, with `dollar` for their `$`. Undefined if their places are lost. */
export function leftAsWritten(text: Traced, shown: Marked, secrets: Secrets, dollar = "$"): Marked | undefined {
  const parts: Marked[] = [];
  let copied = 0;
  for (const { reference, at } of unknownIn(text)) {
    if (at === undefined || at < copied || !text.value.startsWith(reference.value, at)) return undefined;
    const written =
      reference.form === "key" ? marked`\${${secrets.name(reference)}}` : expressionOf(reference, secrets);
    parts.push(shown.slice(copied, at), new Marked(written.text.replaceAll("$", dollar), written.secrets));
    copied = at + reference.value.length;
  }
  return joinMarked([...parts, shown.slice(copied)]);
}

function showText(text: Traced, shown: Marked, { secrets, style }: View): string {
  const isAllUnknown = unknownIn(text).some(({ reference }) => reference.value === text.value);
  const known = isAllUnknown ? undefined : leftAsWritten(text, shown, secrets);
  return known ? showValue(known, style) : SET_ELSEWHERE;
}

export const showDefinition = (definition: Definition, view: View): string =>
  isAssumed(definition) ? SET_ELSEWHERE : showText(definition, view.secrets.definition(definition), view);

/** What a reference became. Undefined if that is nothing at all. */
export function showResult(reference: Reference, view: View): string | undefined {
  const { outcome, definition, value } = reference;
  const result = outputOf(reference, view.secrets);
  if (!result) return undefined;
  if (isAssumed(definition)) return SET_ELSEWHERE;
  // A Dockerfile's `${A#x}` takes only a part of the definition.
  const isWhole = outcome === "value" && definition?.value === value;
  if (!isWhole && outcome === "value" && definition && unknownIn(definition).length > 0) return SET_ELSEWHERE;
  return showText(isWhole ? definition : reference, result, view);
}
