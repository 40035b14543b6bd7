import { parse } from "unbash";
import { memoized } from "../../source/lazy";
import { decode } from "../../source/text/encoding";
import { SourceFile, type Span } from "../../source/text/span";
import type { Folders } from "../folders";
import { Inputs } from "./branches";
import type { DockerCommand } from "./docker-command";
import { type ScriptKind, scriptKindOf } from "./kinds";

/** What a script does, by all of its arms. */
export interface Script {
  readonly path: string;
  readonly commands: readonly DockerCommand[];
  readonly written: ReadonlyMap<string, Span>;
  readonly sourced?: ReadonlyMap<string, Span>;
  /** Why not all of it was followed, in words that can follow its name. */
  readonly gap?: string | undefined;
}

interface OpenScript {
  readonly file: SourceFile;
  readonly isWhole: boolean;
}

const MAX_BYTES = 256 * 1024;
const MAX_COMBINATIONS = 32;
/** What a script may take beyond two steps for each of its characters, in all of its readings. */
const SPARE_STEPS = 100_000;

/** A script that names Docker, takes in one that may, or seems to write an env file. */
const MAY_MATTER = /docker|compose|podman|^[-s]?include |(?:>|\b(?:cp|mv|ln|tee|touch) ).{0,200}env|=.{0,200}\.env\b/im;

/** What a script only prints, such as its usage, is no call. */
const NAMES_FILES = /^(?![ \t@]*(?:echo|printf)\b)[^#\n]{0,500}\bdocker[ -]compose\s+(?:-f|--file|--env-file)\b/m;

const SOURCES_ENV_FILE = /(?:^|[\s;&(@"])(?:source|\.) +.{0,200}env/i;

/** Where the scripts of a project lie, if not beside it or above it. */
const SCRIPT_FOLDERS = ["scripts", "script", "bin", ".devcontainer", ".github/workflows"];

/** Learns how Docker is run from the scripts of a repository, by reading them. */
export class Scripts {
  private readonly opened = new Map<string, OpenScript | undefined>();
  private readonly parse = memoized(parse);

  constructor(private readonly folders: Folders) {}

  /** None for a file that is no script, or that has nothing to do with Docker and env files. */
  readonly at = memoized((path: string): Script[] => [this.read(path) ?? []].flat());

  /** The files of a folder that are scripts by their names. */
  readonly filesIn = memoized((folder: string): string[] =>
    this.folders.files(folder, () => true).filter(scriptKindOf),
  );

  /** The files in a folder, above it, and in the folders that those keep their scripts in. */
  readonly filesNear = memoized((folder: string): string[] => {
    const { folders } = this;
    const around = (above: string): string[] =>
      SCRIPT_FOLDERS.filter((name) => folders.has(above, name.replace(/\/.*/, ""))).map((name) =>
        folders.workspace.paths.join(above, name),
      );
    return [...new Set(folders.upwardFrom(folder).flatMap((above) => [above, ...around(above)]))].flatMap(this.filesIn);
  });

  /** To follow a script costs far more than to look for a word in it, so a caller may give one that it must have. */
  near(folder: string, word?: RegExp): Script[] {
    return this.filesNear(folder)
      .filter((path) => word?.test(this.open(path)?.file.text ?? "") ?? true)
      .flatMap(this.at);
  }

  commandsNear(folder: string, word?: RegExp): DockerCommand[] {
    return this.near(folder, word).flatMap(({ commands }) => commands);
  }

  /** The line of a nearby script that writes this very file. */
  writerOf(path: string): Span | undefined {
    const scripts = this.near(this.folders.workspace.paths.dirname(path));
    return scripts.find(({ written }) => written.has(path))?.written.get(path);
  }

  /** The line of a nearby script that has a shell read this very file. */
  sourcerOf(path: string): Span | undefined {
    const scripts = this.near(this.folders.workspace.paths.dirname(path), SOURCES_ENV_FILE);
    return scripts.find(({ sourced }) => sourced?.has(path))?.sourced?.get(path);
  }

  /** The text of a script, or its start if it is too large. Undefined for any other file. */
  open(path: string): OpenScript | undefined {
    if (!this.opened.has(path)) this.opened.set(path, this.load(path));
    return this.opened.get(path);
  }

  private load(path: string): OpenScript | undefined {
    const kind = scriptKindOf(path);
    const bytes = kind ? this.folders.workspace.host.fileSystem.read(path, MAX_BYTES) : "missing";
    if (typeof bytes === "string") return undefined;
    const { text, encoding } = decode(bytes.subarray(0, MAX_BYTES));
    if (kind?.isOne?.(text) === false) return undefined;
    return { file: new SourceFile(path, text, encoding), isWhole: bytes.length <= MAX_BYTES };
  }

  private read(path: string): Script | undefined {
    const opened = this.open(path);
    if (!opened) return undefined;
    const unread = { path, commands: [], written: new Map() };
    if (!opened.isWhole) return { ...unread, gap: "is larger than 256 KiB" };
    if (![MAY_MATTER, SOURCES_ENV_FILE].some((sign) => sign.test(opened.file.text))) return undefined;
    const file = new SourceFile(path, opened.file.text.replaceAll("\r\n", "\n"));
    const read = scriptKindOf(path)?.read;
    const script: Script = (read && this.followFromHome(file, read)) ?? unread;
    const isMissed = script.commands.length === 0 && !script.gap && NAMES_FILES.test(file.text);
    return isMissed ? { ...script, gap: "names files to Compose in a form that is not read" } : script;
  }

  /** A script may be meant to be started in its own folder or in one above. Its files tell which. */
  private followFromHome(file: SourceFile, read: NonNullable<ScriptKind["read"]>): Script | undefined {
    let first: Script | undefined;
    for (const directory of this.folders.upwardFrom(this.folders.workspace.paths.dirname(file.path))) {
      const script = this.follow(file, directory, read);
      first ??= script;
      if (this.isAtHome(script)) return script;
    }
    return first;
  }

  private follow(file: SourceFile, directory: string, read: NonNullable<ScriptKind["read"]>): Script {
    let steps = SPARE_STEPS + 2 * file.text.length;
    const step = (): void => {
      if (--steps < 0) throw new RangeError();
    };
    const shared = { folders: this.folders, inputs: new Inputs(), directory, parse: this.parse, step };
    const script = {
      path: file.path,
      commands: [] as DockerCommand[],
      written: new Map<string, Span>(),
      sourced: new Map<string, Span>(),
    };
    const readOnce = (): DockerCommand[] => {
      const commands: DockerCommand[] = [];
      read(file, { ...shared, commands, written: script.written, sourced: script.sourced });
      return commands;
    };
    let combinations = 0;
    try {
      for (const commands of shared.inputs.readAll(readOnce)) {
        if (++combinations > MAX_COMBINATIONS)
          return { ...script, gap: `has more than ${MAX_COMBINATIONS} combinations of branches` };
        script.commands = script.commands.concat(commands);
      }
      return script;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return { ...script, gap: "is too long or too deeply nested to follow" };
    }
  }

  private isAtHome({ commands, sourced }: Script): boolean {
    if (commands.length > 0) return commands.some((one) => this.findsItsFiles(one));
    return !sourced?.size || [...sourced.keys()].some((path) => this.folders.workspace.kind(path) === "file");
  }

  private findsItsFiles({ tool, files, envFiles, directory }: DockerCommand): boolean {
    const { folders } = this;
    const named = tool === "run" ? envFiles : files;
    return named.length > 0
      ? named.some((path) => folders.workspace.kind(path) === "file")
      : tool === "compose" && folders.isProject(directory);
  }
}
