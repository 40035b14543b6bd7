import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient, type StaticFeature, TransportKind } from "vscode-languageclient/node";
import { CHOICES, EnvSetPicker } from "./env-set-picker";
import { ServedFiles } from "./files";
import { ResolvedView, SCHEME, sourceOf } from "./resolved-view";

/** Asks the server to say when its answers have changed. */
const CHANGE_NOTICES: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { ...Object(capabilities.experimental), composenv: true };
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};

export async function activate({ subscriptions, workspaceState, extensionPath }: ExtensionContext): Promise<void> {
  // It runs on the editor's own Node, and not in the workspace, so nothing of the project's is loaded.
  const server = {
    module: `${extensionPath}/dist/server.js`,
    transport: TransportKind.stdio,
    options: { cwd: extensionPath },
  };
  const client = new LanguageClient("composenv", "composenv", server, {
    initializationOptions: () => ({ [CHOICES]: workspaceState.get(CHOICES) }),
  });
  const [picker, view, files] = [
    new EnvSetPicker(client, workspaceState),
    new ResolvedView(client),
    new ServedFiles(client),
  ];
  client.registerFeatures([CHANGE_NOTICES, files]);
  await client.start();
  const refresh = (): void => {
    view.refresh();
    void picker.refresh();
    for (const { document } of window.visibleTextEditors) void files.adopt(document);
  };
  subscriptions.push(
    client,
    picker.item,
    workspace.registerTextDocumentContentProvider(SCHEME, view),
    commands.registerCommand("composenv.selectEnvSet", () => picker.pick()),
    commands.registerCommand(
      "composenv.openResolved",
      () => window.activeTextEditor && view.open(sourceOf(window.activeTextEditor.document.uri)),
    ),
    window.onDidChangeActiveTextEditor(refresh),
    client.onNotification("composenv/changed", refresh),
  );
  refresh();
}
