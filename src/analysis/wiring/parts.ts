import type { Name } from "../../source/provenance/name";
import { isKnown } from "../../source/provenance/stand-ins";
import { type Insertion, type Reference, slice, type Traced } from "../../source/provenance/trace";
import type { Text } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";

/** A text that a service is given: a variable, a label, a build arg, or a word of a command. */
export interface GivenText {
  readonly node: Text;
  readonly path: Path;
  /** Undefined for a word of a command. */
  readonly name?: Name | undefined;
  /** Where it is written, if not in a Compose file. */
  readonly from?: "env_file" | "Dockerfile" | "image" | undefined;
}

/** A stretch of such a text that has one meaning, such as the port of a URL. */
export interface Part extends GivenText {
  readonly start: number;
  readonly value: string;
}

export const partOf = ({ node, path, name, from }: GivenText, start = 0, end = node.value.length): Part => ({
  node,
  path,
  name,
  from,
  start,
  value: node.value.slice(start, end),
});

/** The value of a part; undefined if it rests on a stand-in or on a variable that is missing. */
export const knownValue = (part: Part | undefined): string | undefined =>
  part && isKnown(slice(part.node, part.start, part.start + part.value.length)) ? part.value : undefined;

export function portIn(part: Part | undefined): number | undefined {
  return /^\d{1,5}$/.test(part?.value ?? "") ? Number(knownValue(part)) || undefined : undefined;
}

/** The references that a part came through, from the outermost to the one that is nearest to where it is written. */
export function referencesTo({ node, start, value }: Part): Reference[] {
  const found: Reference[] = [];
  let [text, from]: [Traced | undefined, number] = [node, start];
  while (text) {
    const insertion: Insertion | undefined = text.insertions.find(
      ({ reference, at }) => at !== undefined && at <= from && from + value.length <= at + reference.value.length,
    );
    if (!insertion) break;
    const { reference, at = 0 }: Insertion = insertion;
    found.push(reference);
    [text, from] = [reference.outcome === "value" ? reference.definition : reference, from - at];
  }
  return found;
}
