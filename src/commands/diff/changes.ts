import type { Secrets } from "../../analysis/secrets/secrets";
import { placeOf } from "../../source/diagnostics/place";
import type { Workspace } from "../../source/files/workspace";
import { child } from "../../source/provenance/tree";
import { formatPath, type Path } from "../../source/provenance/tree-path";
import { byBytes } from "../../source/provenance/values";
import type { Span } from "../../source/text/span";
import { Causes } from "./causes";
import { compareModels } from "./compare";
import type { ModelCursor } from "./cursor";
import { type Builds, compareImages, editsBehind, type ImageDifference } from "./images";
import { isMadeFromProjectName, type LocationNormalizer } from "./locations";
import { differenceOf, markedPath, markedValue, withoutStandIns } from "./marking";
import { References } from "./references";
import type { Change, Explained, ImageChange } from "./result";
import { both, type Pair, SIDE_NAMES, type Side } from "./side";

export interface ChangeContext {
  readonly sides: Pair<Side>;
  readonly secrets: Secrets;
  readonly locations: LocationNormalizer;
  /** Of the working folder, which is not that of every side. */
  readonly workspace: Workspace;
}

/** The attributes that choose what is built. */
const CHOOSES_STAGES = /\.build\.(?:context|dockerfile|dockerfile_inline|target)$/;

const sectionOf = (path: Path): string =>
  path.length < 2 || String(path[0]).startsWith("x-") ? "" : formatPath(path.slice(0, 2));

function explained(
  causes: readonly string[],
  edited: boolean,
  spans: Pair<Span | undefined>,
  workspace: Workspace,
): Explained {
  const places = SIDE_NAMES.map((side) => ({ side, ...placeOf(spans[side], workspace) }));
  return {
    causes: [...new Set(causes)].sort(byBytes),
    places: edited || causes.length === 0 ? places.filter(({ file }) => file !== null) : [],
  };
}

function changeAt(cursors: Pair<ModelCursor>, finder: Causes, { sides, secrets, workspace }: ChangeContext): Change {
  const cursor = cursors.right.value === undefined ? cursors.left : cursors.right;
  const { causes, edited } = finder.of(cursors);
  const spans = both((side) => {
    const { resolution } = sides[side];
    const node = isMadeFromProjectName(cursors[side], resolution)
      ? child(resolution.model, "name")
      : cursors[side].node;
    return node && { ...node, start: Math.min(node.keyStart, node.start) };
  });
  return {
    path: markedPath(cursor, secrets),
    section: sectionOf(cursor.path),
    ...differenceOf(both((side) => markedValue(cursors[side], secrets))),
    ...explained(causes, edited, spans, workspace),
  };
}

function imageChange(
  difference: ImageDifference,
  references: References,
  choosers: readonly string[],
  { secrets, workspace }: ChangeContext,
): ImageChange {
  const { path, instruction, name } = difference;
  const inValues = SIDE_NAMES.flatMap((side) => references.behind(difference[side]?.insertions ?? [], side));
  const edits = editsBehind(difference, new Set(inValues));
  // Where a variable is unset, a default adds a line on that side alone, and that is no edit.
  const edited = SIDE_NAMES.every((side) => edits[side] || !difference[side]);
  const spans = both((side) => edits[side] ?? difference[side]?.span);
  const causes = edited || inValues.length === 0 ? [...inValues, ...choosers] : inValues;
  return {
    section: sectionOf(path),
    instruction,
    name: name === undefined ? null : secrets.text(name),
    ...differenceOf(
      both(
        (side) =>
          difference[side] &&
          withoutStandIns(secrets.text(difference[side], name), difference[side].insertions, undefined),
      ),
    ),
    ...explained(causes, edited, spans, workspace),
  };
}

/** What differs in the models and in the images, each with its causes. */
export function findChanges(
  builds: readonly Builds[],
  context: ChangeContext,
): { changes: Change[]; images: ImageChange[] } {
  const { sides, locations } = context;
  const references = new References(sides, locations);
  const finder = new Causes(sides, references);
  const changes = compareModels(sides, locations).map((cursors) => changeAt(cursors, finder, context));
  const choosers = new Map<string, string[]>();
  for (const { section, causes } of changes.filter(({ path }) => CHOOSES_STAGES.test(path.text))) {
    choosers.set(section, [...(choosers.get(section) ?? []), ...causes]);
  }
  const images = builds
    .flatMap((pair) => compareImages(pair, locations))
    .map((difference) => imageChange(difference, references, choosers.get(sectionOf(difference.path)) ?? [], context));
  return { changes, images };
}
