import type { Input } from "../../analysis/inputs";
import { exampleInputs, inputOf } from "../../analysis/inputs";
import { type Rename, renamesBetween, type Version } from "../../analysis/renames";
import { exampleFor } from "../../loader/examples";
import { isAssumed } from "../../source/provenance/stand-ins";
import type { NeedChange } from "./result";
import type { Pair, Side } from "./side";
import { both, opposite, projectPath, SIDE_NAMES } from "./side";

/** The variables that the deployment of a side reads, by name. */
function inputsByName({ analysis }: Side): Map<string, Input> {
  const reaching = exampleInputs(analysis).flatMap(({ references }) =>
    inputOf(references.filter((use) => analysis.reach.reaches(use))),
  );
  return new Map(reaching.map((input) => [input.name, input]));
}

/** Each side with the examples of the env files that both sides read. Those of other files are no versions of one. */
function versionsOf(sides: Pair<Side>): Pair<Version> {
  const envFiles = both((side) => {
    const records = sides[side].resolution.files.filter(({ definitions }) => definitions);
    const paths = records.map(({ path, standsFor }) => standsFor ?? path);
    return new Map(paths.map((path) => [projectPath(sides[side], path), path]));
  });
  return both((side) => {
    const { analysis } = sides[side];
    const shared = [...envFiles[side]].filter(([name]) => envFiles[opposite(side)].has(name));
    const paths = new Set(shared.flatMap(([, path]) => exampleFor(path, analysis.workspace) ?? []));
    const examples = [...paths].map((path) => analysis.workspace.tryOpen(path));
    return { analysis, examples: examples.filter((example) => typeof example !== "string") };
  });
}

function isSet(name: string, { resolution }: Side): boolean {
  const definition = resolution.variables.get(name);
  return definition !== undefined && !isAssumed(definition);
}

/** What whoever deploys must set, may drop, or must set under another name, whether or not it is set on a side. */
export function changedNeeds(sides: Pair<Side>): NeedChange[] {
  if (SIDE_NAMES.some((side) => !sides[side].resolution.complete)) return [];
  const { left, right } = both((side) => inputsByName(sides[side]));
  const versions = versionsOf(sides);
  const matters = (name: string): boolean =>
    left.has(name) || isSet(name, sides.left) || sides.left.analysis.envLines.some((line) => line.name === name);
  const renames = renamesBetween(versions.left, versions.right).filter(
    ({ from, isSplit }) => !isSplit && matters(from),
  );
  const renamed = new Set(renames.flatMap(({ from, to }) => [from, to]));
  const isNeeded = (input: Input | undefined): boolean => input !== undefined && input.need !== "optional";
  const neededOnlyBy = (own: Map<string, Input>, other: Map<string, Input>): string[] =>
    [...own.keys()].filter((name) => isNeeded(own.get(name)) && !isNeeded(other.get(name)) && !renamed.has(name));
  // After an upgrade that renames a profile, its variables must not seem fit to be deleted.
  const isOnlyTurnedOff = (name: string): boolean =>
    sides.left.kind === "git" &&
    !right.has(name) &&
    sides.right.analysis.usesOf(name).some((use) => sides.right.analysis.reach.of(use).kind === "inactive-profile");
  const change = (kind: NeedChange["kind"], name: string, rename?: Rename): NeedChange => ({
    kind,
    name,
    from: rename?.from ?? null,
    isCertain: rename?.isCertain ?? true,
    isSet: isSet(name, sides.right),
  });
  return [
    ...neededOnlyBy(right, left).map((name) => change("needed", name)),
    ...renames.map((rename) => change("renamed", rename.to, rename)),
    ...neededOnlyBy(left, right)
      .filter((name) => !isOnlyTurnedOff(name))
      .map((name) => change("unneeded", name)),
  ];
}
