import type { Project } from "../repository/projects";
import { overlaid } from "../source/files/file-system";
import { encodeUtf8 } from "../source/text/encoding";
import { lineOf, type Span, textOf } from "../source/text/span";

const MAX_BROKEN_LINES = 8;

/** A text with one line made of spaces, so that every offset stays. If that line is blank already, the one above is. */
function withoutLine({ file, start }: Span): string {
  let line = lineOf({ file, start, end: start });
  while (line > 1 && textOf(file.line(line)).trim() === "") line--;
  const span = file.line(line);
  return file.text.slice(0, span.start) + " ".repeat(span.end - span.start) + file.text.slice(span.end);
}

/** The project without the lines that do not parse, so that a half-typed one takes no answers from the others. */
export function withoutBrokenLines(project: Project): Project {
  const { fileSystem } = project.projects.options;
  const texts = new Map<string, Uint8Array>();
  let current = project;
  for (let count = 0; count < MAX_BROKEN_LINES; count++) {
    const span = current.analysis.resolution.problems.find(
      ({ rule }) => rule === "yaml-syntax" || rule === "env-file-syntax",
    )?.span;
    if (!span) return current;
    texts.set(span.file.path, encodeUtf8(withoutLine(span)));
    current = project.reopen({ fileSystem: overlaid(fileSystem, texts) });
  }
  return current;
}
