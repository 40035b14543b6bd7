import { ByteRenderer } from "./bytes";
import { policyOf, type RenderPolicy, type RuleOptions } from "./policy";
import { blankProblem, detached, envFileProblem, type SubstProblem, templateProblem } from "./problems";
import { QuickRenderer } from "./quick";
import { type Flaw, Renderer } from "./renderer";
import { TemplateVariables, type VariableOptions } from "./variables";

/** So that a huge template cannot fill the memory with problems. Those beyond are only counted. */
const MAX_PROBLEMS_PER_NAME = 20;
const MAX_PROBLEMS = 2000;

/** Takes the next piece of a template, and gives the output that is now certain: none, once there is an error. */
export type Write<Piece> = (piece: Piece, atEnd: boolean) => Iterable<Piece>;

/** One run over any number of templates, with the same variables and one list of problems. */
export class Substitution {
  readonly problems: SubstProblem[];
  /** The number of problems that are not listed. */
  omitted = 0;
  failed: boolean;
  private readonly variables: TemplateVariables;
  private readonly policy: RenderPolicy;
  private readonly quick: QuickRenderer;

  constructor(private readonly options: RuleOptions & VariableOptions) {
    this.variables = new TemplateVariables(options);
    this.policy = policyOf(options, this.variables.lookup);
    this.quick = new QuickRenderer(this.policy);
    this.problems = this.variables.workspace.problems.map((problem) => envFileProblem(problem, this.variables));
    this.failed = this.problems.some(({ severity }) => severity === "error");
  }

  /** Starts a template that comes as text. `file` is its name in problems. */
  text(file: string): Write<string> {
    const renderer = this.renderer(file);
    return (text, atEnd) => this.untilFailure(renderer.write(text, atEnd));
  }

  /** Starts a template that comes as bytes. */
  bytes(file: string): Write<Uint8Array> {
    const renderer = new ByteRenderer(this.renderer(file), this.quick);
    return (chunk, atEnd) => this.untilFailure(renderer.write(chunk, atEnd));
  }

  /** Call it after the last template: an unset variable in an env file matters only if its value was used. */
  finish(): void {
    const severity = this.options.strict ? "error" : "warning";
    for (const reference of this.variables.blanks()) {
      this.problems.push(blankProblem(reference, severity, this.variables));
      this.failed ||= severity === "error";
    }
  }

  private renderer(file: string): Renderer {
    const places = new Map<string, number>();
    return new Renderer(this.policy, (flaw) => this.record(flaw, file, places));
  }

  /** The template is still read to its end, so that all of its problems are found. */
  private *untilFailure<Piece>(output: Iterable<Piece>): Generator<Piece> {
    for (const piece of output) if (!this.failed) yield piece;
  }

  private record(flaw: Flaw, file: string, places: Map<string, number>): void {
    const isFirstError = flaw.severity === "error" && !this.failed;
    const key =
      flaw.kind === "unset" ? flaw.part.name : flaw.kind === "failed" ? `${flaw.part.name}?` : `$${flaw.kind}`;
    const count = places.get(key) ?? 0;
    this.failed ||= isFirstError;
    if (isFirstError || (count < MAX_PROBLEMS_PER_NAME && this.problems.length < MAX_PROBLEMS)) {
      places.set(detached(key), count + 1);
      this.problems.push(templateProblem(flaw, file, this.variables));
    } else this.omitted++;
  }
}
