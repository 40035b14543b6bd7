// Follows each arm of a script's branches by reading the script once for each. Only what a call of Docker depends on is
// told apart: a value that an open branch decides is a mark, and a mark that gets into a call makes its input matter.

import { globMatcher } from "../../source/text/glob";

/** Stands in a word for text that only running the script would tell. */
export const UNKNOWN = "\0";

/** What an input gives in the reading where nobody sets it. It equals none of the values that it is compared with. */
export const NOT_GIVEN = UNKNOWN + UNKNOWN;

const FIRST_MARK = 0xe000;
const MAX_INPUTS = 6400;
const MARK = /[\ue000-\uf8ff]/g;

const marksIn = (text: string): string => [...new Set(text.match(MARK))].join("");

export const isExact = (text: string): boolean => !/[\0\ue000-\uf8ff]/.test(text);

/** Whether an arm is taken. A text holds the marks of the inputs that would tell. */
export type Outcome = boolean | string;

export const not = (outcome: Outcome): Outcome => (typeof outcome === "string" ? outcome : !outcome);

export interface Arm {
  readonly test: () => Outcome;
  readonly walk: () => void;
}

/** Something that a script is given or finds out: an argument, a variable, or the result of a test. */
interface Input {
  readonly mark: string;
  /** What the script compares it with. */
  readonly values: Set<string>;
  matters: boolean;
}

/** The inputs of one script, and what each is taken to be in the current reading. */
export class Inputs {
  /** The variables that some arm assigns. In the other arms they are empty, not unknown. */
  readonly assigned = new Set<string>();
  private readonly byName = new Map<string, Input>();
  private readonly byMark = new Map<string, Input>();
  private chosen: ReadonlyMap<Input, string> = new Map();
  private readonly consulted = new Set<Input>();
  private isFirstReading = true;
  private hasLearnt = false;

  /** Undefined where it is not given. */
  valueOf(name: string): string | undefined {
    const input = this.inputNamed(name);
    if (!input || !(this.isFirstReading || input.values.size > 0)) return undefined;
    this.hasLearnt ||= this.isFirstReading;
    if (!input.matters) return input.mark;
    this.consulted.add(input);
    return this.chosen.get(input);
  }

  /** Whether a value fits one of the patterns. `written` is its source text, which names it if it is unknown. */
  matches(value: string, patterns: readonly string[], written: string): Outcome {
    if (patterns.includes("*")) return true;
    if (!patterns.every((pattern) => pattern && isExact(pattern)) && !isExact(value + patterns.join(""))) {
      this.byMark.get(value)?.values.add(UNKNOWN);
      return this.holds(`${written} = ${patterns.filter(isExact)}`);
    }
    const isUnknown = value !== NOT_GIVEN && value.includes(UNKNOWN);
    for (const pattern of patterns)
      (isUnknown ? this.inputNamed(written) : this.byMark.get(value))?.values.add(pattern);
    const known = isUnknown ? (this.valueOf(written) ?? NOT_GIVEN) : value;
    return marksIn(known) || globMatcher(patterns)(known);
  }

  /** The outcome of a test that cannot be worked out. The same text has the same outcome. */
  holds(written: string): Outcome {
    return this.matches(UNKNOWN, ["true"], written);
  }

  /** Has the inputs that a text depends on told apart from now on. */
  tellApart(text: string): void {
    for (const input of Array.from(marksIn(text), (mark) => this.byMark.get(mark))) {
      if (input?.matters !== false) continue;
      input.matters = this.hasLearnt = true;
    }
  }

  /** Calls `read` for each combination of the inputs that matter: first with none given, then with one, and so on. */
  *readAll<Result>(read: () => Result): Iterable<Result> {
    const queue = new Map([["", this.chosen]]);
    for (const chosen of queue.values()) {
      this.chosen = chosen;
      yield this.settled(read);
      for (const input of [...this.consulted].filter((one) => !chosen.has(one))) {
        for (const next of Array.from(input.values, (value) => new Map(chosen).set(input, value)))
          queue.set(String(Array.from(next, ([{ mark }, value]) => mark + value).sort()), next);
      }
    }
  }

  private settled<Result>(read: () => Result): Result {
    this.consulted.clear();
    this.hasLearnt = false;
    const result = read();
    this.isFirstReading = false;
    return this.hasLearnt ? this.settled(read) : result;
  }

  private inputNamed(name: string): Input | undefined {
    if (this.byName.has(name) || this.byName.size === MAX_INPUTS) return this.byName.get(name);
    const mark = String.fromCharCode(FIRST_MARK + this.byName.size);
    const input = { mark, values: new Set<string>(), matters: false };
    this.byName.set(name, input);
    this.byMark.set(mark, input);
    return input;
  }
}

/** The variables of a script, with a way to take back what an arm assigned. */
export class Scope {
  private readonly values = new Map<string, string | undefined>();
  private earlier: Map<string, string | undefined> | undefined;

  get(name: string): string | undefined {
    return this.values.get(name);
  }

  set(name: string, value: string | undefined): void {
    if (this.earlier?.has(name) === false) this.earlier.set(name, this.get(name));
    this.values.set(name, value);
  }

  /** Does some work, takes its assignments back, and gives them. */
  aside(work: () => void): [name: string, value: string][] {
    const [outer, own] = [this.earlier, new Map<string, string | undefined>()];
    this.earlier = own;
    work();
    this.earlier = outer;
    const assigned = Array.from(own.keys(), (name): [string, string] => [name, this.get(name) ?? ""]);
    for (const [name, value] of own) this.values.set(name, value);
    return assigned;
  }

  /** Walks the arm that is taken. While that is open, it walks each by itself, and what they assign becomes a mark. */
  branch(arms: readonly Arm[]): void {
    let open = "";
    const changed = new Map<string, string>();
    for (const { test, walk } of arms) {
      const outcome = test();
      if (outcome === false) continue;
      if (outcome !== true) open += outcome;
      if (open === "") walk();
      else
        for (const [name, value] of this.aside(walk))
          changed.set(name, `${changed.get(name) ?? this.get(name) ?? ""} ${value}`);
      if (outcome === true) break;
    }
    for (const [name, values] of changed) {
      // A variable that may hold the program must still look like a call. A mark alone would be the input itself.
      const program = /\b(?:docker|podman)(?:-compose)?(?![\w/.-])/.test(values) ? "docker compose " : "";
      this.set(name, program + marksIn(open + values) + open.charAt(0));
    }
  }
}
