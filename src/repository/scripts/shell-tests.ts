// Whether the condition of an `if` holds.

import type { CommandArgument, SyntaxNode } from "unbash";
import { type Inputs, isExact, not, type Outcome } from "./branches";
import { type Expander, fieldsOf } from "./shell-words";

export interface Tester extends Expander {
  readonly inputs: Inputs;
  isFile(name: string): boolean;
}

/** The words between the brackets of `[ … ]` or `[[ … ]]`, with its operator as text. */
function testIn(node: SyntaxNode | undefined): { operator: string; operands: CommandArgument[] } | undefined {
  if (!node) return undefined;
  if (node.type === "TestCommand") return testIn(node.expression);
  if (node.type === "TestBinary") return { operator: node.operator, operands: [node.left, node.right] };
  if (node.type === "TestUnary") return { operator: node.operator, operands: [node.operand] };
  if (node.type === "Statement") return testIn(node.command);
  if (node.type === "CompoundList") return node.commands.length === 1 ? testIn(node.commands[0]) : undefined;
  if (node.type !== "Command" || !/^(?:\[|test)$/.test(node.name?.text ?? "")) return undefined;
  const words = node.args.filter(({ text }) => text !== "]");
  const [operator] = words.splice(words.length === 3 ? 1 : 0, 1);
  return { operator: operator?.text ?? "", operands: words };
}

export const isTest = (node: SyntaxNode | undefined): boolean => testIn(node) !== undefined;

export function outcomeOf(node: SyntaxNode, written: string, shell: Tester): Outcome {
  const { operator = "", operands = [] } = testIn(node) ?? {};
  const [left = "", right = ""] = operands.map((word) => fieldsOf([word], shell).join(" "));
  if (/^(?:==?|!=|-eq|-ne|-z|-n)$/.test(operator) && operands.length <= 2) {
    const isEqual = shell.inputs.matches(left, [right], operands[0]?.text ?? "");
    return /!|n/.test(operator) ? not(isEqual) : isEqual;
  }
  // A file that is absent here may be on the server.
  return (/^-[efrs]$/.test(operator) && isExact(left) && shell.isFile(left)) || shell.inputs.holds(written);
}
