import { evaluate, passOn, resultOf } from "../interpolator/evaluate";
import { Abort } from "../source/diagnostics/problem";
import type { FileRecord } from "../source/files/workspace";
import { describeFault, type FileRole, type Workspace } from "../source/files/workspace";
import { type Definition, type Lookup, rewrite, type Traced, untraced } from "../source/provenance/trace";
import type { Node } from "../source/provenance/tree";
import { asTracedText } from "../source/provenance/values";
import { didYouMean } from "../source/text/similar";
import type { SourceFile } from "../source/text/span";
import { textOf } from "../source/text/span";
import { encodingProblems } from "./env-encoding";
import { type EnvEntry, type ParsedEnvFile, parseEnvFile } from "./env-file";
import { exampleBeside, generalExampleFor, isEnvFileName } from "./examples";
import { parseRawEnvFile } from "./raw-env-file";
import { defined } from "./variables";
import { BEHAVIOURS, lacks } from "./versions";

export interface EnvFileRequest {
  /** The service whose `env_file` it is. */
  readonly service?: string | undefined;
  /** Absolute. */
  readonly path: string;
  readonly role: FileRole;
  readonly reason: string;
  readonly required: boolean;
  readonly raw?: boolean;
  /** The value of a Compose file, or of the settings, that names it. */
  readonly namedBy?: Node | undefined;
}

/** What `check` may assume where the real values are not available, as in CI. */
export interface Assumptions {
  /** Whether a variable counts as set when nothing gives it a value. */
  readonly isSet: (name: string) => boolean;
  /** Whether it counts as set only because shells usually have it. */
  readonly isOnlyAmbient: (name: string) => boolean;
  /** Whether an example beside an absent env file stands in for it. */
  readonly examples: boolean;
  /** Whether an absent env file is one that only the server has. */
  readonly isOnServer: (path: string) => boolean;
  /** The examples that stand in for such a file, where it feeds `${…}` and has none of its own. */
  readonly standIns: readonly string[];
}

const ASSIGNED_NAME = /\b(\w+)[ \t]*[=:]/g;

/** The value of an assumed variable. It is valid as a name, tag or path; errors that it causes are not reported. */
export const ASSUMED_VALUE = "assumed";

const nearFile = (path: string, { paths, host }: Workspace): string =>
  didYouMean(paths.basename(path), host.fileSystem.list(paths.dirname(path)).filter(isEnvFileName));

/** Compose takes `/dev/null` for an empty env file on Windows too, but not in a service's `env_file`. */
export const nullDevice = (name: string, workspace: Workspace): string | undefined =>
  name === "/dev/null" && workspace.paths.platform === "windows" ? workspace.absolute("NUL") : undefined;

/** Reads env files into definitions. It serves `.env`, `--env-file`, `include`, `env_file` and `label_file` alike. */
export class EnvReader {
  private readonly parsed = new Map<SourceFile, ParsedEnvFile>();

  constructor(
    private readonly workspace: Workspace,
    readonly assumptions?: Assumptions,
    readonly composeVersion?: string,
  ) {}

  /** The lookup, with assumed variables filled in where it finds nothing or a blank. */
  assuming(lookup: Lookup): Lookup {
    const isSet = this.assumptions?.isSet;
    if (!isSet) return lookup;
    return (name) => {
      const found = lookup(name);
      return !found?.value && isSet(name) ? defined(name, ASSUMED_VALUE, "assumed") : found;
    };
  }

  /** The definitions of the files, in order. A reference sees `outer` first, then the latest definition above it. */
  read(requests: readonly EnvFileRequest[], outer: Lookup): Definition[] {
    const latest = new Map<string, Definition>();
    return requests.flatMap((request) => {
      const { path, role, raw } = request;
      const inEarlierFiles = new Map<string, Definition | undefined>();
      const behaviour = BEHAVIOURS[role === "service-env" || role === "labels" ? "ownLineInEnvFile" : "ownLine"];
      const isOld = lacks(this.composeVersion, behaviour.since);
      const lookup = this.assuming(
        (name) => outer(name) ?? (isOld ? inEarlierFiles.get(name) : undefined) ?? latest.get(name),
      );
      const { source, reason, isExample, onServer } = this.open(request);
      const definitions: Definition[] = [];
      for (const entry of source ? this.parse(source, raw === true) : []) {
        this.workspace.charge("definitions", 1, entry);
        const written = this.define(entry, lookup);
        if (!written) continue;
        const definition: Definition = isExample
          ? { ...written, value: written.value || ASSUMED_VALUE, origin: "assumed" }
          : written;
        definitions.push(definition);
        for (const reference of inEarlierFiles.size > 0
          ? written.insertions.map((insertion) => insertion.reference)
          : []) {
          const [earlier, own] = [inEarlierFiles.get(reference.name), latest.get(reference.name)];
          const differs = earlier && earlier.value !== own?.value && !outer(reference.name);
          if (differs) this.workspace.versionNeeds.push({ ...behaviour, span: reference, reference });
        }
        if (request !== requests[0] && !inEarlierFiles.has(entry.key))
          inEarlierFiles.set(entry.key, latest.get(entry.key));
        latest.set(entry.key, definition);
      }
      this.workspace.files.push({
        path: source?.path ?? path,
        role,
        reason,
        source,
        raw,
        definitions,
        ...(request.service !== undefined && { service: request.service }),
        ...((onServer || isExample) && { onServer, standsFor: isExample ? path : undefined }),
      });
      return definitions;
    });
  }

  /** The example that may stand in for an absent file; and whether that file is excused for being the server's. */
  private standIn({ path, role, required }: EnvFileRequest, own: string | undefined): [string | undefined, boolean] {
    const { workspace, assumptions } = this;
    if (!assumptions?.examples) return [undefined, false];
    if (own || !required || !assumptions.isOnServer(path)) return [own, false];
    if (role !== "env") return [undefined, true];
    const general = assumptions.standIns[0] ?? generalExampleFor(path, workspace);
    return [general, general !== undefined];
  }

  private open(
    request: EnvFileRequest,
  ): Pick<FileRecord, "reason" | "onServer"> & { source?: SourceFile; isExample?: boolean } {
    const { workspace } = this;
    const { path, role, reason, required, namedBy } = request;
    const file = workspace.open(path);
    if (typeof file !== "string") return { source: file, reason };
    const isWanted = file === "missing" && (required || (role !== "service-env" && this.assumptions?.examples));
    const example = isWanted ? exampleBeside(path, workspace) : undefined;
    const [standIn, isExcused] = isWanted ? this.standIn(request, example) : [];
    const source = standIn === undefined ? undefined : workspace.open(standIn);
    const onServer = isExcused ? { path, namedBy } : undefined;
    if (typeof source === "object")
      return { source, reason: `stands in for ${workspace.show(path)}`, isExample: true, onServer };
    if (isExcused && !source) return { reason: "is only on the server", onServer };
    // Compose skips a `.env` that is a folder, which is often a Python virtual environment.
    const skipped = file === "missing" || (file === "folder" && role !== "service-env");
    if (required || !skipped) {
      const isWrittenAbsolute = namedBy && workspace.paths.isAbsolute(textOf(namedBy).replace(/^["']/, ""));
      const name = rewrite(
        namedBy ? asTracedText(namedBy) : untraced(""),
        isWrittenAbsolute ? path : workspace.show(path),
      );
      const fix = example
        ? `Copy ${workspace.show(example)} to it, and fill it in`
        : `${file === "missing" ? nearFile(path, workspace) : ""}Create it, or correct the path`;
      const optional = role === "service-env" ? '; or mark it "required: false"' : "";
      workspace.error({
        rule: "env-file-missing",
        message: describeFault(role === "labels" ? "label file" : "env file", name, file),
        help:
          file === "unreadable" ? "Check its permissions." : `${fix}${optional}.${namedBy ? "" : ` It is ${reason}.`}`,
        span: namedBy,
        madeFrom: namedBy?.insertions,
      });
    }
    return { reason: file === "missing" ? "does not exist" : file === "folder" ? "is a folder" : "cannot be read" };
  }

  private parse(file: SourceFile, raw: boolean): readonly EnvEntry[] {
    const known = raw ? undefined : this.parsed.get(file);
    if (known) return known.entries;
    const parsed = raw ? parseRawEnvFile(file) : parseEnvFile(file);
    if (!raw) this.parsed.set(file, parsed);
    const overLimit = parsed.problems.find(({ rule }) => rule === "limit-exceeded");
    if (overLimit) throw new Abort(overLimit);
    for (const problem of [...encodingProblems(file, parsed.entries, raw), ...parsed.problems])
      this.workspace.problems.push(problem);
    if (parsed.problems.length > 0)
      for (const [, name = ""] of file.text.matchAll(ASSIGNED_NAME)) this.workspace.lostNames.add(name);
    return parsed.entries;
  }

  private define(entry: EnvEntry, lookup: Lookup): Definition | undefined {
    const { key, value, file } = entry;
    let result: Traced;
    if (!value) {
      const reference = passOn(key, entry, key, lookup, this.workspace);
      if (!reference.definition) return undefined;
      result = resultOf(reference);
    } else if (value.interpolated && value.text.includes("$")) {
      result = evaluate({ text: value.text, file, offsets: value.offsets, owner: key }, lookup, this.workspace);
    } else result = untraced(value.text);
    return { name: key, value: result.value, origin: "file", span: entry, insertions: result.insertions };
  }
}
