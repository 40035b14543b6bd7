// Finds the recipes of a Makefile, with its variables put in.

import type { SourceFile, Span } from "../../source/text/span";
import { isExact, NOT_GIVEN, not, type Outcome, Scope, UNKNOWN } from "./branches";
import { joinedLines, type Line, logicalLines, openIncluded, programNamed, type Reading } from "./reading";
import { Shell } from "./shell";

const ASSIGNMENT = /^\s*(?:override\s+)?(export\s+)?([\w.-]+)\s*(\?|\+|!|:{0,3})=\s*(.*)$/s;
const RULE = /^([^\s:=#][^:=]*)::?(?!=)\s*(.*)$/s;
const CONDITIONAL = /^ *(else\b)?\s*(?:if(n?)(eq|def)\b(.*))?/s;
const MAX_VALUE = 10_000;

interface Target {
  readonly recipe: Line[];
  /** The lines such as `live: export SITE = shop`. They hold for its prerequisites too. */
  readonly assignments: RegExpExecArray[];
  readonly prerequisites: string[];
}

/** Takes the lines up to the `endif`, and parts them at each `else`. */
function armsFrom(first: Line, rest: Iterator<Line>): { head: Line; lines: Line[] }[] {
  const arms = [{ head: first, lines: [] as Line[] }];
  for (let depth = 0, next = rest.next(); !next.done; next = rest.next()) {
    const [, isElse, , test] = CONDITIONAL.exec(next.value.text) ?? [];
    if (/^ *endif\b/.test(next.value.text) && --depth < 0) break;
    if (test && !isElse) depth++;
    if (isElse && depth === 0) arms.push({ head: next.value, lines: [] });
    else arms.at(-1)?.lines.push(next.value);
  }
  return arms;
}

class Makefile {
  private readonly targets = new Map<string, Target>();
  private readonly scope = new Scope();
  private readonly exported = new Set<string>();
  private readonly included = new Set<string>();
  private exportsAll = false;
  private current: Target | undefined;

  constructor(private readonly reading: Reading) {}

  read(all: readonly Line[], isConditional = false): void {
    const lines = all.values();
    for (const next of lines) {
      const line = next.text.replace(/(?<!\\)#.*/, "").trimEnd();
      const [word = "", ...rest] = line.trim().split(/\s+/);
      const assignment = ASSIGNMENT.exec(line);
      this.reading.step();
      if (next.text.startsWith("\t") && this.current) this.current.recipe.push(next);
      else if (word === "define") this.define(rest[0] ?? "", lines);
      else if (/^ifn?(?:eq|def)\b/.test(word)) this.branch(next, lines);
      else if (assignment) {
        this.assign(assignment, isConditional);
        if (assignment[1]) this.exported.add(assignment[2] ?? "");
      } else if (word === "export" || word === ".EXPORT_ALL_VARIABLES:") this.export(rest);
      else if (/^[-s]?include$/.test(word))
        for (const name of this.expand(rest.join(" ")).split(/\s+/)) this.include(name);
      else this.rule(line, next.span);
    }
  }

  /** Each line of a recipe has a shell of its own, unless `.ONESHELL` says otherwise. */
  runRecipes(): void {
    for (const name of this.targets.keys()) this.make(name, new Set(), []);
  }

  private make(name: string, made: Set<string>, inherited: readonly string[]): void {
    const target = this.targets.get(name);
    if (!target || made.has(name)) return;
    const { scope, exported } = this;
    const own = [...inherited, ...target.assignments.flatMap(([, exports, key = ""]) => (exports ? key : []))];
    const outer = {
      has: (key: string) => own.includes(key) || exported.has(key) || (this.exportsAll && scope.get(key) !== undefined),
      get: (key: string) => (outer.has(key) ? this.variable(key, 0) : undefined),
    };
    scope.aside(() => {
      for (const line of target.assignments) this.assign(line, true);
      if (made.add(name).size > 1 || target.assignments[0])
        for (const one of target.prerequisites) this.make(one, made, own);
      const lines = target.recipe.map(({ text, span }) => ({
        text: this.expand(text).replace(/^[\s@+-]+/gm, ""),
        span,
      }));
      for (const script of this.targets.has(".ONESHELL") ? [lines] : lines.map((line) => [line]))
        new Shell(this.reading, undefined, outer).run(joinedLines(script, name));
    });
  }

  private branch(first: Line, rest: Iterator<Line>): void {
    const arms = armsFrom(first, rest);
    this.scope.branch(
      arms.map(({ head, lines }) => ({ test: () => this.test(head), walk: () => this.read(lines, true) })),
    );
  }

  private test({ text }: Line): Outcome {
    const [, , negated, kind, operands = ""] = CONDITIONAL.exec(text.replace(/#.*/, "")) ?? [];
    if (!kind) return true;
    const sides = /^\((.*),(.*)\)$|^["'](.*)["']\s+["'](.*)["']$/s.exec(operands.trim())?.filter(Boolean).slice(1);
    const [left = "", right = ""] = (sides ?? [`$(${operands.trim()})`]).sort(
      (a, b) => b.indexOf("$") - a.indexOf("$"),
    );
    const [value = "", other = ""] = [left, right].map((side) => this.expand(side).trim());
    const isEqual = this.reading.inputs.matches(value, [other], left);
    return Boolean(negated) === (kind === "def") ? isEqual : not(isEqual);
  }

  private rule(line: string, span: Span): void {
    const [, names, rest = ""] = RULE.exec(line) ?? [];
    const assignment = ASSIGNMENT.exec(rest);
    const [prerequisites = "", ...inline] = assignment ? [] : rest.split(";");
    for (const name of names?.trim().split(/\s+/).reverse() ?? []) {
      this.current = this.targets.get(name) ?? { recipe: [], assignments: [], prerequisites: [] };
      this.targets.set(name, this.current);
      if (assignment) this.current.assignments.push(assignment);
      this.current.prerequisites.push(...prerequisites.split(/\s+/));
    }
    if (inline.length > 0) this.current?.recipe.push({ text: inline.join(";"), span });
  }

  private define(name: string, rest: Iterator<Line>): void {
    const body: string[] = [];
    for (let next = rest.next(); !next.done && !/^\s*endef\b/.test(next.value.text); next = rest.next())
      body.push(next.value.text);
    this.scope.set(name, body.join("\n"));
  }

  private assign([, , name = "", operator = "", text = ""]: RegExpExecArray, isConditional: boolean): void {
    const before = this.scope.get(name);
    if (isConditional) this.reading.inputs.assigned.add(name);
    if (before !== undefined && operator === "?") return;
    const value =
      operator === "!" ? UNKNOWN : operator.startsWith(":") ? this.expand(text).replaceAll("$", "$$$$") : text;
    this.scope.set(name, operator === "+" && before ? `${before} ${value}` : value);
    if (text.includes("$") && operator !== "?") this.reading.inputs.assigned.add(name);
  }

  private export(words: readonly string[]): void {
    // A computed list is nearly always that of the keys of an included env file.
    this.exportsAll ||= words.length === 0 || words.some((word) => word.includes("$"));
    for (const name of words) this.exported.add(name);
  }

  private include(name: string): void {
    const path = this.reading.folders.workspace.paths.resolve(this.reading.directory, name);
    const file = isExact(name) && !this.included.has(path) ? openIncluded(path, this.reading) : undefined;
    this.included.add(path);
    if (file) this.read(logicalLines(file));
  }

  private expand(text: string, depth = 0): string {
    let result = "";
    let at = 0;
    for (let dollar = text.indexOf("$"); dollar >= 0; dollar = text.indexOf("$", at)) {
      this.reading.step();
      if (depth > 20 || result.length > MAX_VALUE) return UNKNOWN;
      const end = referenceEnd(text, dollar);
      const inner = end === dollar + 2 ? text.charAt(dollar + 1) : text.slice(dollar + 2, end - 1);
      result += text.slice(at, dollar) + (inner === "$" ? "$" : this.reference(inner, depth + 1));
      at = end;
    }
    return result + text.slice(at);
  }

  private reference(inner: string, depth: number): string {
    const { directory, folders } = this.reading;
    const { paths } = folders.workspace;
    const [, call, argument = ""] = /^([a-z]+)\s+(.*)$/s.exec(inner) ?? [];
    const expanded = this.expand(call ? argument : inner, depth);
    const [first = "", ...rest] = expanded.split(",").map((part) => part.trim());
    if (!call) return this.variable(expanded, depth);
    if (call === "addprefix") return rest.join().replace(/\S+/g, (word) => `${expanded.split(",")[0]}${word}`);
    if (call === "strip" || call === "firstword" || call === "lastword") return expanded.trim();
    if (call === "abspath" || call === "realpath") return paths.resolve(directory, first);
    if (call === "dir") return `${paths.dirname(first)}/`;
    if (call === "or") return [first, ...rest].find((part) => part && !part.includes(UNKNOWN)) ?? UNKNOWN;
    if (call === "shell" && expanded === "pwd") return directory;
    if (call !== "call") return /docker[ -]compose(?![^\s"');&|>])/.test(argument) ? "docker compose" : UNKNOWN;
    const body = this.scope.get(first) ?? UNKNOWN;
    const withArguments = body.replace(/\$[({]?(\d)[)}]?/g, (_, at) => rest[at - 1]?.replaceAll("$", "$$$$") ?? "");
    return this.expand(withArguments, depth);
  }

  /** The command line may give any variable. Only one that is not worked out from others is meant to be given. */
  private variable(name: string, depth: number): string {
    const { directory, folders, inputs } = this.reading;
    if (name === "CURDIR" || name === "PWD") return directory;
    if (name === "MAKEFILE_LIST") return folders.workspace.paths.join(directory, "Makefile");
    if (!isExact(name)) return name;
    const own = this.scope.get(name) ?? programNamed(name);
    return this.expand(inputs.assigned.has(name) ? (own ?? "") : (inputs.valueOf(name) ?? own ?? NOT_GIVEN), depth);
  }
}

function referenceEnd(text: string, dollar: number): number {
  const open = text.charAt(dollar + 1);
  const close = open === "(" ? ")" : open === "{" ? "}" : undefined;
  let depth = 0;
  for (let at = dollar + 1; close && at < text.length; at++) {
    depth += text[at] === open ? 1 : text[at] === close ? -1 : 0;
    if (depth === 0) return at + 1;
  }
  return close ? text.length : dollar + 2;
}

export function readMakefile(file: SourceFile, reading: Reading): void {
  const makefile = new Makefile(reading);
  makefile.read(logicalLines(file));
  makefile.runRecipes();
}
