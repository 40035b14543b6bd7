// Edits a Compose file through the language server, and asks for a hover after each edit.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node";
import { ENV, median, ratio, time } from "./measure.mjs";

const EDITS = 1000;

/** The time from each edit to its hover, and the server's resident memory after each hundred. */
async function editAndHover([program, ...args], folder) {
  const server = spawn(program, [...args, "lsp", "--stdio"], { env: ENV });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  const path = join(folder, "compose.yaml");
  const [uri, text] = [pathToFileURL(path).href, readFileSync(path, "utf8")];
  const above = text.slice(0, text.indexOf("${") + 3).split("\n");
  const position = { line: above.length - 1, character: above.at(-1).length };
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "yaml", version: 0, text },
  });
  const [times, megabytes] = [[], []];
  for (let version = 1; version <= EDITS; version++) {
    // A pause lets the server make its findings, as it does when a person stops typing.
    if (version % 10 === 1) await sleep(200);
    const start = performance.now();
    const contentChanges = [{ text: `${text}# edit ${version}\n` }];
    await connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    if (!(await connection.sendRequest("textDocument/hover", { textDocument: { uri }, position })))
      throw new Error("the hover is empty");
    times.push(performance.now() - start);
    if (version % 100 === 0)
      megabytes.push(Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1]) / 1024);
  }
  server.kill();
  return { times, megabytes };
}

export async function editorFigures(program, { medium }) {
  const cold = median(Array.from({ length: 7 }, () => time([...program, "check"], medium).ms));
  const { times, megabytes } = await editAndHover(program, medium);
  return {
    "In the editor, a hover right after an edit of the 50 services ÷ a cold `check`": ratio(median(times) / cold),
    "The same over the first 20 edits": ratio(median(times.slice(0, 20)) / cold),
    "The language server's memory after 1,000 edits ÷ that after 200": ratio(megabytes.at(-1) / megabytes[1]),
  };
}
