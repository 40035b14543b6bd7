import type { Analysis } from "../../analysis/analysis";
import type { Message } from "../../analysis/message";
import type { Project } from "../../repository/projects";
import type { Diagnostic, Severity } from "../../source/diagnostics/diagnostic";
import type { Path } from "../../source/provenance/tree-path";
import type { Span } from "../../source/text/span";
/** Replaces a span of a file with a text. */
export interface Edit extends Span {
  readonly text: string;
}

/** What a rule has to say about one place. */
export interface Observation extends Omit<Diagnostic<Message, Message>, "rule" | "severity"> {
  /** By default that of the rule. */
  readonly severity?: Severity | undefined;
  /** Set on a note that says that a variable could not be checked, not that it is harmless. */
  readonly isUnchecked?: boolean | undefined;
  /** Set where Compose itself refuses the project. */
  readonly isRefusal?: boolean | undefined;
  /** The edits that fix it, all in one line, if the meaning is certain. They are offered only if nothing else moves. */
  readonly fix?: readonly Edit[] | undefined;
  /** The values of the model that the fix is meant to change. By default, that at `path`. */
  readonly fixedPaths?: readonly Path[] | undefined;
}

export interface CheckedProject extends Project {
  /** The other runs of the same project folder. */
  siblings(): readonly Project[];
  /** Set when a change is checked: whether an env file had this value before it. */
  readonly wasCommitted?: (value: string) => boolean;
}

export interface Rule {
  readonly name: string;
  readonly severity: Severity;
  /** One sentence on what it finds. */
  readonly summary: string;
  /** Whether `--fix` fixes some of what it finds. */
  readonly fixable?: boolean;
  find(analysis: Analysis, project: CheckedProject): Iterable<Observation>;
}

export const insertAt = ({ file }: Span, at: number, text: string): Edit => ({ file, start: at, end: at, text });
