import {
  type Connection,
  type InitializeParams,
  type InitializeResult,
  type Position,
  ResponseError,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { version } from "../../package.json";
import { thisMachine } from "../node/io";
import { visible } from "../report/style";
import { UsageError } from "../source/diagnostics/usage-error";
import { groupBy } from "../source/groups";
import { actionsFor } from "./actions";
import { completions } from "./completion";
import { EditorFiles } from "./files";
import type { PlacedFinding } from "./findings";
import { findingsFor } from "./findings";
import { hoverText, inlayHints } from "./hover";
import { diagnosticOf, offsetOf, pathOfUri, positionOf, rangeOf, Uris } from "./protocol";
import { renamed } from "./rename";
import { resolvedText } from "./resolved";
import type { EditorSettings, View } from "./session";
import { Session } from "./session";
import type { Name } from "./symbols";
import { definitionOf, distinctSpans, nameAt, usesOf } from "./symbols";

/** How long after the last keystroke the findings are made, and how often the disk is looked at. */
const SETTLE_MS = 120;
const POLL_MS = 1000;
const REQUEST_FAILED = -32803;
const SELECT_ENV_SET = "composenv.useEnvSet";

const CAPABILITIES: InitializeResult["capabilities"] = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: 2, save: true },
  hoverProvider: true,
  inlayHintProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  completionProvider: { triggerCharacters: ["$", "{"] },
  codeActionProvider: { codeActionKinds: ["quickfix"] },
  executeCommandProvider: { commands: [SELECT_ENV_SET] },
};

function settingsIn(value: unknown): EditorSettings {
  const { composenv, ...flat } = Object(value) as Record<string, unknown>;
  const { envSet, showSecrets, shell } = Object(composenv ?? flat) as Record<string, unknown>;
  const given = { envSet: typeof envSet === "string" ? envSet : undefined, showSecrets, shell };
  return Object.fromEntries(Object.entries(given).filter(([, setting]) => setting !== undefined));
}

type At = { textDocument: { uri: string } };

/** The shell around the language service: it keeps the documents, and turns requests into calls. */
export class Server {
  private readonly documents = new TextDocuments(TextDocument);
  private readonly files = new EditorFiles();
  private readonly session = new Session({ ...thisMachine(), fileSystem: this.files.fileSystem });
  private readonly uris = new Uris();
  private client: InitializeParams["capabilities"] = {};
  /** Undefined after a change, until they are made again. */
  private findings: PlacedFinding[] | undefined;
  private published = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly connection: Connection) {}

  listen(): void {
    const { connection, documents, session } = this;
    connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
      this.client = capabilities;
      session.settings = settingsIn(initializationOptions);
      session.folders = (workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ""]).flatMap(
        (uri) => pathOfUri(uri) ?? [],
      );
      return { capabilities: CAPABILITIES, serverInfo: { name: "composenv", version } };
    });
    connection.onDidChangeConfiguration(({ settings }) => this.configure(settingsIn(settings)));
    connection.onExecuteCommand(({ arguments: [envSet] = [] }) =>
      this.configure({ envSet: typeof envSet === "string" ? envSet : undefined }),
    );
    connection.onDidChangeWatchedFiles(() => this.lookAtDisk());
    documents.onDidChangeContent(({ document }) => this.setText(document.uri, document.getText()));
    documents.onDidClose(({ document }) => this.setText(document.uri, undefined));
    this.answerRequests();
    setInterval(() => this.lookAtDisk(), POLL_MS).unref();
    documents.listen(connection);
    connection.listen();
  }

  private answerRequests(): void {
    const { connection, uris } = this;
    connection.onHover((at) =>
      this.onName(at, (name, view) => {
        const isMarkdown = this.client.textDocument?.hover?.contentFormat?.includes("markdown") ?? true;
        return {
          contents: { kind: isMarkdown ? "markdown" : "plaintext", value: hoverText(name, view, isMarkdown) },
          range: rangeOf(name.span),
        };
      }),
    );
    connection.onDefinition((at) =>
      this.onName(at, (name, view) => distinctSpans([definitionOf(name, view)]).map((span) => uris.location(span))),
    );
    connection.onReferences((at) =>
      this.onName(at, (name, view) =>
        usesOf(name, view, at.context?.includeDeclaration).map((span) => uris.location(span)),
      ),
    );
    connection.onPrepareRename((at) =>
      this.onName(at, (name, view) => renamed(name, undefined, view) && rangeOf(name.span), true),
    );
    connection.onRenameRequest((at) =>
      this.onName(
        at,
        (name, view) => uris.edit(renamed(name, at.newName, view).map((span) => ({ ...span, text: at.newName }))),
        true,
      ),
    );
    connection.languages.inlayHint.on((at) =>
      this.onView(at, (view) =>
        inlayHints(offsetOf(view.file, at.range.start), offsetOf(view.file, at.range.end), view).map(
          ({ span, label }) => ({ position: rangeOf(span).end, label, paddingLeft: true }),
        ),
      ),
    );
    connection.onCompletion((at) =>
      this.onView(at, (view) => {
        const before =
          this.documents
            .get(at.textDocument.uri)
            ?.getText({ start: { ...at.position, character: 0 }, end: at.position }) ?? "";
        return completions(before, offsetOf(view.file, at.position), view).map(({ name, text, start, detail }) => ({
          label: name,
          kind: 6 as const,
          detail,
          textEdit: { range: { start: positionOf(view.file, start), end: at.position }, newText: text },
        }));
      }),
    );
    connection.onCodeAction((at) =>
      this.onView(at, (view) => {
        const canCreate = this.client.workspace?.workspaceEdit?.resourceOperations?.includes("create") === true;
        const isThere = ({ absolutePath, line, endLine }: PlacedFinding): boolean =>
          absolutePath === view.file.path &&
          (line ?? 1) - 1 <= at.range.end.line &&
          at.range.start.line < (endLine ?? 1);
        return this.currentFindings()
          .filter(isThere)
          .flatMap((finding) =>
            actionsFor(finding, view)
              .filter(({ creates }) => canCreate || !creates)
              .map(({ title, edits, creates, isPreferred = false }) => ({
                title,
                kind: "quickfix",
                isPreferred,
                diagnostics: [diagnosticOf(finding, view.style)],
                edit: uris.edit(edits, creates),
              })),
          );
      }),
    );
    connection.onRequest("composenv/envSets", (at: At) =>
      this.onView(at, ({ owners }) => ({
        names: owners.flatMap(({ run: { name: envSet } }) => envSet ?? []),
        shown: owners[0]?.run.name ?? null,
      })),
    );
    connection.onRequest("composenv/resolved", (at: At) => this.onView(at, resolvedText));
  }

  /** No input ends the server. Only a refusal is told to the user, and no other error's text, which may quote a file. */
  private guarded<Result>(call: () => Result, tellsRefusals = false): Result | null {
    try {
      return call();
    } catch (error) {
      if (error instanceof UsageError && tellsRefusals) throw new ResponseError(REQUEST_FAILED, visible(error.message));
      if (!(error instanceof UsageError)) this.connection.console.error(`internal error: ${(error as Error).name}`);
      return null;
    }
  }

  private onView<Result>({ textDocument }: At, answer: (view: View) => Result, tellsRefusals = false): Result | null {
    return this.guarded(() => {
      this.lookAtDisk();
      const path = pathOfUri(textDocument.uri);
      const view = path === undefined ? undefined : this.session.view(path);
      return view ? answer(view) : null;
    }, tellsRefusals);
  }

  private onName<Result>(
    at: At & { position: Position },
    answer: (name: Name, view: View) => Result,
    tellsRefusals = false,
  ): Result | null {
    return this.onView(
      at,
      (view) => {
        const name = nameAt(offsetOf(view.file, at.position), view);
        return name ? answer(name, view) : null;
      },
      tellsRefusals,
    );
  }

  private configure(settings: EditorSettings): void {
    this.session.settings = { ...this.session.settings, ...settings };
    this.session.forgetProjects();
    this.changed();
  }

  private setText(uri: string, text: string | undefined): void {
    const path = pathOfUri(uri);
    if (path === undefined) return;
    this.uris.remember(uri, path);
    this.files.setText(path, text);
    this.changed();
  }

  private lookAtDisk(): void {
    if (!this.files.hasChanged()) return;
    this.session.forgetProjects();
    this.changed();
  }

  private changed(): void {
    this.session.forgetValues();
    this.findings = undefined;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.guarded(() => this.publish()), SETTLE_MS);
  }

  private openPaths(): string[] {
    return this.documents.keys().flatMap((uri) => pathOfUri(uri) ?? []);
  }

  private currentFindings(): PlacedFinding[] {
    this.findings ??= findingsFor(this.openPaths(), this.session);
    return this.findings;
  }

  private publish(): void {
    const { connection, session, uris } = this;
    // The edit may have changed which files a project reads.
    session.forgetProjects();
    const byUri = groupBy(this.currentFindings(), ({ absolutePath }) => uris.of(absolutePath));
    for (const uri of new Set([...this.published, ...byUri.keys(), ...this.documents.keys()])) {
      const diagnostics = (byUri.get(uri) ?? []).map((finding) => diagnosticOf(finding, session.style));
      void connection.sendDiagnostics({ uri, diagnostics });
    }
    this.published = new Set(byUri.keys());
    if (this.client.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(() => undefined);
    // Each open file's projects are found now, so that the next answer need not search for them.
    for (const path of this.openPaths()) this.guarded(() => session.ownersOf(path));
    if (Object(this.client.experimental).composenv) void connection.sendNotification("composenv/changed");
  }
}
