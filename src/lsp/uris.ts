import { fileURLToPath, pathToFileURL } from "node:url";
import type * as Lsp from "vscode-languageserver";
import type { Edit } from "../commands/check/rule";
import { orElse } from "../node/disk";
import type { Platform } from "../source/files/paths";
import { groupBy } from "../source/groups";
import type { Span } from "../source/text/span";
import { rangeOf } from "./protocol";

/** Paths and their URIs. A client knows an open file only by its own spelling: `c%3A` and `C:` are one drive. */
export class Uris {
  private readonly open = new Map<string, string>();
  private readonly windows: boolean;

  constructor(
    platform: Platform | undefined,
    private readonly realPath: (path: string) => string,
  ) {
    this.windows = platform === "windows";
  }

  /** Undefined for what is no file. A drive letter comes out as a capital, as Windows itself gives it. */
  pathOf(uri: string): string | undefined {
    const path = orElse(undefined, () => fileURLToPath(uri, { windows: this.windows }));
    return path?.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
  }

  /** The paths of the open files. */
  openPaths(): string[] {
    return [...this.open.values()].flatMap((uri) => this.pathOf(uri) ?? []);
  }

  setOpen(path: string, uri: string | undefined): void {
    if (uri === undefined) this.open.delete(this.keyOf(path));
    else this.open.set(this.keyOf(path), uri);
  }

  of(path: string): string {
    return this.open.get(this.keyOf(path)) ?? pathToFileURL(path, { windows: this.windows }).href;
  }

  /** An edit goes to the document that holds the file's unsaved text, though that be open through a link. */
  private toEdit(path: string): string {
    const real = this.realPath(path);
    const isOpen = this.open.has(this.keyOf(path));
    return this.of(isOpen ? path : (this.openPaths().find((other) => this.realPath(other) === real) ?? path));
  }

  location(span: Span): Lsp.Location {
    return { uri: this.toEdit(span.file.path), range: rangeOf(span) };
  }

  edit(edits: readonly Edit[], creates = false): Lsp.WorkspaceEdit {
    const byFile = Array.from(
      groupBy(edits, ({ file }) => file.path),
      ([path, own]) => ({
        uri: this.toEdit(path),
        edits: own.map((edit) => ({ range: rangeOf(edit), newText: edit.text })),
      }),
    );
    if (!creates) return { changes: Object.fromEntries(byFile.map(({ uri, edits: own }) => [uri, own])) };
    return {
      documentChanges: byFile.flatMap(({ uri, edits: own }) => [
        { kind: "create" as const, uri },
        { textDocument: { uri, version: null }, edits: own },
      ]),
    };
  }

  private keyOf(path: string): string {
    return this.windows ? path.toLowerCase() : path;
  }
}
