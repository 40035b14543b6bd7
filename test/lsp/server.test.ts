import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { web } from "../commands/check/run";
import { editor } from "./client";

const COMPOSE = web("image: app:${TAG}", "hostname: 🐳${HOST:-local}", "environment:", "  DB_PASSWORD: ${PHRASE}");
const PROJECT = {
  "compose.yaml": COMPOSE,
  ".env": "TAG=0\nTAG=1\nPHRASE=zqxjkvw\n",
  ".env.example": "TAG=\n# TAG=2\nPHRASE=\nZONE=\n",
};
const SETS = {
  ".composenv.yaml": "version: 1\nenv_sets:\n  dev: {}\n  prod: {env_files: [.env.prod]}\n",
  ".env.prod": "TAG=9\n",
};
const codes = (diagnostics) => diagnostics?.filter(({ severity }) => severity === 1).map(({ code }) => code);
const hover = async (client, name, marker) => (await client.ask("hover", name, marker))?.contents.value;

describe("diagnostics", () => {
  test("follow unsaved text in every open file", async () => {
    const client = await editor(PROJECT);
    await client.type("compose.yaml", `${COMPOSE}    user: 🐳\${WHO}\n`);
    await client.diagnosed("compose.yaml", (all) =>
      expect(all).toContainEqual(
        expect.objectContaining({
          code: "unset-variable",
          range: { start: { line: 6, character: 12 }, end: { line: 6, character: 18 } },
        }),
      ),
    );
    await client.type(".env", `${PROJECT[".env"]}WHO=me\n`);
    await client.diagnosed("compose.yaml", (all) => expect(codes(all)).toEqual([]));
  });

  test("follow the disk, though the client watches nothing", async () => {
    const client = await editor(PROJECT);
    await client.type("compose.yaml");
    await client.diagnosed("compose.yaml", (all) => expect(codes(all)).toEqual([]));
    writeFileSync(join(client.root, ".env"), "PHRASE=a\n");
    await client.diagnosed("compose.yaml", (all) => expect(codes(all)).toEqual(["unset-variable"]));
  });

  test("obey the settings, the comments and the baseline", async () => {
    const client = await editor({
      "compose.yaml": web("image: a", "user: $A # composenv-ignore", "hostname: $B$C$D"),
      ".composenv.yaml": "version: 1\nignore: [B]\n",
      ".composenv-baseline.json":
        '{"version": 1, "findings": [{"project": ".", "file": "compose.yaml", "rule": "unset-variable", "variable": "C"}]}',
    });
    await client.type("compose.yaml");
    await client.diagnosed("compose.yaml", (all) => expect(all.map(({ message }) => message[0])).toEqual(["D"]));
  });

  test("leave out the editor's environment unless it is asked for", async () => {
    for (const shell of [false, true]) {
      const client = await editor({ "compose.yaml": web("image: a:$TAG") }, { shell }, { env: { TAG: "1" } });
      await client.type("compose.yaml");
      await client.diagnosed("compose.yaml", (all) => expect(codes(all)).toEqual(shell ? [] : ["unset-variable"]));
    }
  });
});

describe("hover", () => {
  test("gives the value, its line, what it overrode, and each env set", async () => {
    const client = await editor({ ...PROJECT, ...SETS });
    await client.type("compose.yaml");
    expect(await hover(client, "compose.yaml", "${TA")).toBe(
      "`TAG` = `1` from `.env:2`, in `dev`\n\nOverrides:\n- `0` from `.env:1`\n\nIn each env set:\n- `dev`: `1` from `.env:2`\n- `prod`: `9` from `.env.prod:1`",
    );
    await client.connection.sendRequest("workspace/executeCommand", {
      command: "composenv.useEnvSet",
      arguments: ["prod"],
    });
    expect(await hover(client, "compose.yaml", "${TA")).toMatch(/^`TAG` = `9`/);
    expect(await client.ask("composenv/envSets", "compose.yaml")).toEqual({ names: ["prod", "dev"], shown: "prod" });
  });

  test("on a key tells where it is used, and elsewhere says nothing", async () => {
    const client = await editor({ ...PROJECT, "other.yaml": "a: ${TAG}\n" });
    expect(await hover(client, ".env", "TAG=0\nT")).toContain("`services.web.image` at `compose.yaml:3`");
    expect(await hover(client, "compose.yaml", "ima")).toBeUndefined();
    expect(await hover(client, "other.yaml", "${T")).toBeUndefined();
  });

  test("works in a Dockerfile", async () => {
    const client = await editor({
      "compose.yaml": web("build: {args: {V: '${TAG}'}}"),
      ".env": "TAG=7\n",
      Dockerfile: "FROM a\nARG V=1\nENV W=$V\n",
    });
    expect(await hover(client, "Dockerfile", "$V")).toMatch(/^`V` = `7`/);
  });

  test("keeps users' text as text", async () => {
    const client = await editor({ "compose.yaml": web("image: a", "user: $A"), ".env": "A='` [x](y) `'\n" });
    expect(await hover(client, "compose.yaml", "$A")).toContain("`` ` [x](y) ` ``");
  });

  test.each(['    user: "open\n', "    ports: [1\n", "  \t- :\n", "    user: ${\n"])(
    "answers for the lines beside %j",
    async (broken) => {
      const client = await editor(PROJECT);
      await client.type("compose.yaml", COMPOSE + broken);
      expect(await hover(client, "compose.yaml", "${TA")).toContain("`1`");
    },
  );
});

test("inlay hints give the value after each reference", async () => {
  const hints = await (await editor(PROJECT)).ask("inlayHint", "compose.yaml");
  expect(hints.map(({ position, label }) => [position.line, position.character, label])).toEqual([
    [2, 21, "= 1"],
    [3, 30, "= local"],
    [5, 28, "= ********"],
  ]);
});

test("an env file of any name has hints", async () => {
  const client = await editor({
    "compose.yaml": web("image: a:${TAG}", "env_file: app.conf"),
    ".composenv.yaml": "version: 1\nenv_sets:\n  live: {env_files: [config/live]}\n",
    "config/live": "V=1\nTAG=v${V}\n",
    "app.conf": "RELEASE=${TAG}\n",
  });
  expect(await client.ask("inlayHint", "config/live")).toMatchObject([{ label: "= 1" }]);
  expect(await client.ask("inlayHint", "app.conf")).toMatchObject([{ label: "= v1" }]);
});

test("a hint in a Dockerfile stands after the assignment, and has the value of each build", async () => {
  const client = await editor({
    "compose.yaml": `${web("build: {args: {V: '${TAG}'}}")}  job:\n    build: {args: {V: '8'}}\n`,
    ".env": "TAG=7\n",
    Dockerfile: 'FROM a\nARG V=1\nARG D=/opt\nENV A="$D/bin" B=2\nWORKDIR $D/x\n',
  });
  const hints = await client.ask("inlayHint", "Dockerfile");
  expect(hints.map(({ position, label }) => [position.line, position.character, label])).toEqual([
    [1, 7, "= 7 (web) | 8 (job)"],
    [3, 14, "= /opt/bin"],
    [4, 10, "= /opt"],
  ]);
});

test("a tab and a backslash look different in a message", async () => {
  const client = await editor({
    "compose.yaml": web("image: a", "user: $A"),
    ".env": 'A="a\\tb"\n',
    ".composenv.yaml": "version: 1\nreaders: [dotenv]\n",
  });
  await client.type(".env");
  await client.diagnosed(".env", ([{ message }]) =>
    expect(message).toContain(String.raw`as "a\tb", but the dotenv package reads "a\\tb"`),
  );
});

test("the definition is the line that wins, and a key leads to its uses", async () => {
  const client = await editor(PROJECT);
  const places = (locations) =>
    locations.map(({ uri, range }) => `${client.nameOf(uri)}:${range.start.line}:${range.start.character}`);
  expect(places(await client.ask("definition", "compose.yaml", "${TA"))).toEqual([".env:1:0"]);
  expect(places(await client.ask("references", ".env", "T"))).toEqual(["compose.yaml:2:17"]);
});

test("completion offers names on a half-typed line, and the missing keys in an env file", async () => {
  const client = await editor(PROJECT);
  const labels = async (name, marker) => (await client.ask("completion", name, marker)).map(({ label }) => label);
  await client.type("compose.yaml", `${COMPOSE}    user: "a$$ \${T`);
  expect(await labels("compose.yaml", ' "a$$ ${T')).toEqual(expect.arrayContaining(["TAG", "HOST", "ZONE"]));
  expect(await labels("compose.yaml", ' "a$$')).toEqual([]);
  await client.type(".env", "TAG=1\nZ");
  expect((await labels(".env", "\nZ")).sort()).toEqual(["HOST", "PHRASE", "ZONE"]);
});

test("code actions fix, add a key and suppress", async () => {
  const compose = web("image: a", "command: |", "  run", "  $WHO", "environment: {A: 1.10}");
  const client = await editor({ "compose.yaml": compose, ".env": "", ".env.example": "B=1" });
  await client.type("compose.yaml");
  const actions = async (marker) =>
    Object.fromEntries(
      (await client.ask("codeAction", "compose.yaml", marker)).map(({ title, edit }) => [title, client.applied(edit)]),
    );
  expect((await actions("1.1"))["Fix yaml-typed-value"]).toEqual({ "compose.yaml": compose.replace("1.10", '"1.10"') });
  expect(await actions("$W")).toMatchObject({
    "Add WHO to .env": { ".env": "WHO=\n" },
    "Add WHO to .env.example": { ".env.example": "B=1\nWHO=\n" },
    "Suppress unset-variable here": {
      "compose.yaml": compose.replace("    command", "    # composenv-ignore unset-variable\n    command"),
    },
  });
});

test.each([false, true])("a secret is sent only if showSecrets is on: %s", async (showSecrets) => {
  const client = await editor({ ...PROJECT, ...SETS }, { showSecrets });
  for (const [name, marker] of [
    ["compose.yaml", "${PH"],
    [".env", "PH"],
  ]) {
    await client.type(name);
    for (const method of ["hover", "inlayHint", "completion", "codeAction", "composenv/resolved"])
      await client.ask(method, name, marker);
  }
  await client.diagnosed(".env", (all) => expect(all).toBeDefined());
  expect(client.traffic.join("").includes("zqxjkvw")).toBe(showSecrets);
});

test("no input ends the server", async () => {
  const client = await editor({ ...PROJECT, ".composenv.yaml": "version: [" });
  await client.type("compose.yaml", "[".repeat(100_000));
  await client.connection.sendRequest("textDocument/hover", {
    textDocument: { uri: "untitled:1" },
    position: { line: -1, character: 1e9 },
  });
  await client.diagnosed(".composenv.yaml", (all) => expect(codes(all)).toEqual(["yaml-syntax"]));
  await client.type(".composenv.yaml", "version: 1\n");
  await client.type("compose.yaml", COMPOSE);
  expect(await hover(client, "compose.yaml", "${TA")).toContain("`1`");
});
