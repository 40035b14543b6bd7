import { LIMITS } from "../diagnostics/limits";
import { Abort, overLimit, type Problem, traced } from "../diagnostics/problem";
import type { Definition, Reference, Traced } from "../provenance/trace";
import { decode } from "../text/encoding";
import { SourceFile, type Span } from "../text/span";
import type { FileFault, FileSystem } from "./file-system";
import { Paths, type Platform } from "./paths";

/** The machine, as the core sees it. */
export interface Host {
  readonly fileSystem: FileSystem;
  /** The absolute path of the working folder. */
  readonly cwd: string;
  readonly platform?: Platform | undefined;
  /** @internal The folder from which paths are shown, if that is not the working folder. */
  readonly showFrom?: string | undefined;
}

export type FileRole =
  /** Given by `-f` or `COMPOSE_FILE`, or found by its name. */
  | "compose"
  | "include"
  | "extends"
  /** An env file that feeds `${…}`. */
  | "env"
  /** An env file that feeds `${…}` in an included project only. */
  | "include-env"
  /** A service's `env_file`. */
  | "service-env"
  | "labels";

/** A file that was read, or that one might expect to have been. */
export interface FileRecord {
  readonly path: string;
  readonly role: FileRole;
  /** Why it was read or passed over, in words that can follow its name. */
  readonly reason: string;
  /** Undefined if it was passed over. */
  readonly source: SourceFile | undefined;
  /** Whether an env file was read with `format: raw`. */
  readonly raw?: boolean | undefined;
  /** @internal The service whose `env_file` it is. */
  readonly service?: string | undefined;
  /** @internal For an example, the absent env file that it stands in for. */
  readonly standsFor?: string | undefined;
  /** @internal Set for an env file that is absent here, and that only the server has. */
  readonly onServer?: { readonly path: string; readonly namedBy: Span | undefined } | undefined;
  /** What an env file defines, in order. */
  readonly definitions?: readonly Definition[] | undefined;
}

/** Something in the input that needs a release of Compose. */
export interface VersionNeed {
  readonly since: string;
  /** Words that can be followed by "needs Compose…". */
  readonly what: string;
  readonly span: Span | undefined;
  /** Set if an older release does not refuse it, but gives this reference another value. */
  readonly reference?: Reference | undefined;
}

const FAULTS: Readonly<Record<FileFault, string>> = {
  missing: "does not exist",
  folder: "is a directory, not a file",
  unreadable: "cannot be read",
};

const REPEATED = "Look for a value that refers to itself, or to another, more than once.";
const WRONG_FILE = "Check that this is the file you meant; if so, split it.";

/** The limits that hold for a whole project: what each counts, and what to do when it is passed. */
const BUDGETS = {
  totalLength: ["the text that variables put in", REPEATED],
  definitions: ["the number of env-file lines", "Look for a large env file that many services use."],
  dollars: ["the number of $ signs", "Check that this file is meant to be interpolated."],
  ports: ["the number of ports", "Use narrower ranges, or network_mode: host."],
  repeatedValues: ["the number of values that are included again", "Look for files that are included many times over."],
} as const;

type Budget = keyof typeof BUDGETS;

function hasMoreLines(text: string, limit: number): boolean {
  if (text.length <= limit) return false;
  let lines = 0;
  for (let at = 0; at < text.length; at++)
    if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) lines++;
  return lines > limit;
}

/** Reads files for one resolution, each once, and keeps its record: the files, the references and the problems. */
export class Workspace {
  readonly paths: Paths;
  readonly problems: Problem[] = [];
  readonly references: Reference[] = [];
  readonly files: FileRecord[] = [];
  /** What was met on the way that older releases of Compose refuse, or read in another way. */
  readonly versionNeeds: VersionNeed[] = [];
  /** The names that an env file with a syntax error seems to set. That they are missing only follows from the error. */
  readonly lostNames = new Set<string>();
  private readonly shown = new Map<string, string>();
  private readonly spent = new Map<Budget, number>();

  constructor(
    readonly host: Host,
    private readonly opened = new Map<string, SourceFile | FileFault>(),
  ) {
    this.paths = new Paths(host.platform ?? "posix");
  }

  /** A workspace with a record of its own. It shares the files already read, since a pipe can be read only once. */
  aside(): Workspace {
    return new Workspace(this.host, this.opened);
  }

  /** The absolute form of a path that is relative to the working folder. */
  absolute(path: string): string {
    return this.paths.resolve(this.host.cwd, path);
  }

  /** A path as it is shown to the user: relative to the working folder, unless it is a device or lies far from it. */
  show(path: string): string {
    let shown = this.shown.get(path);
    if (shown === undefined) {
      const from = this.host.showFrom ?? this.host.cwd;
      const isDevice = path.startsWith("/dev/") && !from.startsWith("/dev/");
      const relative = this.paths.isAbsolute(path) && !isDevice ? this.paths.relative(from, path) : path;
      const climbs = /^(?:\.\.[\\/]){2,}/.exec(relative)?.[0];
      const leavesAll = climbs !== undefined && this.paths.upwardFrom(this.paths.join(from, climbs)).length === 1;
      shown = leavesAll ? path : relative;
      this.shown.set(path, shown);
    }
    return shown;
  }

  firstComposeFile(): SourceFile | undefined {
    return this.files.find(({ role, source }) => role === "compose" && source)?.source;
  }

  /** The env files that have a syntax error. */
  brokenEnvFiles(): Set<SourceFile> {
    return new Set(this.problems.flatMap(({ rule, span }) => (rule === "env-file-syntax" && span ? span.file : [])));
  }

  /** `file:line`, for use in a sentence. */
  showLine({ file, start }: Span): string {
    return `${this.show(file.path)}:${file.position(start).line}`;
  }

  /** @internal */
  isGitRoot(folder: string): boolean {
    return this.kind(this.paths.join(folder, ".git")) !== "missing";
  }

  realPath(path: string): string {
    return this.host.fileSystem.realPath?.(path) ?? path;
  }

  kind(path: string): "file" | "folder" | "missing" {
    return this.host.fileSystem.kind(path);
  }

  open(path: string): SourceFile | FileFault {
    let file = this.opened.get(path);
    if (!file) {
      const isNullDevice = this.paths.platform === "windows" && /\\nul$/i.test(path);
      const bytes = isNullDevice ? new Uint8Array() : this.host.fileSystem.read(path, LIMITS.fileBytes);
      file = typeof bytes === "string" ? bytes : this.adopt(path, bytes);
      this.opened.set(path, file);
    }
    return file;
  }

  /** Opens a file that Compose itself does not read. That one is over a limit is no reason to stop. */
  tryOpen(path: string): SourceFile | FileFault {
    try {
      return this.open(path);
    } catch (error) {
      if (error instanceof Abort) return "unreadable";
      throw error;
    }
  }

  /** Makes a file of bytes that came from elsewhere, such as standard input. */
  adopt(path: string, bytes: Uint8Array): SourceFile {
    const refusal = (measure: string, limit: number): Abort =>
      new Abort(overLimit(`the ${measure} of ${path === "-" ? "<stdin>" : this.show(path)}`, limit, WRONG_FILE));
    if (bytes.length > LIMITS.fileBytes) throw refusal("size", LIMITS.fileBytes);
    const { text, encoding } = decode(bytes);
    if (hasMoreLines(text, LIMITS.fileLines)) throw refusal("number of lines", LIMITS.fileLines);
    return new SourceFile(path, text, encoding);
  }

  error(problem: Omit<Problem, "severity">): void {
    this.problems.push({ ...problem, severity: "error" });
  }

  /** Counts work before it is done, and ends the resolution once the project is over that limit. */
  charge(budget: Budget, amount: number, span: Span): void {
    const spent = (this.spent.get(budget) ?? 0) + amount;
    this.spent.set(budget, spent);
    if (spent > LIMITS[budget])
      throw new Abort(overLimit(BUDGETS[budget][0], LIMITS[budget], BUDGETS[budget][1], span));
  }

  /** Counts text that variables put in, and ends the resolution when values grow without bound. */
  spend(length: number, valueLength: number, span: Span): void {
    if (valueLength > LIMITS.valueLength) throw new Abort(overLimit("this value", LIMITS.valueLength, REPEATED, span));
    this.charge("totalLength", length, span);
  }
}

export const describeFault = (what: string, name: Traced | string, fault: FileFault): Traced =>
  traced`${what} ${name} ${FAULTS[fault]}`;
