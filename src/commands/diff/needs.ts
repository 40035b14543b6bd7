import type { Input } from "../../analysis/inputs";
import { exampleInputs, inputOf } from "../../analysis/inputs";
import { isAssumed } from "../../source/provenance/stand-ins";
import { likeness, pairUp } from "../../source/text/similar";
import type { NeedChange } from "./result";
import type { Pair, Side } from "./side";
import { both, SIDE_NAMES } from "./side";

/** The variables that the deployment of a side reads, by name. */
function inputsByName({ analysis }: Side): Map<string, Input> {
  const reaching = exampleInputs(analysis).flatMap(({ references }) =>
    inputOf(references.filter((use) => analysis.reach.reaches(use))),
  );
  return new Map(reaching.map((input) => [input.name, input]));
}

const placesOf = ({ references }: Input): string[] =>
  references.map(({ owner, form }) => String(form === "key" ? owner.slice(0, -1) : owner));

/** A rename keeps the place of the variable, or most words of its name. */
function score(old: Input, added: Input): number {
  const isSamePlace = placesOf(old).some((place) => placesOf(added).includes(place));
  const isKey = old.references.every(({ form }) => form === "key");
  return likeness(old.name, added.name) * 0.7 + (isSamePlace ? (isKey ? 0.2 : 0.6) : 0);
}

/** What whoever deploys must set, may drop, or must set under another name, whether or not it is set on a side. */
export function changedNeeds(sides: Pair<Side>): NeedChange[] {
  if (SIDE_NAMES.some((side) => !sides[side].resolution.complete)) return [];
  const { left, right } = both((side) => inputsByName(sides[side]));
  const only = (own: Map<string, Input>, other: Map<string, Input>): Input[] =>
    [...own.values()].filter(({ name }) => !other.has(name));
  const renamed = pairUp(only(left, right), only(right, left), score);
  const paired = new Set(renamed.flat());
  const isNeeded = (input: Input | undefined): boolean => input !== undefined && input.need !== "optional";
  const changed = (own: Map<string, Input>, other: Map<string, Input>): Input[] =>
    [...own.values()].filter((input) => isNeeded(input) && !isNeeded(other.get(input.name)) && !paired.has(input));
  const change = (kind: NeedChange["kind"], { name }: Input, from: string | null = null): NeedChange => {
    const definition = sides.right.resolution.variables.get(name);
    return { kind, name, from, isSet: definition !== undefined && !isAssumed(definition) };
  };
  return [
    ...changed(right, left).map((input) => change("needed", input)),
    ...renamed.map(([old, added]) => change("renamed", added, old.name)),
    ...changed(left, right).map((input) => change("unneeded", input)),
  ];
}
