import { createConnection, type MessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { EditorFiles } from "./files";
import { lifecycle } from "./lifecycle";
import { Server } from "./server";

/** Starts the language server, on standard input and output. */
export function serve(files = new EditorFiles()): void {
  const writer = new StreamMessageWriter(process.stdout);
  // Given the stream itself, the library ends the process when that closes. Its types allow no stream beside a writer.
  const input = process.stdin as unknown as MessageReader;
  new Server(createConnection(input, writer, { messageStrategy: lifecycle(writer) }), files).listen();
}
