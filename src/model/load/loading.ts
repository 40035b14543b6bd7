import { interpolateTree } from "../../interpolator/tree";
import type { EnvReader } from "../../loader/env-reader";
import type { Variables } from "../../loader/variables";
import { traced } from "../../source/diagnostics/problem";
import { describeFault, type FileRole, type Workspace } from "../../source/files/workspace";
import { type Insertion, rewrite, type Traced } from "../../source/provenance/trace";
import type { Mapping, Text } from "../../source/provenance/tree";
import type { SourceFile, Span } from "../../source/text/span";
import { PROJECT } from "../attributes/project";
import type { Stage } from "../shape";
import { runStage } from "../walk";
import { type Document, readDocuments } from "./documents";
import { withCurrentNames } from "./old-names";

/** A project, or a project that it includes: each has its own folder and variables. */
export interface Scope {
  readonly directory: string;
  readonly variables: Variables;
  /** The files whose `include` led here, outermost first. */
  readonly chain: readonly string[];
}

export interface LoadOptions {
  readonly interpolate: boolean;
  readonly normalize: boolean;
  readonly lenient: boolean;
  readonly resolvePaths: boolean;
  /** What `~` stands for. */
  readonly home: string | undefined;
}

export interface FileRequest {
  readonly path: string;
  readonly role: FileRole;
  readonly reason: string;
  /** The text that names the file, and where that is written. */
  readonly name: Traced;
  readonly span: Span | undefined;
}

const REMOTE_FILE = /^(?:(?:oci|https?|git|ssh):\/\/|git@|github\.com\/)/;

/** What the loading of one project's Compose files shares, through all its includes and extends. */
export class Loading {
  /** Every document that was read, after interpolation. */
  readonly documents: Mapping[] = [];
  /** The references that chose a file or a profile. They matter, though the model does not show them. */
  readonly selectors: Insertion[] = [];
  /** False once a file or a service is lost to an error. What seems to be missing may then have been in it. */
  complete = true;
  includes = 0;
  /** The documents that were included, so that it is known when one is included again. */
  readonly included = new Set<Document>();
  private readonly parsed = new Map<SourceFile, Document[] | undefined>();

  constructor(
    readonly workspace: Workspace,
    readonly envReader: EnvReader,
    readonly options: LoadOptions,
  ) {}

  /** Notes the references of a value that chose a file or a profile. */
  select(value: Pick<Traced, "insertions"> | undefined): void {
    for (const insertion of value?.insertions ?? []) this.selectors.push(insertion);
  }

  /** Reads and parses a Compose file. If that fails, the problem is reported and there are no documents. */
  read({ path, role, reason, name, span }: FileRequest, given?: SourceFile): Document[] {
    const { workspace } = this;
    const file = given ?? workspace.open(path);
    if (typeof file === "string") {
      const message = describeFault("Compose file", rewrite(name, workspace.show(path)), file);
      const [own, other] = workspace.paths.platform === "windows" ? [";", ":"] : [":", ";"];
      const isList = role === "compose" && new RegExp(`\\.ya?ml${other}`).test(path);
      const help = isList
        ? `On this system the separator in COMPOSE_FILE is "${own}". Set COMPOSE_PATH_SEPARATOR=${other} to keep yours on every system.`
        : `${file === "unreadable" ? "Check its permissions" : "Correct the path"}. It is ${reason}.`;
      workspace.error({ rule: "compose-file-missing", message, help, span, madeFrom: name.insertions });
    } else {
      workspace.files.push({ path, role, reason, source: file });
      if (!this.parsed.has(file)) this.parsed.set(file, readDocuments(file, workspace));
    }
    const documents = typeof file === "string" ? undefined : this.parsed.get(file);
    this.complete &&= documents !== undefined;
    return documents ?? [];
  }

  /** Reads the file that an `include` or an `extends` names. */
  readNamed(name: Text, role: "include" | "extends", scope: Scope): Document[] {
    this.select(name);
    if (REMOTE_FILE.test(name.value)) {
      const message = traced`${role} of ${name} needs the network, which composenv never uses`;
      this.workspace.error({
        rule: "needs-network",
        message,
        help: "Keep a copy of the file, and name that.",
        span: name,
      });
      this.complete = false;
      return [];
    }
    const path = this.workspace.paths.resolve(scope.directory, name.value);
    return this.read({ path, role, reason: `named by ${role} at ${this.workspace.showLine(name)}`, name, span: name });
  }

  /** A document with its variables put in and its values cast. */
  interpolate({ root }: Document, scope: Scope): Mapping {
    const lookup = this.envReader.assuming(scope.variables.find);
    const result = this.options.interpolate ? (interpolateTree(root, lookup, this.workspace) as Mapping) : root;
    this.documents.push(result);
    const renamed = withCurrentNames(result, this.workspace);
    return this.options.interpolate ? this.run("cast", renamed) : renamed;
  }

  run(stage: Exclude<Stage, "locate">, model: Mapping, done?: Mapping): Mapping {
    return this.walk(stage, model, "", done);
  }

  /** Joins relative paths to `folder`. If paths are not to be resolved, they end up relative to `base` instead. */
  locate(model: Mapping, folder: string, base: string): Mapping {
    return this.walk("locate", model, this.options.resolvePaths ? folder : this.workspace.paths.relative(base, folder));
  }

  private walk(stage: Stage, model: Mapping, folder: string, done?: Mapping): Mapping {
    const { workspace, options } = this;
    const { paths, host } = workspace;
    const realPath = (path: string): string => (paths.isAbsolute(path) && host.fileSystem.realPath?.(path)) || path;
    const location = { paths, folder, home: options.home, realPath };
    return runStage(stage, model, PROJECT, { workspace, interpolated: options.interpolate, location }, done);
  }
}
