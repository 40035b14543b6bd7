// Our spans and findings in the shapes of the protocol.

import type * as Lsp from "vscode-languageserver";
import type { DetailedFinding } from "../commands/check/findings";
import type { Edit } from "../commands/check/rule";
import { type Style, visible } from "../report/style";
import type { SourceFile, Span } from "../source/text/span";

/** Columns count UTF-16 code units on both sides. */
export function positionOf(file: SourceFile, offset: number): Lsp.Position {
  const { line, column } = file.position(offset);
  return { line: line - 1, character: column - 1 };
}

export const rangeOf = ({ file, start, end }: Span): Lsp.Range => ({
  start: positionOf(file, start),
  end: positionOf(file, end),
});

export function offsetOf(file: SourceFile, { line, character }: Lsp.Position): number {
  const { start, end } = file.line(Math.max(line, 0) + 1);
  return Math.min(start + character, end);
}

const SEVERITIES = { error: 1, warning: 2, note: 3 } as const;

export function diagnosticOf(finding: DetailedFinding, style: Style): Lsp.Diagnostic {
  const { rule, severity, line, column, endLine, endColumn, envSets } = finding;
  const at = (row: number | null, character: number | null): Lsp.Position => ({
    line: (row ?? 1) - 1,
    character: (character ?? 1) - 1,
  });
  const sets = envSets.length > 0 ? ` (env set ${visible(envSets.join(", "))})` : "";
  const message = `${style.show(finding.message)}${sets}\n${style.show(finding.help)}`.trim();
  return {
    range: { start: at(line, column), end: at(endLine, endColumn) },
    severity: SEVERITIES[severity],
    code: rule,
    source: "composenv",
    message,
  };
}

/** A quick fix. */
export interface Action {
  readonly title: string;
  readonly edits: readonly Edit[];
  /** Set if the file of the edits has to be made first. */
  readonly creates?: boolean;
  readonly isPreferred?: boolean;
  /** Where the user has to go on typing, in the edited file. */
  readonly cursor?: Span;
}

/** Whether a request for code actions asks for quick fixes. A kind takes in all below it, and the empty one is the root. */
export const wantsQuickFixes = (context: Lsp.CodeActionContext | undefined): boolean =>
  context?.only?.some((kind) => kind === "" || kind === "quickfix") ?? true;
