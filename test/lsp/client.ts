// Drives the built server over stdio, as an editor does.
import { spawn } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { onTestFinished, vi } from "vitest";
import { createProtocolConnection } from "vscode-languageserver/node";
import { commandLine } from "../built";
import { onDisk } from "../harness";

/** A server that has not been told anything yet. */
export function start(env = {}) {
  const server = spawn(...commandLine("lsp", "--stdio"), { env });
  onTestFinished(() => void server.kill());
  const connection = createProtocolConnection(server.stdout, server.stdin);
  connection.listen();
  return { server, connection };
}

const CAN_CREATE = { workspace: { workspaceEdit: { resourceOperations: ["create"] } } };

/** `links` are symbolic ones, by their paths. */
export async function editor(
  files,
  initializationOptions = {},
  { env = {}, capabilities = CAN_CREATE, links = {} } = {},
) {
  const root = onDisk(files);
  for (const [path, target] of Object.entries<string>(links)) symlinkSync(target, join(root, path));
  const { server, connection } = start(env);
  const traffic: string[] = [];
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => traffic.push(String(chunk)));
  const diagnostics = new Map();
  const nameOf = (uri) => relative(root, fileURLToPath(uri));
  connection.onNotification("textDocument/publishDiagnostics", (sent) =>
    diagnostics.set(nameOf(sent.uri), sent.diagnostics),
  );
  const rootUri = pathToFileURL(root).href;
  await connection.sendRequest("initialize", { processId: null, rootUri, capabilities, initializationOptions });

  const texts = new Map();
  const document = (name) => ({ uri: pathToFileURL(join(root, name)).href });
  const textOf = (name) => texts.get(name) ?? files[name] ?? "";
  /** The position right after the first `marker`. */
  const after = (name, marker) => {
    const lines = textOf(name)
      .slice(0, textOf(name).indexOf(marker) + marker.length)
      .split("\n");
    return { line: lines.length - 1, character: lines.at(-1).length };
  };
  let version = 0;
  return {
    root,
    traffic,
    connection,
    nameOf,
    /** Opens a file, or replaces its text without saving it. */
    async type(name, text = readFileSync(join(root, name), "utf8")) {
      const textDocument = { ...document(name), version: ++version };
      const isOpen = texts.has(name);
      texts.set(name, text);
      if (isOpen)
        await connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
      else
        await connection.sendNotification("textDocument/didOpen", {
          textDocument: { ...textDocument, languageId: "plaintext", text },
        });
    },
    ask(method, name, marker = "", more = {}) {
      const position = after(name, marker);
      const range = marker ? { start: position, end: position } : { start: position, end: { line: 999, character: 0 } };
      const params = { textDocument: document(name), position, range, context: { diagnostics: [] }, ...more };
      return connection.sendRequest(method.includes("/") ? method : `textDocument/${method}`, params);
    },
    /** Chooses an env set for the projects of a file. */
    choose: (envSet, name) =>
      connection.sendRequest("workspace/executeCommand", {
        command: "composenv.useEnvSet",
        arguments: [envSet, document(name).uri],
      }),
    /** Waits until the diagnostics of a file pass an assertion. */
    diagnosed: (name, assert) => vi.waitFor(() => assert(diagnostics.get(name)), { timeout: 20_000 }),
    /** The texts that a workspace edit leads to. */
    applied({ changes, documentChanges = [] }) {
      const all = changes
        ? Object.entries(changes)
        : documentChanges.filter(({ edits }) => edits).map((one) => [one.textDocument.uri, one.edits]);
      const apply = (text, { range: { start, end }, newText }) => {
        const offset = ({ line, character }) =>
          text
            .split("\n")
            .slice(0, line)
            .reduce((sum, { length }) => sum + length + 1, character);
        return text.slice(0, offset(start)) + newText + text.slice(offset(end));
      };
      const lastFirst = ({ range: { start: a } }, { range: { start: b } }) =>
        b.line - a.line || b.character - a.character;
      return Object.fromEntries(
        all.map(([uri, edits]) => [nameOf(uri), edits.toSorted(lastFirst).reduce(apply, textOf(nameOf(uri)))]),
      );
    },
  };
}
