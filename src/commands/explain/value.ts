import type { Analysis } from "../../analysis/analysis";
import type { ProjectError } from "../../analysis/describe";
import { errorsOf } from "../../analysis/describe";
import { type FileLine, lineAt, type SourceVariable, sourceVariablesOf } from "../../analysis/origins";
import type { Marked } from "../../analysis/secrets/marked";
import { standingAt, type UsageStatus } from "../../analysis/uses";
import { replacedBy } from "../../model/walk";
import { type Place, placeOf } from "../../source/diagnostics/place";
import type { Insertion } from "../../source/provenance/trace";
import { type Mapping, mapChildren, type Node, nodeAt, type Route, visit } from "../../source/provenance/tree";
import { type Path, startsWith } from "../../source/provenance/tree-path";
import { type Span, textOf } from "../../source/text/span";
import { type FirstStartUse, firstStartUses } from "./first-start";

/** A value of the model that has nothing below it. */
export interface Leaf extends FileLine {
  readonly path: Marked;
  /** Null where YAML has null, where the value was refused, and for an empty mapping or list. */
  readonly value: Marked | null;
}

/** The alias, `extends` or `include` entry that a value came through. */
export interface RouteStep extends FileLine {
  readonly kind: Route["kind"];
  readonly name: string;
}

export interface ValueExplanation extends Place {
  readonly kind: "value";
  readonly path: Marked;
  readonly type: "scalar" | "mapping" | "list" | "invalid";
  /** Null unless it is a scalar. What a mapping or a list holds is in `entries`. */
  readonly value: Marked | null;
  /** Whether Compose supplies it. Its place is then that of what it is supplied for. */
  readonly implied: boolean;
  /** `written` is for a path that only the file has, such as an item of an `environment` list. */
  readonly standing: UsageStatus | "written";
  /** From where it is written to where it ends up. */
  readonly through: readonly RouteStep[];
  /** The latest first. */
  readonly overrides: readonly Leaf[];
  readonly builtFrom: readonly SourceVariable[];
  readonly entries: readonly Leaf[];
  readonly firstStartOnly: readonly FirstStartUse[];
  readonly errors: readonly ProjectError[];
}

const TYPES = { scalar: "scalar", mapping: "mapping", sequence: "list", hole: "invalid" } as const;

/** The tree with `node` at `path`. Whether a value is a secret depends on what stands around it. */
function graft(root: Node, [step, ...rest]: Path, node: Node): Node {
  return step === undefined ? node : mapChildren(root, (below, at) => (at === step ? graft(below, rest, node) : below));
}

function markedValue(node: Node, path: Path, root: Node, { secrets }: Analysis): Marked | null {
  return node.kind === "scalar" && node.value !== null ? secrets.node(node, path, root) : null;
}

/** A block mapping or list starts below its key, which is the line that one looks for. */
function spanOf(node: Node): Span {
  const start =
    node.kind === "scalar" || node.route?.kind === "anchor" ? node.start : Math.min(node.keyStart, node.start);
  return { file: node.file, start, end: node.end };
}

function isLeaf(node: Node): boolean {
  return node.kind === "mapping" ? node.value.size === 0 : node.kind !== "sequence" || node.value.length === 0;
}

function leavesAt(root: Node, start: Path, analysis: Analysis): Leaf[] {
  const leaves: Leaf[] = [];
  const top = nodeAt(root, start);
  const note = (node: Node, path: Path): void => {
    if (!isLeaf(node)) return;
    const value = markedValue(node, path, root, analysis);
    leaves.push({ path: analysis.secrets.path(path, root), value, ...lineAt(spanOf(node), analysis) });
  };
  if (top) visit(top, note, start);
  return leaves;
}

/** What stood at the path, or below it, before it or something around it was overridden. */
function overridesAt(root: Node, path: Path, lineage: readonly Node[], analysis: Analysis): Leaf[] {
  const above = lineage.flatMap((node, depth) =>
    replacedBy(node)
      .flatMap((earlier) => leavesAt(graft(root, path.slice(0, depth), earlier), path, analysis))
      .reverse(),
  );
  return above.reverse();
}

function routeOf(lineage: readonly Node[], analysis: Analysis): RouteStep[] {
  const steps = lineage.flatMap((node) => {
    const own: Route[] = [];
    for (let step = node.route; step; step = step.previous) own.push(step);
    return own;
  });
  // The parts of a short form each repeat its route.
  const distinct = new Map(steps.reverse().map((step) => [step.span, step]));
  return [...distinct.values()].map(({ kind, name, span }) => ({ kind, name, ...lineAt(span, analysis) }));
}

function sourceVariablesAt(root: Node, start: Path, top: Node, analysis: Analysis): SourceVariable[] {
  const sources = new Map<string, SourceVariable>();
  const note = (node: Node, path: Path): void => {
    // The references of a short form are repeated in its parts, where their secrets can be told.
    const insertions: readonly Insertion[] = isLeaf(node) ? node.insertions : [];
    for (const source of sourceVariablesOf(insertions, markedValue(node, path, root, analysis), analysis)) {
      const key = `${source.expression.text} ${source.file} ${source.line}`;
      if (!sources.get(key)?.result?.secrets.length) sources.set(key, source);
    }
  };
  visit(top, note, start);
  return [...sources.values()];
}

/** A default of Compose has the place of the mapping that it completes, and is not written there. */
function isImplied(node: Node, above: readonly Node[]): boolean {
  if (!node.file.path) return true;
  const sharesPlace = above.some(
    ({ file, start, end }) => file === node.file && start === node.start && end === node.end,
  );
  return sharesPlace && node.kind === "scalar" && node.insertions.length === 0 && isNotWritten(node);
}

const isNotWritten = (node: Node): boolean =>
  node.value === null || !textOf(node).includes(String(node.value).split(/[\\/]/).at(-1) ?? "");

/** `path` must lead to a node of `root`, which is the model, the model with all profiles, or one document. */
export function explainValue(root: Mapping, path: Path, analysis: Analysis): ValueExplanation {
  const { resolution, workspace, secrets } = analysis;
  const lineage = [root, ...path.flatMap((_, depth) => nodeAt(root, path.slice(0, depth + 1)) ?? [])];
  const node = lineage.at(-1) ?? root;
  const isResolved = root === resolution.model || root === resolution.allProfilesModel;
  return {
    kind: "value",
    path: secrets.path(path, root),
    type: TYPES[node.kind],
    value: markedValue(node, path, root, analysis),
    ...placeOf(spanOf(node), workspace),
    implied: isImplied(node, lineage.slice(0, -1)),
    standing: isResolved ? standingAt(path, analysis) : "written",
    through: routeOf(lineage, analysis),
    overrides: overridesAt(root, path, lineage, analysis),
    builtFrom: sourceVariablesAt(root, path, node, analysis),
    entries: isLeaf(node) ? [] : leavesAt(root, path, analysis),
    firstStartOnly: path.length === 4 ? firstStartUses((one) => startsWith(one.path, path), analysis) : [],
    errors: errorsOf(analysis),
  };
}
