import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { slipsOf } from "../../../src/source/text/similar";
import { composenv, onDisk } from "../../harness";
import { part, whole } from "../../repository/tree";
import { check } from "./run";

const settings = (text) => ({ ".composenv.yaml": `version: 1\n${text}\n` });
const main = (attributes) => ({ "compose.yaml": whole(attributes) });
const table = (args, rules, rows) =>
  test.each(rows)("%s", async (_, files, wanted, env = {}) => {
    const { brief } = await check(files, args, { env });
    expect(brief.filter((line) => rules.test(line))).toEqual([wanted].flat());
  });

describe("--strict takes no excuse", () => {
  const needs = main("user: $A");
  const baseline =
    '{"version": 1, "findings": [{"project": ".", "file": "compose.yaml", "rule": "unset-variable", "variable": "A"}]}';
  const FAILS = "error unset-variable A";
  table("--strict", /^error|unset-variable/, [
    ["an example", { ...needs, ".env.example": "A=1", ...settings("use_examples: true") }, FAILS],
    ["an assumption", { ...needs, ...settings("assume: [A]") }, FAILS],
    ["a baseline", { ...needs, ".composenv-baseline.json": baseline }, FAILS],
    ["a script", { ...needs, "up.sh": "A=1 docker compose up" }, FAILS],
    [
      "a script's base",
      { "compose.yaml": part(), "a.yml": whole(), "up.sh": "docker compose -f a.yml -f compose.yaml up" },
      "error invalid-model",
    ],
    ["a platform", { "compose.yaml": part("tty: true", "app_proxy"), "umbrel-app.yml": "" }, "error invalid-model"],
    [
      "a setting, for what Compose refuses",
      {
        ...main("scale: $A, user: '${B:?}'"),
        ...settings("rules: {unset-variable: off, required-variable: note}\nignore: [B]"),
      },
      [FAILS, "error required-variable B"],
    ],
    ["but the shell counts", needs, [], { A: "1" }],
    ["and so does a setting, for a blank", { ...needs, ...settings("rules: {unset-variable: off}") }, []],
    [
      "a profile that is off is not started",
      { ...main("user: $A, profiles: [x]"), ...settings("check_all: true") },
      "note unset-variable A",
    ],
  ]);

  test("a project that would start nothing is said", async () => {
    const off = main("profiles: [x]");
    const found = async (files, args) => (await check(files, args)).brief;
    expect(await found(off, "--strict")).toEqual(["warning nothing-to-start"]);
    expect([
      await found(off, "--strict --profile x"),
      await found(off, ""),
      await found({ "compose.yaml": "name: a" }, "--strict"),
    ]).toEqual([[], [], []]);
  });

  test("a fragment must be whole", async () => {
    const files = { "a.yml": part(), ...settings("env_sets: {a: {files: [a.yml], fragment: true}}") };
    expect([(await check(files, "--env-set a")).status, (await check(files, "--env-set a --strict")).status]).toEqual([
      0, 1,
    ]);
  });

  test.each(["--assume A", "--assume-from a", "--use-examples", "--update-baseline"])("%s is refused", async (flag) => {
    expect(await check(needs, `--strict ${flag}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(flag.split(" ")[0]),
    });
  });
});

describe("unfilled-value", () => {
  const given = (line, sample = "") => ({ ...main("env_file: .env"), ".env": line, ".env.example": sample });
  const used = (text, line) => ({ ...main(`environment: {X: '${text}'}`), ".env": line, ".env.example": line });
  const [ERROR, WARNING] = ["error unfilled-value", "warning unfilled-value"];
  table("--strict", /unfilled-value|unset-secret/, [
    ["a placeholder", given("A=<your domain>"), `${ERROR} A`],
    ["one for a secret", given("DB_PASSWORD=todo"), `${ERROR} DB_PASSWORD`],
    ["a sample secret", given("DB_PASSWORD=postgres", "DB_PASSWORD=postgres"), `${ERROR} DB_PASSWORD`],
    ["one inside a URL", given("A=amqp://me:guest@mq", "A=amqp://me:guest@mq"), `${ERROR} A`],
    ["through a variable, once", used("${A}", "A=changeme"), `${ERROR} A`],
    ["as a default", used("${A:-changeme}", ""), `${ERROR} X`],
    ["from the shell", used("${A}", "A=1"), `${ERROR} X`, { A: "changeme" }],
    ["in the Compose file", used("CHANGE_ME", ""), `${ERROR} X`],
    ["a blank", given("A=", "A="), `${WARNING} A`],
    ["one that a use takes", used("${A:-1}${A}", "A="), `${WARNING} A`],
    ["not a blank in quotes", given('A=""\nB=\'\'\nJWT_SECRET=""', "A=\nB=\nJWT_SECRET="), []],
    ["nor one that the user made", given("A=\nB=\nC=${D:-}", "A=1\nC="), []],
    ["nor one with a default", used("${A:-1}", "A="), []],
    [
      "nor values that are filled in",
      given("A=1\nDB_PASSWORD=pear\nB=todo\nC=[all]\nD=<me@example.com>", "A=1\nDB_PASSWORD=postgres"),
      [],
    ],
    ["nor what reaches nothing", used("1", "A=changeme\nB="), []],
    ["nor a line that the shell beats", used("${A}", "A=changeme"), [], { A: "1" }],
    ["nor a label", main("labels: {a: changeme}"), []],
  ]);

  test("is not looked for without --strict", async () => {
    expect((await check(given("A=changeme\nB=", "A=\nB="))).brief).toEqual([]);
  });

  test("says what is wrong with each", async () => {
    const files = {
      ...given("A=changeme\nB=\nTOKEN=pear", "B=\nTOKEN=pear"),
      ...main("env_file: .env, environment: [C=changeme]"),
    };
    expect(
      (await check(files, "--strict")).findings.map(({ message, help }) => `${message}: ${help.slice(0, 30)}`),
    ).toEqual([
      "A is still a placeholder: Give it a value of your own. F",
      'B is still blank, as the example left it: Give it a value, or write B=""',
      "the secret TOKEN still has its value from .env.example: Give it a value of your own. F",
      "the container gets a placeholder for C: Give it a value of your own. F",
    ]);
  });
});

describe("env-file-drift", () => {
  const WARNS = "warning env-file-drift B";
  const runs = (dev, prod, more = "") => ({
    "compose.yaml": whole("env_file: [all.env]"),
    "dev.yml": `${part("env_file: dev.env")}  mail: {image: a, env_file: dev.env}`,
    "prod.yml": part(`env_file: prod.env${more}`),
    ...{ "all.env": "ALL=1", "dev.env": dev, "prod.env": prod },
    ...settings("env_sets: {dev: {files: [compose.yaml, dev.yml]}, prod: {files: [compose.yaml, prod.yml]}}"),
  });
  table("--all-env-sets", /env-file-drift/, [
    ["a key that prod lacks", runs("A=1\nB=1", "A=2"), WARNS],
    ["one that dev lacks", runs("A=1", "A=2\nB=1"), WARNS],
    ["not one that is commented out", runs("B=1", "#B="), []],
    ["nor one that the container gets anyway", runs("B=1\nALL=2", "", ", environment: [B=2]"), []],
    ["nor Compose's own", runs("COMPOSE_PROFILES=a", ""), []],
  ]);

  test("one run is enough to find it, at the line that has the key", async () => {
    expect((await check(runs("A=1\nB=1", "A=2"), "--env-set prod")).findings).toMatchObject([
      {
        file: "dev.env",
        line: 2,
        endColumn: 2,
        message: expect.stringContaining("prod.env lacks it"),
        help: expect.stringContaining("Add it to prod.env"),
      },
    ]);
  });

  test("an example counts only with --strict, or in the place of an absent file", async () => {
    const files = { ...main("env_file: a.env"), "a.env": "A=1", "a.env.example": "A=\nB=" };
    expect([(await check(files, "--strict")).brief, (await check(files)).brief]).toEqual([[WARNS], []]);
    const { "prod.env": _, ...absent } = runs("B=1", "");
    expect((await check({ ...absent, "prod.env.example": "" }, "--all-env-sets --use-examples")).brief).toEqual([
      WARNS,
    ]);
  });
});

describe("misspelt-variable", () => {
  const using = (text, more = {}) => ({
    ...main(`environment: ['${text}']`),
    ".env.example": "REGION=\nHOMES=\nDOCKER_HOSTS=",
    ...more,
  });
  const WARNS = "warning misspelt-variable REGOIN";
  table("", /misspelt/, [
    ["beside a default", using("A=${REGOIN:-x}"), WARNS],
    ["as a key with no value", using("REGOIN"), WARNS],
    ["beside an alternate", using("A=${REGOIN:+x}"), WARNS],
    ["not one that is declared", using("REGOIN", { "docs/README.md": "REGOIN=1" }), []],
    ["nor one that is set", using("REGOIN"), [], { REGOIN: "1" }],
    ["nor one that is an error already", using("A=$REGOIN"), []],
    ["nor one in a default that is not taken", using("A=${B:-${REGOIN:-x}}"), [], { B: "1" }],
    ["nor the shell's and Docker's own", using("A=${HOME:-x}${DOCKER_HOST:-x}"), []],
  ]);

  test.each([
    ["A=${REGOIN:-x}", "always takes its default"],
    ["REGOIN", "passes nothing on"],
    ["A=${REGOIN:+x}", "is always empty"],
  ])("%s %s", async (text, effect) => {
    expect((await check(using(text))).findings.find(({ rule }) => rule === "misspelt-variable")).toMatchObject({
      message: `REGOIN is declared nowhere, so this ${effect}`,
      help: expect.stringContaining("Did you mean REGION (.env.example:1)?"),
    });
  });

  test.each([
    ...[
      "DB_PASWORD DB_PASSWORD",
      "DB_PIRT DB_PORT",
      "DBH_OST DB_HOST",
      "DBHOST DB_HOST",
      "db_host DB_HOST",
      "BD_HOST DB_HOST",
      "DB_HOSTT DB_HOST",
      "DB_HOS DB_HOST",
      "DB_HOSTS DB_HOST",
      "AP_PORT APP_PORT",
    ].map((pair) => [pair, true]),
    ...[
      "PORT_1 PORT_2",
      "PUID PGID",
      "APP_UID APP_GID",
      "APP_UID APP_PUID",
      "NODE_A NODE_B",
      "NODE_A NODE_AB",
      "HTTP_PORT HTTPS_PORT",
      "WS_PORT WSS_PORT",
      "APP_SSL_KEY APP_SSH_KEY",
      "APP_DB_HOST APP_DB_PORT",
      "MIN_WORKERS MAX_WORKERS",
    ].map((pair) => [pair, false]),
  ])("%s is a slip: %s", (pair, wanted) => {
    const [a, b] = pair.split(" ");
    expect([slipsOf(a, [b]).length > 0, slipsOf(b, [a]).length > 0]).toEqual([wanted, wanted]);
  });
});

describe("check_all", () => {
  const files = {
    "compose.yaml": `${whole()}  b: {image: a, profiles: [x], user: $A$B}`,
    "README.md": "B=1",
    "new.yml": part("user: $C"),
    "mine.yml": part("user: $D"),
    ".gitignore": "mine.yml",
  };
  test.each([
    ["check_all: true", ["error unset-variable A", "note unset-variable B", "error unset-variable C"], ["mine.yml"]],
    ["", ["note unset-variable A", "note unset-variable B"], ["mine.yml", "new.yml"]],
  ])("with %j", async (text, findings, unchecked) => {
    const { brief, stdout } = await check({ ...files, ...settings(text) }, "--recursive");
    expect([brief, JSON.parse(stdout).unchecked.map(({ file }) => file)]).toEqual([findings, unchecked]);
  });
});

test("another command's env file only softens a missing variable in env sets without check_all", async () => {
  const files = { ...main("user: $A"), "a.env": "A=1", "b.env": "", "up.sh": "docker compose --env-file a.env up" };
  const found = async (text, args) =>
    (await check({ ...files, ...settings(`${text}env_sets: {b: {env_files: [b.env]}}`) }, args)).brief;
  expect([
    await found("", "--env-set b"),
    await found("check_all: true\n", "--env-set b"),
    await found("", "-E b.env"),
  ]).toEqual([["warning unset-variable A"], ["error unset-variable A"], ["error unset-variable A"]]);
});

describe("exit 0 means that it looked", () => {
  const files = {
    ...main("user: $A$B$HOME"),
    ".env.example": "A=",
    ...settings("use_examples: true\nassume: [B, UNUSED]"),
  };
  const SAID = ".env.example stood in for .env. 1 variable was assumed: B.\n";

  test("what stood in is said in every format", async () => {
    const run = (args) => composenv(`check --no-shell ${args}`.trim(), { files });
    expect((await run("")).stdout).toBe(`${SAID}No problems found.\n`);
    expect(JSON.parse((await run("--format json")).stdout)).toMatchObject({
      standIns: [{ example: ".env.example", file: ".env" }],
      assumed: ["B"],
    });
    expect([(await run("--quiet")).stderr, (await run("--format sarif")).stderr]).toEqual([
      `note: ${SAID}`,
      `note: ${SAID}`,
    ]);
  });

  test("a declared variable is an error that names the place", async () => {
    const { findings } = await check({ ...main("user: $A$REGOIN"), "README.md": "\nA=1\nREGION=1" });
    expect(findings.map(({ severity, help }) => `${severity} ${help.slice(0, 34)}`)).toEqual([
      "error It is declared at README.md:2; if ",
      "error Did you mean REGION (README.md:3)?",
    ]);
  });

  test("a template and a link to nothing are named, and alone they are no pass", async () => {
    const cwd = onDisk({ "compose.yml.j2": whole(), "a/note": "" });
    symlinkSync("gone", join(cwd, "a/compose.yaml"));
    expect(await composenv("check -r", { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/compose.yml.j2.*a\/compose.yaml/s),
    });
    writeFileSync(join(cwd, "compose.yaml"), whole());
    expect(await composenv("check -r", { cwd })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/1 template not checked.*1 link to nothing/s),
    });
  });

  test("--changed sees an example that is gone", async () => {
    expect(
      (await check({ ...main("user: $A"), ...settings("use_examples: true") }, "--changed .env.example")).brief,
    ).toEqual(["error unset-variable A"]);
  });
});

describe("a baseline does not blind the gate", () => {
  function project(files) {
    const cwd = onDisk(files);
    const run = (args = "") => composenv(`check --all-env-sets ${args}`.trim(), { cwd });
    const entries = () => JSON.parse(readFileSync(join(cwd, ".composenv-baseline.json"), "utf8")).findings;
    return { cwd, run, entries, write: (name, text) => writeFileSync(join(cwd, name), text) };
  }
  const sets = {
    ...main("user: $A"),
    "prod.env": "A=1",
    ...settings("env_sets: {dev: {}, prod: {env_files: [prod.env]}}"),
  };

  test("an entry is for its env set, and for the same run without the name", async () => {
    const { cwd, run, write, entries } = project(sets);
    await run("--update-baseline");
    expect([
      entries().map(({ envSet }) => envSet),
      (await run()).status,
      (await composenv("check", { cwd })).status,
    ]).toEqual([["dev"], 0, 0]);
    write("prod.env", "");
    expect((await run()).status).toBe(1);
    write(".composenv.yaml", "version: 1\nenv_sets: {prod: {env_files: [prod.env]}}");
    await composenv("check --update-baseline", { cwd });
    expect([entries().map(({ envSet }) => envSet), (await run()).status]).toEqual([[null], 1]);
  });

  test("an entry with no env set is for all, and stays so", async () => {
    const entry = { project: ".", file: "compose.yaml", rule: "unset-variable", variable: "A" };
    const { run, entries } = project({
      ...sets,
      "prod.env": "",
      ".composenv-baseline.json": JSON.stringify({ version: 1, findings: [entry] }),
    });
    await run("--update-baseline");
    expect([(await run()).status, entries()]).toEqual([0, [entry]]);
  });

  test("a run that cannot be read is said to be unchecked, until its files change", async () => {
    const { "prod.env": _, ...files } = sets;
    const { run, write } = project({ ...files, ".env": "A=1" });
    await run("--update-baseline");
    write("compose.yaml", `# note\r\n${whole("user: $A").replaceAll("\n", "\r\n")}`);
    expect(await run()).toMatchObject({ status: 0, stderr: expect.stringMatching(/not checked.*compose.yaml/) });
    write("compose.yaml", whole("user: $A$B", "site"));
    expect((await run()).stdout).toContain("prod.env does not exist");
  });

  test("the entries of what cannot be read are kept", async () => {
    const { run, write, entries } = project(sets);
    await run("--update-baseline");
    write("compose.yaml", "services: [");
    await run("--update-baseline");
    expect(entries().map(({ variable }) => variable)).toContain("A");
    write("compose.yaml", whole("user: '${A:-a}'"));
    await run("--update-baseline");
    expect(entries()).toEqual([]);
  });
});
