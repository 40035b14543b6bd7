import { secretsOf } from "../../analysis/analysis";
import { describeProblem } from "../../analysis/describe";
import type { Viewpoint } from "../../analysis/message";
import { type Marked, mask } from "../../analysis/secrets/marked";
import type { SecretNames } from "../../analysis/secrets/names";
import { defined } from "../../loader/variables";
import { configure } from "../../settings/env-sets";
import type { Settings } from "../../settings/settings";
import type { Problem } from "../../source/diagnostics/problem";
import { listed } from "../../source/diagnostics/problem";
import { Workspace } from "../../source/files/workspace";
import type { Definition } from "../../source/provenance/trace";
import { findChanges } from "./changes";
import { concernOf, narrowed } from "./filter";
import { pairBuilds } from "./images";
import { compareKeys } from "./keys";
import { LocationNormalizer } from "./locations";
import { differenceOf, markedName, withoutStandIns } from "./marking";
import { changedNeeds } from "./needs";
import { Notes } from "./notes";
import type { Diff, DiffSide, Refusal } from "./result";
import type { Pair } from "./side";
import { both, isRevision, readingOnce, resolveSide, SIDE_NAMES, type Side, type SideOptions } from "./side";
import { meaningOf } from "./spelling";
import { pairVariables, type Variable } from "./variables";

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

/** What one side keeps secret stays so, whatever the other says. */
function secretNames(all: readonly Settings[]): SecretNames {
  const written = all.filter(({ root }) => root);
  const exempt = written.map(({ notSecrets }) => notSecrets);
  return {
    secrets: written.flatMap(({ secrets }) => secrets),
    notSecrets: exempt[0]?.filter((name) => exempt.every((names) => names.includes(name))),
  };
}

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
  const unread = (side.gaps?.() ?? []).map(({ message, help }) => `${message.value}. ${help}`);
  return { name, kind: side.kind, errors, fromWorkTree: side.fromWorkTree.map((path) => workspace.show(path)), unread };
}

/** Resolves the sides of a comparison. What is secret in one is secret in all. */
export function resolveSides(
  names: readonly string[],
  given: ComparisonOptions,
  set: DiffOptions["set"] = {},
): { sides: Side[]; view: Viewpoint } {
  const options = { ...given, services: undefined, fileSystem: readingOnce(given.fileSystem) };
  const workspace = new Workspace(options);
  const { settings } = configure(options);
  const meanings = names.map((name) =>
    meaningOf(name, workspace, settings, (revision) => isRevision(revision, options)),
  );
  const isSet = (index: number): boolean => index === names.length - 1 && Object.keys(set).length > 0;
  const sides = meanings.map((meaning, index) =>
    resolveSide(meaning, isSet(index) ? { ...options, env: { ...options.env, ...set } } : options),
  );
  const analyses = sides.map(({ analysis }) => analysis);
  return {
    sides,
    view: { secrets: secretsOf(analyses, secretNames([settings, ...analyses.map((one) => one.settings)])), workspace },
  };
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
    (envFilesOnly && isMissingComposeFile(problem)) || (keys && problem.reference !== undefined);
  const found: Findings = keys
    ? { ...compareKeys(sides, view.secrets), images: [], needs: [] }
    : compareValues(sides, view, envFilesOnly, also);
  const diff: Diff = {
    ...both((side) => summary(names[side], sides[side], isExcused, view)),
    envFilesOnly,
    comparedNothing:
      envFilesOnly && found.variables.length === 0 && !SIDE_NAMES.every((side) => hasEnvFile(sides[side])),
    keysOnly: keys,
    ...found,
  };
  return concern ? narrowed(diff, concern) : diff;
}

/** Resolves a project under two sides, and tells what differs and why. Throws a `UsageError` if a side is not there. */
export function diffProjects({ left, right, set = {}, ...options }: DiffOptions): Diff {
  const { sides, view } = resolveSides([left, right], options, set);
  const [before, after] = sides as [Side, Side];
  const changed = Object.keys(set);
  const names = { left, right: changed.length > 0 ? `${right} with ${listed(changed)}` : right };
  return compareSides(names, { left: before, right: after }, view, options, changed);
}
