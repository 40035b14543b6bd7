import { parse } from "unbash";
import { memoized } from "../../source/lazy";
import { decode } from "../../source/text/encoding";
import { SourceFile, type Span } from "../../source/text/span";
import type { Folders } from "../folders";
import { Inputs } from "./branches";
import type { DockerCommand } from "./docker-command";
import { scriptKindOf } from "./kinds";
import type { Reading } from "./reading";

/** What a script does, by all of its arms. */
export interface Script {
  readonly path: string;
  readonly commands: readonly DockerCommand[];
  readonly written: ReadonlyMap<string, Span>;
  /** The limit that it is past, in words that can follow its name. */
  readonly limit?: string | undefined;
}

const MAX_BYTES = 256 * 1024;
const MAX_COMBINATIONS = 32;
const MAX_STEPS = 1_000_000;

/** Where the scripts of a project lie, if not beside it or above it. */
const SCRIPT_FOLDERS = ["scripts", "script", "bin", ".devcontainer", ".github/workflows"];

/** Learns how Docker is run from the scripts of a repository, by reading them. */
export class Scripts {
  constructor(private readonly folders: Folders) {}

  /** None for a file that is no script, or that has nothing to do with Docker and env files. */
  readonly at = memoized((path: string): Script[] => [this.read(path) ?? []].flat());

  readonly in = memoized((folder: string): Script[] => this.folders.files(folder, () => true).flatMap(this.at));

  /** The scripts in a folder, above it, and in the folders that those keep their scripts in. */
  readonly near = memoized((folder: string): Script[] => {
    const { folders } = this;
    const around = (above: string): string[] =>
      SCRIPT_FOLDERS.filter((name) => folders.has(above, name.replace(/\/.*/, ""))).map((name) =>
        folders.workspace.paths.join(above, name),
      );
    return [...new Set(folders.upwardFrom(folder).flatMap((above) => [above, ...around(above)]))].flatMap(this.in);
  });

  commandsNear(folder: string): DockerCommand[] {
    return this.near(folder).flatMap(({ commands }) => commands);
  }

  /** The line of a nearby script that writes this very file. */
  writerOf(path: string): Span | undefined {
    const scripts = this.near(this.folders.workspace.paths.dirname(path));
    return scripts.find(({ written }) => written.has(path))?.written.get(path);
  }

  /** The text of a script, or its start if it is too large. Undefined for any other file. */
  open(path: string): { file: SourceFile; isWhole: boolean } | undefined {
    const kind = scriptKindOf(path);
    const bytes = kind ? this.folders.workspace.host.fileSystem.read(path, MAX_BYTES) : "missing";
    if (typeof bytes === "string") return undefined;
    const { text, encoding } = decode(bytes.subarray(0, MAX_BYTES));
    if (kind?.isOne?.(text) === false) return undefined;
    return { file: new SourceFile(path, text, encoding), isWhole: bytes.length <= MAX_BYTES };
  }

  private read(path: string): Script | undefined {
    const read = scriptKindOf(path)?.read;
    const opened = read && this.open(path);
    if (!opened) return undefined;
    if (!opened.isWhole) return { path, commands: [], written: new Map(), limit: "is larger than 256 KiB" };
    if (!/docker|compose|podman|\benv\b|\binclude\b/i.test(opened.file.text)) return undefined;
    const file = new SourceFile(path, opened.file.text.replaceAll("\r\n", "\n"));
    // A script may be meant to be started in its own folder or in one above. Its files tell which.
    let first: Script | undefined;
    for (const directory of this.folders.upwardFrom(this.folders.workspace.paths.dirname(path))) {
      const script = this.follow(path, directory, (reading) => read(file, reading));
      first ??= script;
      if (script.commands.length === 0 || script.commands.some((one) => this.findsItsFiles(one))) return script;
    }
    return first;
  }

  private follow(path: string, directory: string, read: (reading: Reading) => void): Script {
    let steps = 0;
    const step = (): void => {
      if (++steps > MAX_STEPS) throw new RangeError();
    };
    const shared = { folders: this.folders, inputs: new Inputs(), directory, parse: memoized(parse), step };
    const script = { path, commands: [] as DockerCommand[], written: new Map<string, Span>() };
    const readOnce = (): DockerCommand[] => {
      const commands: DockerCommand[] = [];
      read({ ...shared, commands, written: script.written });
      return commands;
    };
    let combinations = 0;
    try {
      for (const commands of shared.inputs.readAll(readOnce)) {
        if (++combinations > MAX_COMBINATIONS)
          return { ...script, limit: `has more than ${MAX_COMBINATIONS} combinations of branches` };
        script.commands = script.commands.concat(commands);
      }
      return script;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return { ...script, limit: "is too long or too deeply nested to follow" };
    }
  }

  private findsItsFiles({ tool, files, envFiles, directory }: DockerCommand): boolean {
    const { folders } = this;
    const named = tool === "run" ? envFiles : files;
    return named.length > 0
      ? named.some((path) => folders.workspace.kind(path) === "file")
      : tool === "compose" && folders.isProject(directory);
  }
}
