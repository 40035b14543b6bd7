import { describe, expect, test } from "vitest";
import { web } from "../commands/check/run";
import { editor } from "./client";

const COMPOSE = web("image: a:${RELEASE}");
const sets = (dev, prod) => ({
  ".composenv.yaml": `version: 1\nenv_sets:\n  dev: {env_files: [${dev}]}\n  prod: {env_files: [${prod}]}\n`,
});

/** What each action at a marker makes of the files, by its title, apart from those that suppress. */
async function actions(files, name = "compose.yaml", marker = "${") {
  const client = await editor({ "compose.yaml": COMPOSE, ...files });
  await client.type(name);
  const all = (await client.ask("codeAction", name, marker)).filter(({ title }) => !title.startsWith("Suppress"));
  return Object.fromEntries(all.map(({ title, edit }) => [title, client.applied(edit)]));
}

describe("adding a key", () => {
  test("is for the env set of the finding", async () => {
    expect(await actions({ ...sets(".env", ".env.prod"), ".env": "RELEASE=1\n", ".env.prod": "A=1" })).toEqual({
      "Add RELEASE to .env.prod": { ".env.prod": "A=1\nRELEASE=\n" },
    });
  });

  test("takes no value from another env set", async () => {
    const files = { "dev.env": "RELEASE=1\n", "prod.env": "", "all.env": "" };
    const all = await actions({ ...sets("dev.env, all.env", "prod.env, all.env"), ...files });
    expect(Object.keys(all)).toEqual(["Add RELEASE to prod.env"]);
  });

  test("goes above a use in the same file", async () => {
    expect(await actions({ ".env": "A=1\nRELEASE=v${V}\n" }, ".env")).toMatchObject({
      "Add V to .env": { ".env": "A=1\nV=\nRELEASE=v${V}\n" },
    });
  });

  test.each(["version: 1\n", "version: 1\nuse_examples: true\n"])(
    "creates no .env beside an example (%#)",
    async (text) => {
      const all = await actions({ ".env.example": "A=1\n", ".composenv.yaml": text });
      expect(all).toEqual({ "Add RELEASE to .env.example": { ".env.example": "A=1\nRELEASE=\n" } });
    },
  );

  test("creates one where there is no example", async () => {
    expect(await actions({})).toEqual({ "Add RELEASE to .env": { ".env": "RELEASE=\n" } });
  });

  test.each([
    [{ window: { showDocument: { support: true } } }, "window/showDocument", /"start":{"line":1,"character":8}/],
    [{}, "window/showMessage", /Type its value at .*\.env:2/],
  ])("shows the place for the value (%#)", async (capabilities, method, place) => {
    const client = await editor({ "compose.yaml": COMPOSE, ".env": "A=1" }, {}, { capabilities });
    const shown = new Promise((resolve) => {
      client.connection.onNotification(method, resolve);
      client.connection.onRequest(method, (params) => ({ success: !resolve(params) }));
    });
    await client.type("compose.yaml");
    const [{ command }] = await client.ask("codeAction", "compose.yaml", "${");
    await client.connection.sendRequest("workspace/executeCommand", command);
    expect(JSON.stringify(await shown)).toMatch(place);
  });
});

describe('"Did you mean" has an action', () => {
  test.each([
    ["a use", "compose.yaml", web("image: a:${RELAESE}", "user: $RELEASE"), "RELAESE", "RELEASE"],
    ["a key", ".env", "RELAESE=1\n", "RELAESE", "RELEASE"],
    ["a name that only a script declares", "compose.yaml", web("image: a:${REGOIN}"), "REGOIN", "REGION"],
    ["an attribute", "compose.yaml", web("image: a", "enviroment: {}"), "enviroment", "environment"],
    ["an env file", "compose.yaml", web("image: a", "env_file: ./sevrer.env"), "sevrer.env", "server.env"],
    ["a build arg", "Dockerfile", "FROM a\nARG RELEASE=1\nENV A=$RELAESE\n", "RELAESE", "RELEASE"],
    ["a setting", ".composenv.yaml", "version: 1\nasume: []\n", "asume", "assume"],
  ])("for %s", async (_, name, text, typo, meant) => {
    const around = { ".env": "RELEASE=1\n", "server.env": "", "vars.sh": "export REGION=eu\n" };
    const all = await actions(
      { "compose.yaml": web("build: .", "image: a:$RELEASE"), ...around, [name]: text },
      name,
      typo,
    );
    expect(all[`Change ${typo} to ${meant}`]).toEqual({ [name]: text.replace(typo, meant) });
  });

  test("that leaves alone a use which another env set has a value for", async () => {
    const all = await actions({ ...sets(".env", ".env.prod"), ".env": "RELEASE=1\n", ".env.prod": "RELAESE=2\n" });
    expect(Object.keys(all)).toEqual(["Change RELAESE to RELEASE in .env.prod", "Add RELEASE to .env.prod"]);
    expect(Object.values(all)[0]).toEqual({ ".env.prod": "RELEASE=2\n" });
  });
});

test("no action is offered twice", async () => {
  const client = await editor({
    "compose.yaml": web("image: a", "environment: {A: 1.10, B: 1.20, C: $WHO$WHO}"),
    ...sets(".env", ".env"),
    ".env": "",
    ".env.example": "",
  });
  await client.type("compose.yaml");
  expect((await client.ask("codeAction", "compose.yaml", "$W")).map(({ title }) => title)).toEqual([
    "Fix yaml-typed-value (at 4:22)",
    "Fix yaml-typed-value (at 4:31)",
    "Add WHO to .env",
    "Add WHO to .env.example",
    "Suppress yaml-typed-value here",
    "Suppress unset-variable here",
    "Suppress example-drift here",
  ]);
});
