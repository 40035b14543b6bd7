import { traced } from "../source/diagnostics/problem";
import type { Workspace } from "../source/files/workspace";
import { concat, type Traced } from "../source/provenance/trace";
import {
  amend,
  child,
  type Hole,
  hole,
  type Mapping,
  mapChildren,
  mapping,
  type Node,
  type Sequence,
  sequence,
} from "../source/provenance/tree";
import { formatPath, type Path } from "../source/provenance/tree-path";
import {
  isExtension,
  type Location,
  type Shape,
  STAGES,
  type Stage,
  type StepContext,
  shapeBelow,
  stageBit,
} from "./shape";

export interface Walk {
  readonly workspace: Workspace;
  readonly interpolated: boolean;
  readonly location: Location;
}

/** Reports the value at `path` as invalid, and gives the hole to put in its place. */
export function refuseValue(
  workspace: Workspace,
  node: Node,
  path: Path,
  message: Traced | string,
  help: string,
): Hole {
  workspace.error({
    rule: "invalid-model",
    message: concat([traced`${formatPath(path)}: `, message]),
    help,
    span: node,
    path: [...path],
    madeFrom: node.insertions,
  });
  return hole(node);
}

/** A value and all that it overrode, the latest first. */
export function historyOf(node: Node): Node[] {
  const history: Node[] = [];
  for (let next: Node | undefined = node; next; next = next.overrides) history.push(next);
  return history;
}

/** The first of the values, overriding the others in turn. */
export const withHistory = (history: readonly Node[]): Node =>
  history.reduceRight((overrides, node) => amend(node, { overrides }));

/** The winner, with the loser at the end of what it overrode. */
export function overriding<Kind extends Node>(winner: Kind, loser: Node): Kind {
  const history = historyOf(winner);
  const isKnown = history.some(({ file, start }) => file === loser.file && start === loser.start);
  return isKnown ? winner : (withHistory([...history, loser]) as Kind);
}

/** Items with the same identity become one: the last, in the place of the first. */
export function withoutRepeats(list: Sequence, identity: (item: Node) => string | undefined): Sequence {
  if (list.value.length < 2) return list;
  const kept = new Map<string | Node, Node>();
  for (const item of list.value) {
    const key = identity(item) ?? item;
    const earlier = kept.get(key);
    kept.set(key, earlier ? overriding(item, earlier) : item);
  }
  return kept.size === list.value.length ? list : sequence([...kept.values()], list);
}

export const GATHERED_EXTENSIONS = "#extensions";

/** Compose gathers the `x-` keys of every mapping under `#extensions`, even where they are labels or variables. */
function gatherExtensions(node: Mapping): Mapping {
  let found = false;
  for (const key of node.value.keys()) found ||= isExtension(key);
  if (!found) return node;
  const extensions = [...node.value].filter(([key]) => isExtension(key));
  const from = amend(node, { insertions: extensions.flatMap(([, value]) => value.insertions) });
  const others = [...node.value].filter(([key]) => !isExtension(key));
  return mapping(new Map([...others, [GATHERED_EXTENSIONS, mapping(new Map(extensions), from)]]), node);
}

/** Runs one stage of the attribute table over a model. What is still the same node as in `done` is skipped. */
export function runStage(stage: Stage, root: Mapping, rootShape: Shape, walk: Walk, done?: Mapping): Mapping {
  const [index, bit] = [STAGES.indexOf(stage), stageBit(stage)];
  const [isDecode, isExpand] = [stage === "decode", stage === "expand"];
  const path: (string | number)[] = [];
  const context: StepContext = {
    interpolated: walk.interpolated,
    location: walk.location,
    path,
    charge: (budget, amount, span) => walk.workspace.charge(budget, amount, span),
    refuse: (node, message, help, item) =>
      refuseValue(walk.workspace, node, item === undefined ? path : [...path, item], message, help),
  };
  const enter = (written: Node, shape: Shape, before: Node | undefined): Node => {
    if (written === before || written.kind === "hole") return written;
    const gathers = isDecode && written.kind === "mapping" && shape.values && !shape.namesOnly;
    let node: Node = gathers ? gatherExtensions(written) : written;
    node = shape.steps[index]?.(node, context) ?? node;
    if (shape.stagesBelow & bit && node.kind !== "scalar") {
      node = mapChildren(node, (below, step) => {
        const next = shapeBelow(shape, step);
        if (!next || !(next.stages & bit)) return below;
        path.push(step);
        const result = enter(below, next, typeof step === "string" ? child(before, step) : undefined);
        path.pop();
        return result;
      });
    }
    return isExpand && shape.identity && node.kind === "sequence" ? withoutRepeats(node, shape.identity) : node;
  };
  return enter(root, rootShape, done) as Mapping;
}

/** What a node replaced, the latest first. */
export const replacedBy = (node: Node): Node[] => historyOf(node).slice(1);
