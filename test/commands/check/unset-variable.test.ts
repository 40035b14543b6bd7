import { describe, expect, test } from "vitest";
import { composenv } from "../../harness";
import { check, web } from "./run";

const uses = web("image: nginx", "user: ${WHO}");

describe("an unset variable is an error where it", () => {
  test.each([
    ["reaches the model", { "compose.yaml": uses }],
    ["goes through another variable", { "compose.yaml": web("image: nginx", "user: $A"), ".env": "B=${WHO}\nA=$B\n" }],
    ["is the default of another", { "compose.yaml": web("image: nginx", "user: ${A:-$WHO}") }],
    ["comes through an anchor", { "compose.yaml": `x-a: &a {user: $WHO}\n${web("<<: *a", "image: nginx")}` }],
    ["is in an env_file", { "compose.yaml": web("image: nginx", "env_file: a.env"), "a.env": "A=${WHO}\n" }],
    ["is a word of a command that vanishes", { "compose.yaml": web("image: nginx", "command: run $WHO now") }],
    ["is a list item that vanishes", { "compose.yaml": web("image: nginx", 'dns: ["$WHO"]') }],
    ["is a whole entry of environment", { "compose.yaml": web("image: nginx", "environment: [$WHO]") }],
    ["is an option of a mount", { "compose.yaml": web("image: a", 'volumes: [".:/a:rw,$WHO"]') }],
    ["names a profile", { "compose.yaml": web("image: nginx", 'profiles: ["p$WHO"]') }],
    ["chooses the profiles", { "compose.yaml": web("image: nginx"), ".env": "COMPOSE_PROFILES=${WHO}\n" }],
    [
      "names an optional env_file",
      { "compose.yaml": web("image: nginx", "env_file: [{path: a$WHO, required: false}]") },
    ],
    ["names an included file", { "compose.yaml": "include: [a$WHO.yaml]\n", "a.yaml": web("image: nginx") }],
    ["is part of the project's name", { "compose.yaml": `name: shop$WHO\n${web("image: nginx")}` }],
  ])("%s", async (_, files) => {
    const { status, brief } = await check(files);
    expect(brief).toEqual(["error unset-variable WHO"]);
    expect(status).toBe(1);
  });
});

describe("it is only a note", () => {
  test.each([
    ["in an inactive profile", { "compose.yaml": `${uses}    profiles: [debug]\n` }, "inactive profile"],
    ["in an overridden value", { "compose.yaml": uses, "compose.override.yaml": web("user: me") }, "overridden"],
    ["in an unused x- section", { "compose.yaml": `x-a: $WHO\n${web("image: nginx", "x-b: 1")}` }, "x- section"],
    ["in an unused volume", { "compose.yaml": `${web("image: nginx")}volumes: {a: {name: $WHO}}\n` }, "not used"],
    [
      "in a line of an env_file that environment overrides",
      { "compose.yaml": web("image: nginx", "env_file: a.env", "environment: [A=1]"), "a.env": "A=$WHO\n" },
      "value of A",
    ],
  ])("%s", async (_, files, reason) => {
    const { status, brief, findings } = await check(files);
    expect(brief).toEqual(["note unset-variable WHO"]);
    expect(findings[0].message).toContain(reason);
    expect(status).toBe(0);
  });
});

test("a line of an env_file matters if any one service gets it", async () => {
  const compose = "services:\n  a: {image: a, env_file: a.env, environment: [A=1]}\n  b: {image: b, env_file: a.env}\n";
  expect((await check({ "compose.yaml": compose, "a.env": "A=$WHO\n" })).brief).toEqual(["error unset-variable WHO"]);
});

test("a blank that makes a port invalid is one finding, at the $, that names both", async () => {
  const { findings } = await check({ "compose.yaml": web("image: nginx", 'ports: ["80:${PORT}"]') });
  expect(findings).toMatchObject([
    { rule: "unset-variable", variable: "PORT", path: "services.web.ports[0]", line: 4, column: 17, endColumn: 24 },
  ]);
  expect(findings[0].message).toMatch(/container port.*"PORT" variable is not set/);
});

test("the variable behind a required one that came out empty is an error, even in an inactive profile", async () => {
  const { brief } = await check({ "compose.yaml": web("image: ${A:?}", "profiles: [p]"), ".env": "A=${WHO}\n" });
  expect(brief).toEqual(["error unset-variable WHO", "error required-variable A"]);
});

test("an invalid value names the variable whose empty default made it", async () => {
  const { brief } = await check({ "compose.yaml": web("image: nginx", "scale: ${COUNT:-}") });
  expect(brief).toEqual(["error invalid-model COUNT"]);
});

describe("the help gives the likely cause", () => {
  test.each([
    ["a near name", { ".env": "DB_HOTS=a\n" }, "", "DB_HOTS"],
    ["letter case", { ".env": "db_host=a\n" }, "", "db_host"],
    ["a comment", { ".env": "# DB_HOST=a\n" }, "", "commented out in .env:1"],
    ["an env_file", { "a.env": "DB_HOST=a\n" }, "", "a.env:1"],
    ["a replaced .env", { ".env": "DB_HOST=a\n", "b.env": "" }, "-E b.env", "--env-file"],
    [
      "a .env in another folder",
      { ".env": "DB_HOST=a\n", "sub/compose.yaml": web("image: $DB_HOST:1") },
      "-f sub/compose.yaml",
      ".env:1",
    ],
  ])("%s", async (_, files, args, cause) => {
    const compose = web("image: nginx", "user: $DB_HOST", "env_file: a.env");
    const { findings } = await check({ "compose.yaml": compose, "a.env": "", ...files }, args);
    expect(findings.find(({ rule }) => rule === "unset-variable").help).toContain(cause);
  });
});

describe("in a command", () => {
  const helps = async (...lines) =>
    (await check({ "compose.yaml": web("image: a", ...lines) })).findings.map(({ help }) => help);

  test("the help offers $$ too", async () => {
    expect(await helps('command: sh -c "for i in 1 2; do echo $i; done"')).toEqual([
      expect.stringMatching(/set it in .* write \$\$i\.$/),
    ]);
  });

  test("the help agrees with host-expansion if the container has the variable", async () => {
    const help = "To leave it to the container, write $$A.";
    expect(await helps("environment: [A=1]", "healthcheck: {test: test $A}")).toEqual([help, help]);
  });

  test("the $$ form keeps the default", async () => {
    expect(await helps("environment: [A=1]", 'healthcheck: {test: "test ${A:-b}"}')).toEqual([
      "To leave it to the container, write $${A:-b}.",
    ]);
  });
});

test("the help knows of a .env in the folder above, and that shells keep UID to themselves", async () => {
  const files = { ".env": "A=1\n", "deploy/compose.yaml": web("image: a", "user: $A$UID") };
  expect((await check(files, "", { cwd: "/project/deploy" })).findings).toMatchObject([
    { help: expect.stringContaining("It is set in ../.env:1") },
    { help: expect.stringContaining("do not export UID") },
  ]);
});

test("what may only follow from a missing --env-file is not reported", async () => {
  const compose = web("image: a:${A:?}", "user: $B", "scale: ${C:-}", "bogus: 1");
  expect((await check({ "compose.yaml": compose }, "-E gone")).findings).toMatchObject([
    { rule: "env-file-missing" },
    { rule: "invalid-model", path: "services.web.bogus" },
  ]);
});

test("the text blames no line for a missing --env-file", async () => {
  const { stdout } = await composenv("check -E gone", { files: { "compose.yaml": uses } });
  expect(stdout).toMatch(/^compose.yaml: error: env file gone does not exist/);
});
