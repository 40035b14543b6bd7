// What the words of a shell script expand to, as far as reading can tell.

import type { Assignment, CommandArgument, ParameterExpansionPart, SyntaxNode, Word, WordPart } from "unbash";
import { isExact, NOT_GIVEN, UNKNOWN } from "./branches";

/** Parts the words that an unquoted expansion or an array becomes. */
export const BREAK = "\x01";

export interface Expander {
  /** Undefined for a variable that is not set. */
  lookup(name: string): string | undefined;
  assign(name: string, value: string): void;
  /** What `$(…)` prints. */
  output(script: SyntaxNode | undefined): string;
}

function parameter(part: ParameterExpansionPart, shell: Expander): string {
  const { operation, parameter: name, prefix, text } = part;
  const value = shell.lookup(name);
  if (prefix) return UNKNOWN;
  if (!operation || operation.operator.endsWith("?")) return value ?? NOT_GIVEN;
  if (text.endsWith("%/*}")) return value?.replace(/[\\/][^\\/]*$/, "") ?? UNKNOWN;
  if (operation.type !== "Default") return UNKNOWN;
  const isSet = value && !value.startsWith(UNKNOWN);
  if (operation.operator.endsWith("+"))
    return !isSet ? "" : isExact(value) ? expand(operation.operand, shell, true) : value;
  const result = isSet ? value : expand(operation.operand, shell, true);
  if (operation.operator.endsWith("=")) shell.assign(name, result);
  return result;
}

function expandPart(part: WordPart, shell: Expander, isQuoted: boolean): string {
  const split = (text: string): string => (isQuoted ? text : text.replace(/\s+/g, BREAK));
  if (part.type === "Literal" || part.type === "SingleQuoted") return part.value;
  if (part.type === "DoubleQuoted") return part.parts.map((inner) => expandPart(inner, shell, true)).join("");
  if (part.type === "SimpleExpansion") return split(shell.lookup(part.text.slice(1)) ?? NOT_GIVEN);
  if (part.type === "ParameterExpansion") return split(parameter(part, shell));
  return part.type === "CommandExpansion" ? shell.output(part.script) : UNKNOWN;
}

export const expand = ({ parts, value }: Word, shell: Expander, isQuoted: boolean): string =>
  parts ? parts.map((part) => expandPart(part, shell, isQuoted)).join("") : value;

export const assignedValue = ({ value }: Assignment, shell: Expander): string =>
  value.type === "ArrayValue" ? fieldsOf(value.elements, shell).join(BREAK) : expand(value, shell, true);

export const fieldsOf = (words: readonly CommandArgument[], shell: Expander): string[] =>
  words.flatMap((word) =>
    word.type === "Assignment"
      ? `${word.name}=${assignedValue(word, shell)}`
      : expand(word, shell, false).split(BREAK).filter(Boolean),
  );
