import type { Diagnostic, Severity } from "../source/diagnostics/diagnostic";
import { isError } from "../source/diagnostics/diagnostic";
import type { Place } from "../source/diagnostics/place";
import { placeOf } from "../source/diagnostics/place";
import type { Analysis } from "./analysis";
import type { Message, Viewpoint } from "./message";
import { withMessages } from "./message";
import type { Marked } from "./secrets/marked";

/** A diagnostic that is fit to show. Every public form of one is a choice of these fields. */
export interface Description extends Place {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: Marked;
  readonly help: Marked;
  readonly variable: Marked | null;
}

/** A reason for which Compose would refuse the project. */
export interface ProjectError extends Place {
  readonly message: Marked;
}

export function describe(diagnostic: Diagnostic<Message, Message>, view: Viewpoint): Description {
  const { rule, severity, span, reference, variable } = diagnostic;
  return {
    rule,
    severity,
    message: diagnostic.message.render(view),
    help: diagnostic.help.render(view),
    variable: variable === undefined ? (reference ? view.secrets.name(reference) : null) : view.secrets.names(variable),
    ...placeOf(span, view.workspace),
  };
}

export const describeProblem = (problem: Diagnostic, view: Viewpoint): Description =>
  describe(withMessages(problem), view);

export function describeErrors(problems: readonly Diagnostic[], view: Viewpoint): ProjectError[] {
  return problems.filter(isError).map((problem) => {
    const { message, file, line, column } = describeProblem(problem, view);
    return { message, file, line, column };
  });
}

export const errorsOf = (analysis: Analysis): ProjectError[] => describeErrors(analysis.resolution.problems, analysis);
