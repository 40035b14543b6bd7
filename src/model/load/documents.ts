import { BEHAVIOURS } from "../../loader/versions";
import { traced } from "../../source/diagnostics/problem";
import type { Workspace } from "../../source/files/workspace";
import { amend, isNull, type Mapping, mapChildren, type Node, visit } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import type { SourceFile } from "../../source/text/span";
import { parseYaml } from "../../source/yaml/parse";
import type { Cleared } from "../merge";
import { refuseValue } from "../walk";
import { currentName } from "./old-names";

/** One YAML document of a Compose file, as it is written. */
export interface Document {
  /** Without the values that are tagged `!reset`. */
  readonly root: Mapping;
  readonly cleared: Cleared | undefined;
}

/** Takes the tags out of a tree, and notes their keys in `cleared`. Inside an `!override`, tags mean nothing. */
function takeTags(node: Node, path: Path, cleared: Map<string, Cleared | true>, workspace: Workspace): Node {
  return mapChildren(node, (below, step) => {
    const inner = new Map<string, Cleared | true>();
    const kept = below.tag ? amend(below, { tag: undefined }) : takeTags(below, [...path, step], inner, workspace);
    if (below.tag)
      workspace.versionNeeds.push({ ...BEHAVIOURS[below.tag === "!reset" ? "reset" : "override"], span: below });
    if (typeof step === "string" && (below.tag || inner.size > 0))
      cleared.set(currentName(step, path), below.tag ? true : inner);
    return below.tag === "!reset" ? undefined : kept;
  });
}

function refuseInfinities(root: Mapping, workspace: Workspace): void {
  visit(root, (node, path) => {
    if (typeof node.value !== "number" || Number.isFinite(node.value)) return;
    refuseValue(workspace, node, path, "YAML reads this as a number that is not finite", "Put it in quotes.");
  });
}

/** The documents of a Compose file; undefined, and the problems reported, if it is not YAML that holds mappings. */
export function readDocuments(file: SourceFile, workspace: Workspace): Document[] | undefined {
  const { documents, problems, warnings } = parseYaml(file);
  for (const problem of [...problems, ...warnings]) workspace.problems.push(problem);
  const stray = documents.find(({ kind }) => kind !== "mapping");
  if (stray) {
    const help = isNull(stray) ? "Remove the --- that starts an empty document." : 'Start the file with "services:".';
    workspace.error({ rule: "invalid-model", message: traced`the top level must be a mapping`, help, span: stray });
  }
  const reset = documents.find(({ tag }) => tag === "!reset");
  if (reset) {
    const help = "Tag the attributes to remove instead.";
    workspace.error({
      rule: "invalid-model",
      message: traced`!reset cannot be set on a whole document`,
      help,
      span: reset,
    });
  }
  if (problems.length > 0 || stray || reset) return undefined;
  const tagged = /!reset|!override/.test(file.text);
  const mayBeInfinite = /\.(?:inf|nan)\b/i.test(file.text);
  return documents.map((document) => {
    const cleared = tagged ? new Map<string, Cleared | true>() : undefined;
    const root = (cleared ? takeTags(document, [], cleared, workspace) : document) as Mapping;
    if (mayBeInfinite) refuseInfinities(root, workspace);
    return { root, cleared };
  });
}
