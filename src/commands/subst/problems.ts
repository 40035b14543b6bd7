import { allSecret, Marked, marked } from "../../analysis/secrets/marked";
import { Secrets } from "../../analysis/secrets/secrets";
import { evaluate, malformedHelp } from "../../interpolator/evaluate";
import { argumentText, type Expression } from "../../interpolator/template";
import { defined } from "../../loader/variables";
import { LIMITS } from "../../source/diagnostics/limits";
import { type Place, placeOf } from "../../source/diagnostics/place";
import { Abort, overLimit, type Problem, type ProblemKind, traced } from "../../source/diagnostics/problem";
import { concat, type Reference, type Traced, untraced } from "../../source/provenance/trace";
import { NO_FILE } from "../../source/text/span";
import { LONGEST_REFERENCE, positionIn } from "./passages";
import type { FlawSeverity } from "./policy";
import type { Flaw } from "./renderer";
import type { TemplateVariables } from "./variables";

/** Something wrong with a template or an env file. It never quotes their lines, which may hold secrets. */
export interface SubstProblem extends Place {
  readonly rule: ProblemKind;
  readonly severity: FlawSeverity;
  /** The variable that has no value, if that is what is wrong. */
  readonly variable: Marked | null;
  readonly message: Marked;
  readonly help: string;
}

type Wording = Pick<SubstProblem, "rule" | "variable" | "message" | "help">;

/** How much of the line on either side tells whether a `$` lies inside a secret. */
const CONTEXT = 300;
const PIECE_HELP = "This $ seems to be part of a secret. Keep the secret in an env file, in single quotes.";
const FOREIGN_HELP = "If this $ is meant for another program, name your own variables with --only.";

/** A copy of a piece of a passage. The piece itself would keep the whole passage in memory. */
export const detached = (piece: string): string => structuredClone(piece);

/** A piece of a template as Compose's evaluator sees it: with the references that masking goes by. */
function evaluated(piece: string, { lookup, workspace }: TemplateVariables): Traced {
  const text = detached(piece);
  try {
    return evaluate({ text, file: NO_FILE, offsets: (index) => index, owner: "" }, lookup, workspace.aside());
  } catch (error) {
    if (error instanceof Abort) return untraced("");
    throw error;
  }
}

/** Whether a bare reference is really a piece of a secret that the template holds, as in `password: abc$def`. */
function isSecretPiece({ start, end }: Expression, text: string, variables: TemplateVariables): boolean {
  const { names, secrets } = variables.secrecy();
  const before = detached(
    text
      .slice(Math.max(0, start - CONTEXT), start)
      .split("\n")
      .at(-1) ?? "",
  );
  const after = detached(text.slice(end, end + CONTEXT).split("\n", 1)[0] ?? "");
  if (secrets.text(`${before}x${after}`).secrets.length === 0) return false;
  const blank = evaluated(text.slice(start, end), variables);
  const line = { ...defined("", "", "file"), ...concat([before, blank, after]) };
  const inLine = new Secrets([{ definitions: [line] }], names);
  return blank.insertions.some(({ reference }) => inLine.isSecretPiece(reference));
}

function unsetWording(variable: Marked, advice: () => string): Wording {
  const message = marked`The "${variable}" variable is not set`;
  return { rule: "unset-variable", variable, message, help: variable.secrets.length > 0 ? PIECE_HELP : advice() };
}

function limitWording(what: string, limit: number, help: string): Wording {
  const { rule, message } = overLimit(what, limit, help);
  return { rule, variable: null, message: new Marked(message.value), help };
}

function wordingOf({ kind, part, passage: { text } }: Flaw, variables: TemplateVariables): Wording {
  const { secrets } = variables.secrecy();
  switch (kind) {
    case "unset": {
      const name = detached(part.name);
      const isSecret = !part.braced && isSecretPiece(part, text, variables);
      const variable = isSecret ? allSecret(name) : secrets.text(name);
      const foreign = !part.braced && /^[a-z]/.test(name) ? ` ${FOREIGN_HELP}` : "";
      return unsetWording(variable, () => variables.advise(name, undefined) + foreign);
    }
    case "failed": {
      const name = detached(part.name);
      const definition = variables.lookup(name);
      const reason = evaluated(argumentText(part, text), variables);
      const state = `${definition ? "is empty" : "is not set"}${reason.value ? ": " : ""}`;
      const message = secrets.message(traced`required variable ${name} ${state}${reason}`);
      return {
        rule: "required-variable",
        variable: new Marked(name),
        message,
        help: variables.advise(name, definition),
      };
    }
    case "malformed": {
      const message = new Marked("invalid interpolation format: this ${ does not start a valid reference");
      return {
        rule: "interpolation-syntax",
        variable: null,
        message,
        help: malformedHelp(text.slice(part.start, part.end)),
      };
    }
    case "operator": {
      const name = detached(part.text.slice(2));
      const message = new Marked(`GNU envsubst knows no operator, so this reference to ${name} stays as it is written`);
      return {
        rule: "interpolation-syntax",
        variable: new Marked(name),
        message,
        help: `Write \${${name}}, or use --dialect compose.`,
      };
    }
    case "too-long":
      return limitWording("this reference", LONGEST_REFERENCE, "Close it with }, or shorten it.");
    case "too-large":
      return limitWording("this default", LIMITS.valueLength, "Use fewer or shorter variables inside it.");
    case "too-deep":
      return limitWording("the nesting of ${…}", LIMITS.templateDepth, "Give the inner defaults names of their own.");
  }
}

export function templateProblem(flaw: Flaw, file: string, variables: TemplateVariables): SubstProblem {
  return { ...wordingOf(flaw, variables), severity: flaw.severity, file, ...positionIn(flaw.passage, flaw.part.start) };
}

export function envFileProblem(problem: Problem, variables: TemplateVariables): SubstProblem {
  const { rule, severity, span, reference } = problem;
  const { secrets } = variables.secrecy();
  return {
    rule,
    variable: reference ? secrets.name(reference) : null,
    message: secrets.message(problem.message),
    help: reference ? variables.advise(reference.name, reference.definition) : problem.help,
    severity,
    ...placeOf(span, variables.workspace),
  };
}

/** An unset variable in an env file. */
export function blankProblem(reference: Reference, severity: FlawSeverity, variables: TemplateVariables): SubstProblem {
  const name = variables.secrecy().secrets.name(reference);
  const wording = unsetWording(name, () => variables.advise(reference.name, undefined));
  return { ...wording, severity, ...placeOf(reference, variables.workspace) };
}
