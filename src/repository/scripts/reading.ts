import type { ParsedScript } from "unbash";
import { exampleBeside } from "../../loader/examples";
import { lastAtOrBefore, type SourceFile, type Span } from "../../source/text/span";
import type { Folders } from "../folders";
import type { Inputs } from "./branches";
import type { DockerCommand } from "./docker-command";

/** One pass over a script, with one choice of its inputs. */
export interface Reading {
  readonly folders: Folders;
  readonly inputs: Inputs;
  /** The folder that the script is started in. */
  readonly directory: string;
  readonly commands: DockerCommand[];
  /** The files that it writes, by their paths. */
  readonly written: Map<string, Span>;
  /** The files that it sources, in the same way. */
  readonly sourced: Map<string, Span>;
  readonly parse: (text: string) => ParsedScript;
  /** Counts a step, and throws a `RangeError` once the script has taken too many. */
  readonly step: () => void;
}

/** A piece of shell text, and where it stands. */
export interface Snippet {
  readonly text: string;
  readonly spanAt: (offset: number) => Span;
  readonly label?: string | undefined;
}

export const wholeFile = (file: SourceFile, text = file.text): Snippet => ({
  text,
  spanAt: (start) => ({ file, start, end: start }),
});

export interface Line {
  readonly text: string;
  readonly span: Span;
}

/** The lines of a file, with those that a backslash continues joined. */
export function logicalLines(file: SourceFile): Line[] {
  return Array.from(file.text.matchAll(/(?:\\\r?\n|[^\r\n])+/g), ({ 0: text, index }) => ({
    text: text.replace(/\\\r?\n\s*/g, " "),
    span: { file, start: index, end: index + text.length },
  }));
}

export function joinedLines(lines: readonly Line[], label: string): Snippet {
  const ends: number[] = [];
  for (const { text } of lines) ends.push((ends.at(-1) ?? 0) + text.length + 1);
  const spanAt = (offset: number): Span => (lines[lastAtOrBefore(ends, offset) + 1] as Line).span;
  return { text: lines.map(({ text }) => text).join("\n"), spanAt, label };
}

/** A file that a script includes or sources. An example tells the names of one that is not there. */
export function openIncluded(path: string, { folders: { workspace } }: Reading): SourceFile | undefined {
  const file = workspace.tryOpen(workspace.kind(path) === "file" ? path : (exampleBeside(path, workspace) ?? path));
  return typeof file === "string" ? undefined : file;
}

/** The value of a variable that nothing defines. One with such a name most likely holds the program. */
export const programNamed = (name: string): string | undefined =>
  /^(?:DOCKER_?)?COMPOSE(?:_(?:CMD|COMMAND|BIN))?$/i.test(name)
    ? "docker compose"
    : name === "DOCKER"
      ? "docker"
      : undefined;
