// Which files the server answers for. It goes by path, since an env file comes under many language ids.

import { languages, type TextDocument } from "vscode";
import {
  type DynamicFeature,
  type FeatureState,
  type LanguageClient,
  type StaticFeature,
  TextDocumentSyncKind,
} from "vscode-languageclient/node";
import { runsOf } from "./runs";

const BY_NAME = [
  "**/*.{yml,yaml}",
  "**/{.env*,*.env,*.env.*,env[._-]*}",
  "**/*{Dockerfile,dockerfile,Containerfile}*",
].map((pattern) => ({ scheme: "file", pattern }));

const SYNC = ["didOpen", "didChange", "didClose"];
const PROVIDERS = ["hover", "inlayHint", "definition", "references", "rename", "completion", "codeAction"];

/** It takes the place of the client's one selector, and as a feature it starts over whenever the server does. */
export class ServedFiles implements StaticFeature {
  private readonly adopted = new Set<string>();

  constructor(private readonly client: LanguageClient) {}

  fillClientCapabilities(): void {}

  /** The server needs the unsaved text of every file: a script may give a variable, and an env file may have any name. */
  initialize(): void {
    for (const method of SYNC)
      this.register(method, "all", {
        documentSelector: [{ scheme: "file" }],
        syncKind: TextDocumentSyncKind.Incremental,
      });
    this.provideFor("by name", BY_NAME);
  }

  getState(): FeatureState {
    return { kind: "static" };
  }

  clear(): void {
    this.adopted.clear();
  }

  /** Turns the features on for a file of another name, once a run reads it. Those of other languages are left alone. */
  async adopt(document: TextDocument): Promise<void> {
    const { uri } = document;
    const isNew = (): boolean => !this.adopted.has(uri.fsPath) && !languages.match(BY_NAME, document);
    if (!isNew() || (await runsOf(uri, this.client)).length === 0 || !isNew()) return;
    this.adopted.add(uri.fsPath);
    this.provideFor(uri.fsPath, [{ scheme: "file", pattern: uri.fsPath.replace(/[*?[\]{}]/g, "[$&]") }]);
  }

  private provideFor(id: string, documentSelector: typeof BY_NAME): void {
    const capabilities: Record<string, unknown> = { ...this.client.initializeResult?.capabilities };
    for (const method of PROVIDERS)
      this.register(method, id, { ...Object(capabilities[`${method}Provider`]), documentSelector });
  }

  private register(method: string, id: string, registerOptions: object): void {
    const feature: unknown = this.client.getFeature(`textDocument/${method}` as never);
    (feature as DynamicFeature<object>).register({ id: `${method} ${id}`, registerOptions });
  }
}
