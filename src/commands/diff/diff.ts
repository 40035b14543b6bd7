import { describeProblem } from "../../analysis/describe";
import type { Viewpoint } from "../../analysis/message";
import { type Marked, mask } from "../../analysis/secrets/marked";
import { defined } from "../../loader/variables";
import { servicesOf } from "../../model/finish/workloads";
import type { Problem } from "../../source/diagnostics/problem";
import { listed } from "../../source/diagnostics/problem";
import type { Definition } from "../../source/provenance/trace";
import { findChanges } from "./changes";
import { changedElsewhere } from "./elsewhere";
import { concernOf, narrowed } from "./filter";
import { pairBuilds } from "./images";
import { compareKeys } from "./keys";
import { LocationNormalizer } from "./locations";
import { differenceOf, markedName, withoutStandIns } from "./marking";
import { changedNeeds } from "./needs";
import { Notes } from "./notes";
import { type Diff, type DiffSide, hasDifferences, type Refusal } from "./result";
import type { Pair } from "./side";
import { both, SIDE_NAMES, type Side } from "./side";
import { openTrees, type SideOptions } from "./trees";
import { pairVariables, type Variable } from "./variables";
import { otherRunsOf, viewOf } from "./viewpoint";

export interface ComparisonOptions extends SideOptions {
  /** Only these services, and the resources and variables that they use. */
  readonly services?: readonly string[] | undefined;
  /** As `--keys`: only the names that one side has and the other lacks. */
  readonly keys?: boolean | undefined;
}

export interface DiffOptions extends ComparisonOptions {
  /** An env file (or several, with commas), an env set, a project folder, a revision, `git:REV` or `git:REV:path`. */
  readonly left: string;
  readonly right: string;
  /** As `--set`: values that the right side gets, above all others. */
  readonly set?: Readonly<Record<string, string>> | undefined;
}

/** The rules by which a file was not read, or not all of it. */
const UNREAD = /^(?:env-file-|compose-file-|yaml-syntax|file-encoding|limit-exceeded|needs-network)/;

const isMissingComposeFile = ({ rule, span }: Problem): boolean => rule === "compose-file-missing" && !span;

const hasNoComposeFile = ({ resolution: { problems, model } }: Side): boolean =>
  model.value.size === 0 && problems.some(isMissingComposeFile);

/** Whether a side has an env file of its own. One that a revision takes from the work tree is the other side's. */
const hasEnvFile = ({ resolution, fromWorkTree }: Side): boolean =>
  resolution.files.some(({ source, path }) => source && !fromWorkTree.includes(path));

function summary(
  name: string,
  side: Side,
  isExcused: (problem: Problem) => boolean,
  { secrets, workspace }: Viewpoint,
): DiffSide {
  const errors = side.resolution.problems
    .filter((problem) => problem.severity === "error" || problem.stopsCompose)
    .filter((problem) => !isExcused(problem))
    .map((problem): Refusal => {
      const { file, line, column, message, help } = describeProblem(problem, { secrets, workspace });
      return { file, line, column, message, help: mask(help) };
    });
  const startsNothing = side.analysis.services.size === 0 && servicesOf(side.resolution.allProfilesModel).size > 0;
  const unread = (side.gaps?.() ?? []).map(({ message, help }) => `${message.value}. ${help}`);
  return {
    name,
    kind: side.kind,
    errors,
    startsNothing,
    fromWorkTree: side.fromWorkTree.map((path) => workspace.show(path)),
    unread,
  };
}

/** Resolves the sides of a comparison. What is secret in one, or in another env set of its project, is secret in all. */
export function resolveSides(
  names: readonly string[],
  options: ComparisonOptions,
  set?: DiffOptions["set"],
): { sides: Side[]; view: Viewpoint } {
  const sides = openTrees(names, options, set).map((tree) => tree.open());
  return { sides, view: viewOf(sides, options, sides.flatMap(otherRunsOf)) };
}

type Findings = Pick<Diff, "variables" | "changes" | "images" | "needs" | "notes">;

function compareValues(sides: Pair<Side>, view: Viewpoint, envFilesOnly: boolean, also: readonly string[]): Findings {
  const { secrets } = view;
  const context = { ...view, sides, locations: new LocationNormalizer(sides) };
  const { changes, images } = findChanges(pairBuilds(sides), context);
  const variables = pairVariables(sides, context.locations, envFilesOnly && also.length === 0, also);
  const causes = new Set([...changes, ...images].flatMap((change) => change.causes));
  const notes = new Notes({ ...context, envFilesOnly, causes });
  const nameOf = ({ name, written }: Variable): Marked =>
    markedName(written.left ?? written.right ?? defined(name, "", "shell"), secrets);
  const shown = (definition: Definition | undefined): Marked | undefined =>
    definition && withoutStandIns(secrets.definition(definition), definition.insertions, definition.span);
  return {
    variables: variables
      .filter(({ differs }) => differs)
      .map((variable) => ({
        name: nameOf(variable),
        ...differenceOf(both((side) => shown(variable.winners[side]))),
      })),
    changes,
    images,
    needs: changedNeeds(sides),
    notes: variables.flatMap((variable) => notes.on(variable).map((note) => ({ variable: nameOf(variable), ...note }))),
  };
}

/** `also` names variables to list though no env file has them. */
export function compareSides(
  names: Pair<string>,
  sides: Pair<Side>,
  view: Viewpoint,
  { services = [], keys = false }: Pick<ComparisonOptions, "services" | "keys">,
  also: readonly string[] = [],
): Diff {
  const concern = services.length > 0 ? concernOf(services, sides) : undefined;
  const envFilesOnly = SIDE_NAMES.every((side) => hasNoComposeFile(sides[side]));
  // For a comparison of names it does not matter that a value is missing or wrong, but that a file was not read.
  const isExcused = (problem: Problem): boolean =>
    (envFilesOnly && isMissingComposeFile(problem)) || (keys && !UNREAD.test(problem.rule));
  const found: Findings = keys
    ? { ...compareKeys(sides, view.secrets), images: [], needs: [] }
    : compareValues(sides, view, envFilesOnly, also);
  const diff: Diff = {
    ...both((side) => summary(names[side], sides[side], isExcused, view)),
    envFilesOnly,
    comparedNothing:
      envFilesOnly && found.variables.length === 0 && !SIDE_NAMES.every((side) => hasEnvFile(sides[side])),
    changedElsewhere: [],
    keysOnly: keys,
    ...found,
  };
  return concern ? narrowed(diff, concern) : diff;
}

export function namesOf({ left, right, set = {} }: DiffOptions): Pair<string> {
  const changed = Object.keys(set);
  return { left, right: changed.length > 0 ? `${right} with ${listed(changed)}` : right };
}

/** Whether two versions of the working folder are compared, with no flag that picks a project in it. */
function isWholeFolder({ left, right }: Pair<Side>, options: DiffOptions): boolean {
  const isPicked = ({ project }: Side): boolean => {
    const { files, envFiles, envSet, projectDirectory, cwd } = project.projects.options;
    return Boolean(files?.length || envFiles?.length || envSet || projectDirectory) || cwd !== options.cwd;
  };
  return [left.kind, right.kind].includes("git") && !options.services?.length && !isPicked(left) && !isPicked(right);
}

/** Resolves a project under two sides, and tells what differs and why. Throws a `UsageError` if a side is not there. */
export function diffProjects(options: DiffOptions): Diff {
  const { sides: all, view } = resolveSides([options.left, options.right], options, options.set);
  const [left, right] = all as [Side, Side];
  const diff = compareSides(namesOf(options), { left, right }, view, options, Object.keys(options.set ?? {}));
  if (hasDifferences(diff) || !isWholeFolder({ left, right }, options)) return diff;
  const elsewhere = changedElsewhere({ left, right }).map((path) => view.workspace.show(path));
  const comparedNothing = diff.comparedNothing || (diff.envFilesOnly && elsewhere.length > 0);
  return { ...diff, comparedNothing, changedElsewhere: elsewhere };
}
