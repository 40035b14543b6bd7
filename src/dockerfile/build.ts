import { passOn, resultOf } from "../interpolator/evaluate";
import { traced } from "../source/diagnostics/problem";
import { memoryFileSystem } from "../source/files/file-system";
import { Workspace } from "../source/files/workspace";
import type { Name } from "../source/provenance/name";
import type { Definition, Reference, Traced } from "../source/provenance/trace";
import { NO_FILE, type Span } from "../source/text/span";
import type { KeyValue } from "./arguments";
import { type BuildKitCheck, type Directives, skips } from "./directives";
import { type DockerfileUse, type Expanded, expand, stateOf } from "./expand";
import { type DockerfileFault, invalid } from "./fault";
import type { Instruction } from "./instructions";
import { fixedFlagFaults, type Operand, operandsOf } from "./operands";
import { type BuildDefinition, BuildScope, buildDefinition } from "./scope";
import { type DockerfileText, spanOf } from "./text";

/** A use of a name that nothing in scope declares. */
export interface UndefinedUse extends DockerfileUse {
  readonly instruction: Instruction;
  readonly unknownBase: string | undefined;
}

/** A name that an ARG or ENV of a stage declares. */
export interface Declaration {
  readonly keyword: string;
  readonly name: string;
  readonly span: Span;
  readonly hasValue: boolean;
}

/** BuildKit reads these ARGs itself, and hides them from the instructions of a stage. */
const HIDDEN_ARGS = ["BUILDKIT_SBOM_SCAN_CONTEXT", "BUILDKIT_SBOM_SCAN_STAGE"];

/** Evaluates the variables of each instruction, and records the definitions, references and faults of one build. */
export class Build {
  readonly globals = new BuildScope(undefined);
  readonly definitions: BuildDefinition[] = [];
  /** This and `declarations` leave out what `# check=skip=` exempts. */
  readonly undefinedUses: UndefinedUse[] = [];
  readonly declarations: Declaration[] = [];
  /** The ARGs of stages that get no value. */
  readonly emptyArgs: { readonly name: Name; readonly span: Span }[] = [];
  /** The definitions of each ENV that has several. */
  readonly envGroups: BuildDefinition[][] = [];
  /** Values that came from a fault, so that what follows from them is not reported as well. */
  private readonly failedDefinitions = new Set<Definition | undefined>();
  private readonly workspace = new Workspace({ fileSystem: memoryFileSystem({}), cwd: "/" });
  readonly references: Reference[] = this.workspace.references;

  constructor(
    readonly directives: Directives,
    readonly buildArgs: ReadonlyMap<string, Definition>,
    readonly faults: DockerfileFault[],
    readonly soundsSecret: (name: string) => boolean = () => false,
  ) {}

  execute(instruction: Instruction, scope: BuildScope): void {
    if (instruction.keyword === "ARG") for (const pair of instruction.pairs) this.arg(pair, instruction, scope);
    else if (instruction.keyword === "ENV") this.env(instruction, scope);
    else {
      for (const operand of operandsOf(instruction)) this.operand(operand, instruction, scope);
      for (const fault of fixedFlagFaults(instruction)) this.faults.push(fault);
    }
  }

  expand(
    { text, heredoc }: Operand,
    instruction: Instruction,
    scope: BuildScope,
    owner = instruction.keyword,
  ): Expanded {
    const syntax = heredoc ? { escape: "\\", quotes: false } : { escape: this.directives.escape, quotes: true };
    const expanded = expand(text, { scope, syntax, owner, workspace: this.workspace });
    const isFrom = instruction.keyword === "FROM";
    // BuildKit reports no undefined name in a global ARG or in EXPOSE.
    const isChecked = isFrom
      ? this.checks(instruction, "UndefinedArgInFrom")
      : scope !== this.globals && instruction.keyword !== "EXPOSE" && this.checks(instruction, "UndefinedVar");
    for (const use of expanded.uses) {
      this.references.push(use.reference);
      if (isChecked && !use.declared) this.undefinedUses.push({ ...use, instruction, unknownBase: scope.unknownBase });
    }
    for (const fault of expanded.faults) this.faults.push(fault);
    return expanded;
  }

  /** Reports a text that expanded to an invalid value, and names the blank variable in it, if there is one. */
  refuse(text: DockerfileText, expanded: Expanded, message: Traced, help: string): void {
    if (this.followsFromError(expanded)) return;
    const blank = expanded.uses.find(
      ({ reference }) => reference.value === "" && /^(?:value|unset)$/.test(reference.outcome),
    );
    const fault = invalid(spanOf(text), message, help);
    if (!blank) {
      this.faults.push(fault);
      return;
    }
    const { reference, declared, dependsOnBase } = blank;
    this.faults.push({
      ...fault,
      severity: dependsOnBase && !declared ? "note" : "error",
      message: traced`${message}, because ${reference.name} ${stateOf(reference)}`,
      help: `Give ${reference.name} a value, under build.args in the Compose file or as the default of its ARG.`,
      variable: reference.name,
      reference,
    });
  }

  /** Defines a platform or proxy arg, which takes its build arg without an ARG instruction. */
  predefined(name: string, arg: Definition): BuildDefinition {
    const value = this.passOn(name, arg.span ?? { file: NO_FILE, start: 0, end: 0 }, arg);
    return buildDefinition("predefined", name, value, arg.span);
  }

  private passOn(name: string, span: Span, definition: Definition): Traced {
    return resultOf(passOn(definition.name, span, name, () => definition, this.workspace));
  }

  private checks({ checks }: Instruction, check: BuildKitCheck): boolean {
    return !skips(this.directives.checks, check) && !(checks && skips(checks, check));
  }

  private followsFromError({ faults, uses }: Expanded): boolean {
    return faults.length > 0 || uses.some(({ reference }) => this.failedDefinitions.has(reference.definition));
  }

  private operand(operand: Operand, instruction: Instruction, scope: BuildScope): void {
    const expanded = this.expand(operand, instruction, scope);
    const { text, requirement } = operand;
    if (!requirement || expanded.uses.length === 0 || requirement.isMet(expanded.value)) return;
    const message = traced`${instruction.keyword} needs ${requirement.what}, and gets "${expanded}"`;
    this.refuse(text, expanded, message, "Check the values of the variables in it.");
  }

  private arg({ whole, key, value }: KeyValue, instruction: Instruction, scope: BuildScope): void {
    const [name, span] = [key.value, spanOf(whole)];
    const inherited = value || scope === this.globals ? undefined : this.globals.values.get(name);
    const given = this.buildArgs.get(name) ?? inherited;
    const target = HIDDEN_ARGS.includes(name) && scope !== this.globals ? new BuildScope(undefined) : scope;
    if (given) {
      if (value) target.define(buildDefinition("ARG", name, this.unusedDefault(value, name, scope), span));
      const taken = target.define(buildDefinition("ARG", name, this.passOn(name, spanOf(key), given), span));
      this.definitions.push(taken);
      if (this.failedDefinitions.has(given)) this.failedDefinitions.add(taken);
    } else if (value) this.define("ARG", name, this.expand({ text: value }, instruction, scope, name), span, target);
    else if (scope !== this.globals && !scope.values.has(name)) this.emptyArgs.push({ name: name as Name, span });
    scope.args.add(name);
    if (scope !== this.globals) this.declare(instruction, name, key, Boolean(scope.values.get(name)?.value));
  }

  /** BuildKit ignores the default of an ARG that has a build arg, so its references and faults are not recorded. */
  private unusedDefault(text: DockerfileText, owner: string, scope: BuildScope): Traced {
    const syntax = { escape: this.directives.escape, quotes: true };
    return expand(text, { scope, syntax, owner, workspace: this.workspace });
  }

  /** All pairs of one ENV see the variables as they were before it. */
  private env(instruction: Instruction, scope: BuildScope): void {
    const pairs = instruction.pairs.map(({ whole, key, value }) => {
      const name = this.expand({ text: key }, instruction, scope).value;
      return { whole, key, name, expanded: value && this.expand({ text: value }, instruction, scope, name) };
    });
    const first = this.definitions.length;
    for (const { whole, key, name, expanded } of pairs) {
      if (expanded) this.define("ENV", name, expanded, spanOf(whole), scope);
      this.declare(instruction, name, key, Boolean(expanded?.value));
    }
    if (pairs.length > 1) this.envGroups.push(this.definitions.slice(first));
  }

  private define(kind: "ARG" | "ENV", name: string, expanded: Expanded, span: Span, scope: BuildScope): void {
    const dependsOnBase = expanded.uses.some((use) => use.dependsOnBase);
    const definition = scope.define({ ...buildDefinition(kind, name, expanded, span), dependsOnBase });
    this.definitions.push(definition);
    if (this.followsFromError(expanded)) this.failedDefinitions.add(definition);
  }

  private declare(instruction: Instruction, name: string, key: DockerfileText, hasValue: boolean): void {
    if (!this.checks(instruction, "SecretsUsedInArgOrEnv")) return;
    this.declarations.push({ keyword: instruction.keyword, name, span: spanOf(key), hasValue });
  }
}
