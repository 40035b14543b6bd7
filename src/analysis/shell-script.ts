import { forEachChild, parse, type SyntaxNode } from "unbash";
import type { Reference } from "../source/provenance/trace";
import { isText, itemsOf, type Node } from "../source/provenance/tree";
import { isShell } from "../source/text/shell";

/** The item that a shell in the container runs. */
function scriptIn(command: Node): Node | undefined {
  const items = itemsOf(command);
  if (items[0]?.value === "CMD-SHELL") return items[1];
  const shell = items.findIndex(({ value }) => isShell(String(value)));
  return shell >= 0 && /^-[a-z]*c[a-z]*$/.test(String(items[shell + 1]?.value)) ? items[shell + 2] : undefined;
}

/** The variables that a shell expands in a script. */
function expandedIn(script: string): Set<string> {
  const names = new Set<string>();
  const pending: SyntaxNode[] = [parse(script)];
  for (const node of pending) {
    if (node.type === "ParameterExpansion") names.add(node.parameter);
    forEachChild(node, (inner) => void pending.push(inner));
  }
  return names;
}

/** For each reference in the shell script of a command, whether the shell would expand a variable in its place. */
export function expandsInShell(command: Node): Map<Reference, boolean> {
  const script = scriptIn(command);
  if (!isText(script)) return new Map();
  // A variable with a name of its own takes the place of each, as it would stand there after `$$`.
  let [text, copied] = ["", 0];
  for (const [index, { reference, at = -1 }] of script.insertions.entries()) {
    if (at < copied) continue;
    text += `${script.value.slice(copied, at)}\${composenv_${index}}`;
    copied = at + reference.value.length;
  }
  const expanded = expandedIn(text + script.value.slice(copied));
  return new Map(script.insertions.map(({ reference }, index) => [reference, expanded.has(`composenv_${index}`)]));
}
