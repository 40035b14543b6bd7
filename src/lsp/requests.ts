// The requests about a file, each turned into a call and its result into the shapes of the protocol.

import type * as Lsp from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { orElse } from "../node/disk";
import { actionsFor } from "./actions";
import { completions } from "./completion";
import type { PlacedFinding } from "./findings";
import { inlayHints } from "./hints";
import { hoverText } from "./hover";
import { diagnosticOf, offsetOf, positionOf, rangeOf, wantsQuickFixes } from "./protocol";
import { prepareRename, rename } from "./rename/rename";
import { resolvedText } from "./resolved";
import { labelOf, projectNameOf, type Session, type View } from "./session";
import { definitionOf, distinctSpans, type Name, nameAt, usesOf } from "./symbols";
import type { Uris } from "./uris";

export const USE_ENV_SET = "composenv.useEnvSet";
export const SHOW_PLACE = "composenv.showPlace";

export const capabilitiesFor = (client: Lsp.ClientCapabilities): Lsp.ServerCapabilities => ({
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: 2, save: true },
  hoverProvider: true,
  inlayHintProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  // The protocol allows these options only for a client that knows them.
  renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
  codeActionProvider: client.textDocument?.codeAction?.codeActionLiteralSupport
    ? { codeActionKinds: ["quickfix"] }
    : true,
  completionProvider: { triggerCharacters: ["$", "{"] },
  executeCommandProvider: { commands: [USE_ENV_SET, SHOW_PLACE] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
});

/** What a request may ask of the server. */
export interface Context {
  readonly client: Lsp.ClientCapabilities;
  readonly documents: Lsp.TextDocuments<TextDocument>;
  readonly session: Session;
  readonly uris: Uris;
  findings(): readonly PlacedFinding[];
}

export interface Request {
  answer(params: never, path: string, context: Context): unknown;
  /** Whether the user is told why there is no answer. */
  readonly tellsRefusals?: boolean;
}

const onView = <Params>(answer: (view: View, params: Params, context: Context) => unknown): Request => ({
  answer(params, path, context) {
    const view = context.session.view(path);
    return view && answer(view, params, context);
  },
});

const onName = <Params extends Lsp.TextDocumentPositionParams>(
  answer: (name: Name, view: View, params: Params, context: Context) => unknown,
): Request =>
  onView<Params>((view, params, context) => {
    const name = nameAt(offsetOf(view.file, params.position), view);
    return name && answer(name, view, params, context);
  });

function hover(name: Name, view: View, _: Lsp.HoverParams, { client }: Context): Lsp.Hover {
  const isMarkdown = client.textDocument?.hover?.contentFormat?.includes("markdown") ?? true;
  return {
    contents: { kind: isMarkdown ? "markdown" : "plaintext", value: hoverText(name, view, isMarkdown) },
    range: rangeOf(name.span),
  };
}

function hints(view: View, { range }: Lsp.InlayHintParams): Lsp.InlayHint[] {
  const { file } = view;
  return inlayHints(offsetOf(file, range.start), offsetOf(file, range.end), view).map(({ offset, label }) => ({
    position: positionOf(file, offset),
    label,
    paddingLeft: true,
  }));
}

function complete(view: View, params: Lsp.CompletionParams, { documents }: Context): Lsp.CompletionItem[] {
  const { textDocument, position } = params;
  const before = documents.get(textDocument.uri)?.getText({ start: { ...position, character: 0 }, end: position });
  return completions(before ?? "", offsetOf(view.file, position), view).map(({ name, text, start, detail }) => ({
    label: name,
    kind: 6,
    detail,
    textEdit: { range: { start: positionOf(view.file, start), end: position }, newText: text },
  }));
}

function quickFixes({ range, context: asked }: Lsp.CodeActionParams, path: string, context: Context): Lsp.CodeAction[] {
  const { client, session, uris } = context;
  const canCreate = client.workspace?.workspaceEdit?.resourceOperations?.includes("create") === true;
  const isThere = ({ absolutePath, line, endLine }: PlacedFinding): boolean =>
    uris.of(absolutePath) === uris.of(path) && (line ?? 1) - 1 <= range.end.line && range.start.line < (endLine ?? 1);
  const there = wantsQuickFixes(asked) ? context.findings().filter(isThere) : [];
  const view = there.length > 0 ? orElse(undefined, () => session.view(path)) : undefined;
  return actionsFor(there, view)
    .filter(({ creates }) => canCreate || !creates)
    .map(({ title, edits, creates, isPreferred = false, cursor, findings }) => ({
      title,
      kind: "quickfix",
      isPreferred,
      diagnostics: findings.map((finding) => diagnosticOf(finding, session.style)),
      edit: uris.edit(edits, creates),
      ...(cursor && { command: { title: "Type its value", command: SHOW_PLACE, arguments: [uris.location(cursor)] } }),
    }));
}

/** `shown` is null unless one env set alone is shown. */
const envSets = ({ owners, shown }: View): { names: string[]; shown: string | null } => ({
  names: [...new Set(owners.flatMap(({ run }) => run.name ?? []))],
  shown: shown.length === 1 ? (shown[0].run.name ?? null) : null,
});

/** The runs that read a file. The first is that of the resolved file. */
const runs = ({ owners, shown }: View): unknown =>
  owners.map((owner) => ({
    project: projectNameOf(owner),
    envSet: owner.run.name ?? null,
    label: labelOf(owner),
    isShown: shown.includes(owner),
  }));

export const REQUESTS: Readonly<Record<string, Request>> = {
  "textDocument/hover": onName(hover),
  "textDocument/inlayHint": onView(hints),
  "textDocument/completion": onView(complete),
  "textDocument/codeAction": { answer: quickFixes },
  "textDocument/definition": onName((name, view, _, { uris }) =>
    distinctSpans([definitionOf(name, view)]).map((span) => uris.location(span)),
  ),
  "textDocument/references": onName<Lsp.ReferenceParams>((name, view, { context }, { uris }) =>
    usesOf(name, view, context?.includeDeclaration).map((span) => uris.location(span)),
  ),
  "textDocument/prepareRename": {
    ...onName((name, view) => prepareRename(name, view) && rangeOf(name.span)),
    tellsRefusals: true,
  },
  "textDocument/rename": {
    ...onName<Lsp.RenameParams>((name, view, { newName = "" }, { uris }) => uris.edit(rename(name, newName, view))),
    tellsRefusals: true,
  },
  "composenv/envSets": onView(envSets),
  "composenv/runs": onView(runs),
  "composenv/resolved": onView(resolvedText),
};
