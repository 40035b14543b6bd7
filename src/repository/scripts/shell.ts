import type { AndOr, Assignment, Case, Command, CommandArgument, For, If, Redirection, SyntaxNode } from "unbash";
import { type Arm, type Inputs, isExact, not, type Outcome, Scope, UNKNOWN } from "./branches";
import { dockerCommand, type Withheld } from "./docker-command";
import { openIncluded, programNamed, type Reading, type Snippet, wholeFile } from "./reading";
import { isTest, outcomeOf, type Tester } from "./shell-tests";
import { assignedValue, BREAK, expand, fieldsOf } from "./shell-words";

/** The variables that a task runner exports to the shell. */
export interface Exported {
  has(name: string): boolean;
  get(name: string): string | undefined;
}

const MAX_VALUE = 10_000;

// The shell's own state is kept among its variables, so that an arm or a subshell takes it back too.
const ENDED = "exit or return";
const PUSHED = "directory stack";

/** Follows shell text by reading it. It runs nothing, and knows only what is written. */
export class Shell implements Tester {
  readonly inputs: Inputs;
  private readonly scope = new Scope();
  /** Each exported name with its place in the order, so that a command need not copy them. */
  private readonly exported = new Map<string, number>();
  private readonly functions = new Map<string, { body: SyntaxNode; snippet: Snippet; isCalled?: boolean }>();
  /** The assignments to each name, in order, for the same reason. */
  private readonly assignments = new Map<string, (Omit<Withheld, "by"> & { order: number })[]>();
  private assignmentCount = 0;
  private sourcing: string | undefined;
  private snippet!: Snippet;
  /** The arguments of the function that is being read. */
  private args: readonly string[] | undefined;
  private exportsAll = false;
  /** The functions and the files that are being read. None is entered again from within itself. */
  private readonly entered = new Set<SyntaxNode>();

  constructor(
    private readonly reading: Reading,
    directory = reading.directory,
    private readonly outer?: Exported,
  ) {
    this.inputs = reading.inputs;
    this.scope.set("PWD", directory);
  }

  run(snippet: Snippet): void {
    this.enter(this.reading.parse(snippet.text), snippet, undefined);
    // A function that no line calls is called by its name, from the arguments or from another script.
    for (const { body, snippet: own, isCalled } of [...this.functions.values()]) {
      this.scope.set(ENDED, undefined);
      if (!isCalled && own === snippet) this.scope.aside(() => this.enter(body, own, undefined));
    }
  }

  /** Takes the variables of a file, and with `exportsAll` exports them. */
  source(name: string, exportsAll = this.exportsAll): void {
    const file = isExact(name) ? openIncluded(this.resolve(name), this.reading) : undefined;
    if (!file) return;
    const [earlier, text] = [this.exportsAll, file.text.replaceAll("\r\n", " \n")];
    const outer = this.sourcing;
    [this.exportsAll, this.sourcing] = [exportsAll, this.resolve(name)];
    this.enter(this.reading.parse(text), wholeFile(file, text), this.args);
    [this.exportsAll, this.sourcing] = [earlier, outer];
  }

  lookup(name: string): string | undefined {
    if (name === "0" || name === "BASH_SOURCE") return this.snippet.spanAt(0).file.path;
    if (name === "GITHUB_WORKSPACE" || name === "CI_PROJECT_DIR") return this.reading.folders.root;
    if (name === "@" || name === "*") return this.args?.join(BREAK) ?? UNKNOWN;
    if (this.args && /^\d$/.test(name)) return this.args[Number(name) - 1] ?? "";
    const value = this.scope.get(name) ?? this.outer?.get(name) ?? programNamed(name) ?? this.inputs.valueOf(name);
    return value ?? (this.inputs.assigned.has(name) ? "" : undefined);
  }

  assign(name: string, value: string): void {
    this.inputs.assigned.add(name);
    this.scope.set(name, value.length > MAX_VALUE ? UNKNOWN : value);
    if (this.exportsAll) this.export(name);
  }

  isFile(name: string): boolean {
    return this.reading.folders.workspace.kind(this.resolve(name)) === "file";
  }

  /** It knows the ways in which a script finds its own folder. */
  output(script: SyntaxNode | undefined): string {
    const { folders } = this.reading;
    let text = UNKNOWN;
    this.scope.aside(() => {
      const [program, ...args] = this.walk(script) ?? [];
      const operand = args.at(-1) ?? UNKNOWN;
      if (program === "pwd") text = this.resolve(".");
      else if (program === "dirname") text = folders.workspace.paths.dirname(operand);
      else if (program === "realpath" || program === "readlink") text = this.resolve(operand);
      else if (program === "git" && operand === "--show-toplevel") text = folders.root;
    });
    return text;
  }

  /** A path that is not known stays so, whatever is joined to it. */
  private resolve(name: string): string {
    const { paths } = this.reading.folders.workspace;
    const parts = [paths.isAbsolute(name) ? "" : (this.scope.get("PWD") ?? UNKNOWN), name];
    return isExact(parts.join("")) ? paths.resolve(parts[0] ?? "", name) : parts.join("/");
  }

  private export(name: string): void {
    if (!this.exported.has(name)) this.exported.set(name, this.exported.size);
  }

  private enter(node: SyntaxNode, snippet: Snippet, args: readonly string[] | undefined): void {
    if (this.entered.has(node)) return;
    const earlier = [this.snippet, this.args] as const;
    [this.snippet, this.args] = [snippet, args];
    this.entered.add(node);
    this.walk(node);
    this.entered.delete(node);
    [this.snippet, this.args] = earlier;
    if (this.scope.get(ENDED) === "return") this.scope.set(ENDED, undefined);
  }

  /** Gives the words of the last simple command. */
  private walk(node: SyntaxNode | undefined): string[] | undefined {
    this.reading.step();
    if (!node || /^(?:exit|return)$/.test(this.scope.get(ENDED) ?? "")) return undefined;
    if (node.type === "Redirected") this.noteWrites([], node);
    if (node.type === "Command") return this.command(node);
    if (node.type === "If") this.scope.branch(this.armsOfIf(node));
    else if (node.type === "Case") this.scope.branch(this.armsOfCase(node));
    else if (node.type === "AndOr") return this.andOr(node);
    else if (node.type === "For") this.loop(node);
    else if (node.type === "Function") this.functions.set(node.name.value, { body: node.body, snippet: this.snippet });
    else if (node.type === "Subshell") this.scope.aside(() => this.walk(node.body));
    else if ("command" in node) return this.walk(node.command);
    else if ("commands" in node) return node.commands.map((inner) => this.walk(inner)).at(-1);
    else if ("body" in node && typeof node.body === "object") this.walk(node.body);
    return undefined;
  }

  private test(node: SyntaxNode): Outcome {
    if (!isTest(node)) this.walk(node);
    return outcomeOf(node, this.snippet.text.slice(node.pos, node.end), this);
  }

  private armsOfIf(node: If): Arm[] {
    const arms = [node, ...node.elif].map(({ clause, then }) => ({
      test: () => this.test(clause),
      walk: () => this.walk(then),
    }));
    return [...arms, { test: () => true, walk: () => this.walk(node.else) }];
  }

  private armsOfCase({ word, items }: Case): Arm[] {
    const value = expand(word, this, true);
    return items.map(({ pattern, body }) => {
      const patterns = pattern.map((one) => (one.text.includes("$") ? expand(one, this, true) : one.value));
      return { test: () => this.inputs.matches(value, patterns, word.text), walk: () => this.walk(body) };
    });
  }

  /** After a test, `&&` and `||` are an `if`. After any other command they are taken for one that succeeds. */
  private andOr({ commands: [first, ...rest], operators }: AndOr): string[] | undefined {
    const after = (operator: string): SyntaxNode[] => rest.filter((_, at) => operators[at] === operator);
    const walkAll = (nodes: SyntaxNode[]) => (): string[] | undefined => nodes.map((one) => this.walk(one)).at(-1);
    if (!first) return undefined;
    const [onSuccess, onFailure] = [walkAll(after("&&")), walkAll(after("||"))];
    if (isTest(first)) {
      const failed = { test: () => not(this.test(first)), walk: onFailure };
      this.scope.branch([failed, { test: () => true, walk: onSuccess }]);
      return undefined;
    }
    const words = this.walk(first);
    this.scope.aside(onFailure);
    return onSuccess() ?? words;
  }

  private loop({ name, wordlist, body }: For): void {
    const items = wordlist ? fieldsOf(wordlist, this) : [];
    for (const item of items.length > 0 ? items : [UNKNOWN]) {
      this.assign(name.value, item);
      this.walk(body);
    }
  }

  private command(node: Command): string[] {
    const { name, args } = node;
    const assignments = node.prefix.filter((part) => part.type === "Assignment");
    if (!name || /^(?:export|declare|local|readonly|typeset)$/.test(name.text)) {
      this.declare(name ? args : assignments, name?.text === "export" || /^-\w*x/.test(args[0]?.text ?? ""));
      return [];
    }
    const words = fieldsOf([name, ...args], this);
    const [program = "", ...operands] = words.filter((word, at) => at === 0 || !word.startsWith("-"));
    const [first = UNKNOWN] = operands;
    const called = this.functions.get(program);
    this.noteWrites(words, node);
    if (called) {
      called.isCalled = true;
      this.declare(assignments, true);
      this.enter(called.body, called.snippet, words.slice(1));
    } else if (program === "cd" || program === "pushd") {
      if (program === "pushd") this.scope.set(PUSHED, `${this.scope.get("PWD")}\n${this.scope.get(PUSHED) ?? ""}`);
      const folder = words[1] === "-" ? this.scope.get("OLDPWD") : this.resolve(first);
      this.scope.set("OLDPWD", this.scope.get("PWD"));
      this.scope.set("PWD", folder);
    } else if (program === "popd") {
      const [top, ...below] = this.scope.get(PUSHED)?.split("\n") ?? [];
      this.scope.set("PWD", top || UNKNOWN);
      this.scope.set(PUSHED, below.join("\n"));
    } else if (program === "exit" || program === "return") this.scope.set(ENDED, program);
    else if (program === "shift") this.args &&= this.args.slice(Number(first) || 1);
    else if (program === "read") for (const operand of operands) this.assign(operand, UNKNOWN);
    else if (program === "source" || program === ".") {
      this.reading.sourced.set(this.resolve(first), this.snippet.spanAt(node.pos));
      this.source(first);
    } else if (program === "set" && words.some((word) => /^(?:[-+]\w*a\w*|allexport)$/.test(word)))
      this.exportsAll = words[1]?.startsWith("-") === true;
    else this.noteCall([...fieldsOf(assignments, this), ...words], node.pos);
    return words;
  }

  private noteCall(words: readonly string[], offset: number): void {
    const { exported, outer } = this;
    const [{ size }, count] = [exported, this.assignmentCount];
    const caller = {
      span: this.snippet.spanAt(offset),
      label: this.snippet.label,
      directory: this.scope.get("PWD") ?? UNKNOWN,
      exports: (name: string) => (exported.get(name) ?? size) < size || outer?.has(name) === true,
      valueOf: (name: string) => this.lookup(name),
      assignmentOf: (name: string) => this.assignments.get(name)?.findLast(({ order }) => order < count),
    };
    const command = dockerCommand(words, caller, this.reading.folders.workspace.paths);
    if (!command) return;
    this.inputs.tellApart(command.unknown);
    this.reading.commands.push(command);
  }

  private noteWrites(words: readonly string[], node: { redirects: readonly Redirection[]; pos: number }): void {
    const redirected = node.redirects.flatMap((one) =>
      one.type === "Redirect" && one.operator.startsWith(">") && one.target ? fieldsOf([one.target], this) : [],
    );
    for (const name of [...redirected, ...(/^(?:cp|mv|ln|tee|touch)$/.test(words[0] ?? "") ? words.slice(-1) : [])])
      this.reading.written.set(this.resolve(name), this.snippet.spanAt(node.pos));
  }

  private declare(args: readonly CommandArgument[], exports: boolean): void {
    for (const arg of args) {
      if (arg.type === "Assignment") this.noteAssignment(arg);
      const name = arg.type === "Assignment" ? arg.name : arg.value;
      if (exports && /^\w+$/.test(name)) this.export(name);
      // As in `export $(grep -v '^#' .env | xargs)`.
      else if (exports) this.source(/[\w./-]*\benv\b[\w.-]*/.exec(arg.text)?.[0] ?? UNKNOWN, true);
    }
  }

  private noteAssignment(assignment: Assignment): void {
    const { name, pos } = assignment;
    const value = this.extended(assignment) + assignedValue(assignment, this);
    this.assign(name, value);
    const all = this.assignments.get(name) ?? [];
    all.push({ order: this.assignmentCount++, span: this.snippet.spanAt(pos), value, sourcedFrom: this.sourcing });
    this.assignments.set(name, all);
  }

  private extended({ name, append, value }: Assignment): string {
    return append ? `${this.scope.get(name) ?? ""}${value.type === "ArrayValue" ? BREAK : ""}` : "";
  }
}
