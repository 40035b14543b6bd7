import type { Definition } from "../../source/provenance/trace";
import { byBytes } from "../../source/provenance/values";
import type { LocationNormalizer } from "./locations";
import { both, type Pair, SIDE_NAMES, type Side } from "./side";

/** A variable that an env file of either side sets. */
export interface Variable {
  readonly name: string;
  /** The definition that counts. */
  readonly winners: Pair<Definition | undefined>;
  /** The one that would count without the shell. */
  readonly written: Pair<Definition | undefined>;
  readonly differs: boolean;
}

/** The definition that the user gave, and not one that Compose supplies, such as the project's name. */
export const givenDefinition = ({ resolution }: Side, name: string): Definition | undefined =>
  resolution.variables.definitions(name).find(({ origin }) => origin !== "compose");

const writtenDefinition = ({ resolution }: Side, name: string): Definition | undefined =>
  resolution.variables.definitions(name).find(({ origin }) => origin === "file");

export function definedFor({ resolution }: Side, role: "env" | "include-env"): Map<string, Definition> {
  const definitions = resolution.files.flatMap((file) => (file.role === role && file.definitions) || []);
  return new Map(definitions.map((definition) => [resolution.variables.keyOf(definition.name), definition]));
}

/** The variables of both sides, by name. Those of an included project count where the project itself sets none. */
export function pairVariables(
  sides: Pair<Side>,
  locations: LocationNormalizer,
  ignoreShell: boolean,
  also: readonly string[],
): Variable[] {
  const own = both((side) => definedFor(sides[side], "env"));
  const included = both((side) => definedFor(sides[side], "include-env"));
  const given = also.map((name) => [sides.right.resolution.variables.keyOf(name), { name }] as const);
  const all = new Map<string, { name: string }>([
    ...given,
    ...SIDE_NAMES.flatMap((side) => [...included[side], ...own[side]]),
  ]);
  const variables = [...all].map(([key, { name }]): Variable => {
    const isOwn = own.left.has(key) || own.right.has(key);
    const written = both((side) => (isOwn ? writtenDefinition(sides[side], name) : included[side].get(key)));
    const winners = ignoreShell ? written : both((side) => givenDefinition(sides[side], name) ?? written[side]);
    return { name, winners, written, differs: !locations.areSame(winners) };
  });
  // What a syntax error cost one side is not missing from it.
  const isLost = ({ name, written }: Variable): boolean =>
    SIDE_NAMES.some((side) => !written[side] && sides[side].resolution.workspace.lostNames.has(name));
  return variables.filter((variable) => !isLost(variable)).sort((a, b) => byBytes(a.name, b.name));
}
