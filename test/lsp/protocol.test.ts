import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { Uris } from "../../src/lsp/uris";
import { web } from "../commands/check/run";
import { editor, start } from "./client";

const FILES = {
  "compose.yaml": web("image: a:$TAG", "environment: {DB_PASSWORD: $PHRASE}"),
  ".env": "PHRASE=zqxjkvw\n",
};
const INITIALIZE = { processId: null, rootUri: null, capabilities: {} };
const AT = { textDocument: { uri: "untitled:1" }, position: { line: 0, character: 0 } };

const showsSecret = async (client) => (await client.ask("composenv/resolved", "compose.yaml")).includes("zqxjkvw");
const configure = (client, settings) =>
  client.connection.sendNotification("workspace/didChangeConfiguration", { settings });

test("only requests between initialize and shutdown are answered", async () => {
  const { server, connection } = start();
  const codeOf = (method, ...params) => connection.sendRequest(method, ...params).catch(({ code }) => code);
  expect(await codeOf("textDocument/hover", AT)).toBe(-32002);
  expect(await codeOf("shutdown")).toBe(-32002);
  await connection.sendRequest("initialize", INITIALIZE);
  expect(await codeOf("initialize", INITIALIZE)).toBe(-32600);
  expect(await codeOf("textDocument/hover", AT)).toBe(null);
  expect(await codeOf("textDocument/hover", {})).toBe(-32602);
  expect(await codeOf("workspace/executeCommand", { command: "other" })).toBe(-32602);
  expect(await codeOf("other")).toBe(-32601);
  expect(await codeOf("shutdown")).toBe(null);
  expect(await codeOf("textDocument/hover", AT)).toBe(-32600);
  await connection.sendNotification("exit");
  expect(await once(server, "exit")).toEqual([0, null]);
});

test("an exit without shutdown, or the end of the input, ends it with 1", async () => {
  for (const end of [({ connection }) => connection.sendNotification("exit"), ({ server }) => server.stdin.end()]) {
    const started = start();
    end(started);
    expect(await once(started.server, "exit")).toEqual([1, null]);
  }
});

describe("the configuration", () => {
  test("is asked for, at the start and after each change", async () => {
    const capabilities = { workspace: { configuration: true, didChangeConfiguration: { dynamicRegistration: true } } };
    const client = await editor(FILES, {}, { capabilities });
    const sections = [{ showSecrets: true }, null];
    client.connection.onRequest("workspace/configuration", ({ items }) =>
      items.map(({ section }) => section === "composenv" && sections.shift()),
    );
    await client.connection.sendNotification("initialized", {});
    expect(await showsSecret(client)).toBe(true);
    expect(client.traffic.join("")).toMatch(/client\/registerCapability.*workspace\/didChangeConfiguration/);
    await configure(client, null);
    expect(await showsSecret(client)).toBe(false);
  });

  test.each([
    [{}, [{ composenv: { showSecrets: true } }], true],
    [{}, [{ composenv: { showSecrets: true } }, { composenv: {} }], false],
    [{ showSecrets: true }, [{ showSecrets: true }, {}], false],
    [{ showSecrets: true }, [{ composenv: { shell: false } }], false],
    [{ showSecrets: true }, [{ yaml: {} }], true],
  ])("after the options %j and the changes %j shows secrets: %s", async (options, changes, isShown) => {
    const client = await editor(FILES, options);
    for (const settings of changes) await configure(client, settings);
    expect(await showsSecret(client)).toBe(isShown);
  });
});

test("code actions are of the kinds that are asked for", async () => {
  const client = await editor(FILES);
  await client.type("compose.yaml");
  const count = async (...only) =>
    (await client.ask("codeAction", "compose.yaml", "$T", { context: { diagnostics: [], only } })).length;
  expect([await count("source.fixAll"), await count("quickfix.other"), await count("refactor", "quickfix")]).toEqual([
    0, 0, 2,
  ]);
});

test("every spelling of a Windows drive is one file, and the client gets its own back", () => {
  const uris = new Uris("windows", (path) => path);
  const spellings = ["file:///c%3A/My%20App/.env", "file:///c:/My%20App/.env", "file:///C:/My%20App/.env"];
  expect(new Set(spellings.map((uri) => uris.pathOf(uri)))).toEqual(new Set(["C:\\My App\\.env"]));
  uris.setOpen("C:\\My App\\.env", spellings[0]);
  expect(uris.of("c:\\my app\\.env")).toBe(spellings[0]);
  expect(uris.of("C:\\My App\\compose.yaml")).toBe("file:///C:/My%20App/compose.yaml");
  expect(uris.pathOf("file://host/share/.env")).toBe("\\\\host\\share\\.env");
});
