import { setTimeout as sleep } from "node:timers/promises";
import {
  type ClientCapabilities,
  type Connection,
  DidChangeConfigurationNotification,
  ErrorCodes,
  type ExecuteCommandParams,
  type InitializeParams,
  type InitializeResult,
  type Location,
  LSPErrorCodes,
  ResponseError,
  TextDocuments,
  type WorkspaceFolder,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { version } from "../../package.json";
import { thisMachine } from "../node/io";
import { visible } from "../report/style";
import { UsageError } from "../source/diagnostics/usage-error";
import { groupBy } from "../source/groups";
import { Configuration, hasSettings, SECTION } from "./configuration";
import { type EditorFiles, realPathOf } from "./files";
import { findingsFor, type PlacedFinding } from "./findings";
import { diagnosticOf } from "./protocol";
import { type Context, capabilitiesFor, REQUESTS, type Request, SHOW_PLACE, USE_ENV_SET } from "./requests";
import { Session } from "./session";
import { Uris } from "./uris";
import { WarmUp } from "./warm-up";

/** How long after the last keystroke the findings are made, and how often the disk is looked at. */
const SETTLE_MS = 120;
const POLL_MS = 1000;
/** How long an answer waits for a client to tell its configuration. */
const CONFIGURATION_MS = 2000;

/** The shell around the language service: it keeps the documents and the settings, and publishes the findings. */
export class Server implements Context {
  readonly documents = new TextDocuments(TextDocument);
  readonly session: Session;
  readonly uris = new Uris(thisMachine().platform, realPathOf);
  private readonly warmUp: WarmUp;
  client: ClientCapabilities = {};
  private configuration = new Configuration(undefined);
  private configuring: Promise<unknown> | undefined;
  /** Undefined after a change, until they are made again. */
  private known: PlacedFinding[] | undefined;
  private published = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly files: EditorFiles,
  ) {
    this.session = new Session({ ...thisMachine(), fileSystem: files.fileSystem });
    this.warmUp = new WarmUp(this.session);
  }

  listen(): void {
    const { connection, documents } = this;
    const poll = setInterval(() => this.lookAtDisk(), POLL_MS).unref();
    connection.onInitialize((params) => this.initialize(params));
    connection.onInitialized(() => this.followClient());
    connection.onShutdown(() => {
      clearInterval(poll);
      clearTimeout(this.timer);
    });
    connection.onDidChangeConfiguration((params) =>
      this.client.workspace?.configuration && !hasSettings(params?.settings)
        ? this.askForConfiguration()
        : this.configure(params?.settings),
    );
    connection.onDidChangeWatchedFiles(() => this.lookAtDisk());
    connection.onExecuteCommand((params) => this.execute(params));
    for (const [method, request] of Object.entries(REQUESTS))
      connection.onRequest(method, async (params) => {
        await this.configuring;
        return this.answer(request, params);
      });
    documents.onDidOpen(({ document }) => {
      this.changed();
      const path = this.uris.pathOf(document.uri);
      if (path) this.warmUp.on(path);
    });
    documents.onDidChangeContent(({ document }) => this.setText(document.uri, document.getText()));
    documents.onDidClose(({ document }) => this.setText(document.uri, undefined));
    documents.listen(connection);
    connection.listen();
  }

  findings(): PlacedFinding[] {
    this.known ??= findingsFor(this.uris.openPaths(), this.session);
    return this.known;
  }

  private initialize(params: InitializeParams): InitializeResult {
    const { capabilities = {}, initializationOptions: options, workspaceFolders, rootUri } = params;
    const { session } = this;
    this.client = capabilities;
    this.configuration = new Configuration(options);
    session.settings = this.configuration.settings;
    session.folders = this.pathsOf(workspaceFolders ?? [{ uri: rootUri ?? "" }]);
    for (const [folder, envSet] of Object.entries(Object(options?.chosenEnvSets)))
      session.choices.set(folder, typeof envSet === "string" ? envSet : null);
    return { capabilities: capabilitiesFor(capabilities), serverInfo: { name: "composenv", version } };
  }

  private pathsOf(folders: readonly Pick<WorkspaceFolder, "uri">[]): string[] {
    return folders.flatMap(({ uri }) => this.uris.pathOf(uri) ?? []);
  }

  /** Asks for the configuration and the workspace folders, and to be told when they change. */
  private followClient(): void {
    const { connection, session } = this;
    const { configuration, didChangeConfiguration, workspaceFolders } = this.client.workspace ?? {};
    if (configuration) this.askForConfiguration();
    if (configuration && didChangeConfiguration?.dynamicRegistration)
      connection.client.register(DidChangeConfigurationNotification.type, {}).catch(() => undefined);
    if (!workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const gone = this.pathsOf(removed);
      session.folders = [...session.folders.filter((folder) => !gone.includes(folder)), ...this.pathsOf(added)];
      this.startOver();
    });
  }

  private askForConfiguration(): void {
    const answered = this.connection.workspace
      .getConfiguration(SECTION)
      .catch(() => undefined)
      .then((section) => this.configure({ [SECTION]: section }));
    this.configuring = Promise.race([answered, sleep(CONFIGURATION_MS, undefined, { ref: false })]);
  }

  private configure(value: unknown): void {
    this.configuration.replace(value);
    this.useSettings();
  }

  private useSettings(): void {
    const { settings } = this.configuration;
    if (JSON.stringify(settings) === JSON.stringify(this.session.settings)) return;
    this.session.settings = settings;
    this.startOver();
  }

  private execute({ command, arguments: [first, second] = [] }: ExecuteCommandParams): unknown {
    if (command === USE_ENV_SET) return this.useEnvSet(typeof first === "string" ? first : undefined, second);
    if (command === SHOW_PLACE && first?.uri && first.range?.start) return this.showPlace(first);
    throw new ResponseError(ErrorCodes.InvalidParams, "There is no such command, or it lacks its argument.");
  }

  /** With the URI of a file, the choice is for the projects of that file alone. It gives the choices, for a client to keep. */
  private useEnvSet(envSet: string | undefined, uri: unknown): Record<string, string | null> {
    const { session, configuration } = this;
    const path = typeof uri === "string" ? this.uris.pathOf(uri) : undefined;
    if (path) this.guarded(() => session.choose(path, envSet ?? null));
    else if (!uri) {
      configuration.useEnvSet(envSet);
      session.choices.clear();
      this.useSettings();
    }
    this.changed();
    return Object.fromEntries(session.choices);
  }

  private async showPlace({ uri, range }: Location): Promise<null> {
    const { connection } = this;
    const place = `${visible(this.uris.pathOf(uri) ?? uri)}:${range.start.line + 1}`;
    if (this.client.window?.showDocument?.support)
      await connection.window.showDocument({ uri, selection: range, takeFocus: true });
    else await connection.sendNotification("window/showMessage", { type: 3, message: `Type its value at ${place}.` });
    return null;
  }

  private answer({ answer, tellsRefusals }: Request, params: unknown): unknown {
    const uri: unknown = Object(params).textDocument?.uri;
    if (typeof uri !== "string") throw new ResponseError(ErrorCodes.InvalidParams, "textDocument.uri is missing.");
    const path = this.uris.pathOf(uri);
    if (path === undefined) return null;
    this.lookAtDisk();
    this.warmUp.putOff();
    return this.guarded(() => answer(params as never, path, this), tellsRefusals) ?? null;
  }

  /** No input ends the server. Only a refusal is told to the user, and no other error's text, which may quote a file. */
  private guarded<Result>(call: () => Result, tellsRefusals = false): Result | null {
    try {
      return call();
    } catch (error) {
      if (error instanceof UsageError && tellsRefusals)
        throw new ResponseError(LSPErrorCodes.RequestFailed, visible(error.message));
      if (!(error instanceof UsageError)) this.connection.console.error(`internal error: ${(error as Error).name}`);
      return null;
    }
  }

  private setText(uri: string, text: string | undefined): void {
    const path = this.uris.pathOf(uri);
    if (path === undefined) return;
    this.uris.setOpen(path, text === undefined ? undefined : uri);
    this.files.setText(path, text);
    // An env file may have any name, so a client sends every file. Typing in the others costs nothing.
    if (this.files.wasRead(path)) this.changed();
  }

  private lookAtDisk(): void {
    if (this.files.hasChanged()) this.startOver();
  }

  private startOver(): void {
    this.session.forgetRuns();
    this.changed();
  }

  private changed(): void {
    this.session.forgetValues();
    this.known = undefined;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.guarded(() => this.publish()), SETTLE_MS);
  }

  private publish(): void {
    const { connection, session, uris } = this;
    // The edit may have changed which files a project reads.
    session.forgetRuns();
    const byUri = groupBy(this.findings(), ({ absolutePath }) => uris.of(absolutePath));
    const open = uris.openPaths();
    for (const uri of new Set([...this.published, ...byUri.keys(), ...open.map((path) => uris.of(path))])) {
      const diagnostics = (byUri.get(uri) ?? []).map((finding) => diagnosticOf(finding, session.style));
      void connection.sendDiagnostics({ uri, diagnostics });
    }
    this.published = new Set(byUri.keys());
    if (this.client.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(() => undefined);
    // Each open file's runs are found now, so that the next answer need not search for them.
    for (const path of open) if (this.files.wasRead(path)) this.guarded(() => session.ownersOf(path));
    if (Object(this.client.experimental).composenv) void connection.sendNotification("composenv/changed");
  }
}
