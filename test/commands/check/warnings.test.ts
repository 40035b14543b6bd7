import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { RULES } from "../../../src/commands/check/rules";
import { check, web } from "./run";

const nginx = (...lines) => web("image: nginx", ...lines);
const withEnvFile = (text) => ({ "compose.yaml": nginx("env_file: .env"), ".env": text });
const withDotEnv = (text, ...lines) => ({ "compose.yaml": nginx(...lines), ".env": text });
const built = (dockerfile, ...lines) => ({ "compose.yaml": web(...lines), Dockerfile: dockerfile });
const DOTENV_APP = { "package.json": '{"dependencies": {"dotenv": "1"}}' };

/** For each rule: a situation, its files, and what the rule says. Then the shell and the flags, if any. */
const CASES = {
  "dollar-in-secret": [
    ["a password", withEnvFile("DB_PASSWORD=ab$cd\n"), ["warning DB_PASSWORD"]],
    ["a hash under any name", withEnvFile("ADMIN=$2y$10$abcdefghij.klmnop\n"), ["warning ADMIN"]],
    ["the password of a URL", withEnvFile("URL=mysql://u:ab$cd@db/x\n"), ["warning URL"]],
    ["a Compose file", { "compose.yaml": nginx("environment: [TOKEN=ab$cd$ef]") }, ["warning"]],
    ["single quotes", withEnvFile("DB_PASSWORD='ab$cd'\n"), []],
    ["a doubled dollar", withEnvFile("DB_PASSWORD=ab$$cd\n"), []],
    ["a variable in lower case", { "compose.yaml": nginx("environment: [PASSWORD=$dbpass]") }, []],
    ["a real variable", { "compose.yaml": nginx("environment: [PASSWORD=$DB_PASSWORD]") }, []],
  ],
  "host-expansion": [
    ["an unset name", { "compose.yaml": nginx("environment: [A=1]", "command: echo $A") }, ["warning A"]],
    ["another value", withDotEnv("A=2\n", "environment: [A=1]", "healthcheck: {test: test $A}"), ["warning A"]],
    ["the image's ENV", built("FROM a\nENV A=1\n", "build: .", "command: echo $A"), ["warning A"]],
    ["the same value", withDotEnv("A=1\n", "environment: [A]", "command: echo $A"), []],
    ["a value made from the host's", withDotEnv("A=1\n", "environment: [A=x$A]", "command: echo $A"), []],
    ["a name that only the host has", withDotEnv("A=1\n", "command: echo $A"), []],
  ],
  "shell-override": [
    ["another value", withDotEnv("A=1\n", "user: $A"), ["warning A"], { A: "2" }],
    ["the same value", withDotEnv("A=1\n", "user: $A"), [], { A: "1" }],
    ["a blank line", withDotEnv("A=\n", "user: $A"), [], { A: "2" }],
    ["a name that only the container gets", withEnvFile("A=1\n"), [], { A: "2" }],
    ["--no-shell", withDotEnv("A=1\n", "user: $A"), [], { A: "2" }, "--no-shell"],
  ],
  "duplicate-key": [
    ["two values", withEnvFile("A=1\nA=2\n"), ["warning A"]],
    ["one value twice", withEnvFile("A=1\nA=1\n"), ["note A"]],
    ["a list", { "compose.yaml": nginx("environment: [A=1, A=2]") }, ["warning A"]],
    ["a value that builds on the first", withEnvFile("A=1\nA=$A:2\n"), []],
    ["two files", { ...withDotEnv("A=1\n", "user: $A"), b: "A=2\n" }, [], {}, "-E .env -E b"],
  ],
  "comment-as-value": [
    ["a note", withEnvFile("A=  # note\nB=# note\n"), ["warning A", "warning B"]],
    ["colours and quotes", withEnvFile('A=#fff\nB= #a0b1c2\nC="# x"\nD="" # note\n'), []],
  ],
  "unused-variable": [
    ["an unused variable", withDotEnv("A=1\n"), ["warning A"]],
    ["one that only refers to itself", withDotEnv("A=${A:-1}\n"), ["warning A"]],
    ["a blank one", withDotEnv("A=\n"), ["note A"]],
    ["many", withDotEnv("A=1\nB=1\nC=1\nD=1\n"), ["note"]],
    ["a typo among many", withDotEnv("A=1\nB=1\nC=1\nD=1\nDB_HOTS=1\n", "user: $DB_HOST"), ["note", "warning DB_HOTS"]],
    ["one that Compose reads", withDotEnv("COMPOSE_PROFILES=a\n"), []],
    ["one that is passed on", withDotEnv("A=1\n", "environment: [A]"), []],
    [
      "one that a secret is read from",
      { "compose.yaml": `${nginx()}secrets: {s: {environment: A}}\n`, ".env": "A=1\n" },
      [],
    ],
    ["an env_file of an inactive service", withDotEnv("A=1\n", "env_file: .env", "profiles: [p]"), []],
    ["a mounted folder", withDotEnv("A=1\n", "volumes: [.:/app]"), []],
    ["another Compose file", { ...withDotEnv("A=1\n"), "compose.prod.yaml": nginx("user: $A") }, []],
    ["an app with dotenv", { ...withDotEnv("A=1\n"), ...DOTENV_APP }, []],
  ],
  "example-drift": [
    ["both ways", { ...withDotEnv("A=1\n", "user: $A"), ".env.example": "B=\n" }, ["warning B", "warning A"]],
    ["a commented key", { ...withDotEnv("A=1\n", "user: $A"), ".env.example": "# A=\n" }, []],
    [
      "a default, and the shell's own",
      { ...withDotEnv("", "user: ${A:-1}$HOME"), ".env.example": "" },
      [],
      { HOME: "/h" },
    ],
    ["keys for a container", { ...withEnvFile("B=1\n"), ".env.example": "B=\n" }, []],
  ],
  "inconsistent-default": [
    ["two defaults", { "compose.yaml": nginx("user: ${A:-1}", "hostname: ${A-2}") }, ["warning A"]],
    ["a variable that is set", withDotEnv("A=3\n", "user: ${A:-1}", "hostname: ${A:-2}"), ["note A"]],
    ["an empty default", { "compose.yaml": nginx("user: ${A:-1}", "hostname: ${A:-}") }, []],
    ["an override", { "compose.yaml": nginx("user: ${A:-1}"), "compose.override.yaml": web("user: ${A:-2}") }, []],
  ],
  "yaml-typed-value": [
    [
      "numbers and dates",
      { "compose.yaml": nginx("environment: {A: 3.10, B: 0755, C: 2024-01-02, D: True}") },
      ["warning A", "warning B", "warning C", "note D"],
    ],
    [
      "a merged mapping",
      { "compose.yaml": nginx("environment: {A: 1.0}"), "compose.override.yaml": web("environment: [B=1.0]") },
      ["warning A"],
    ],
    [
      "values that stay",
      { "compose.yaml": nginx('environment: {A: "3.10", B: 80, C: true, D: 1.5, E: yes, F: !!str 010}') },
      [],
    ],
  ],
  "empty-image-tag": [
    ["an empty registry", { "compose.yaml": web("image: ${A}/app"), ".env": "A=\n" }, ["warning A"]],
    ["an empty prefix", { "compose.yaml": web("image: ${A}app"), ".env": "A=\n" }, []],
    ["an empty variable", { "compose.yaml": web("image: nginx:$A"), ".env": "A=\n" }, ["warning A"]],
    ["the start of a tag", { "compose.yaml": web("image: nginx:${A:-}-alpine") }, ["warning A"]],
    ["an optional suffix", { "compose.yaml": web("image: nginx:1${A:-}") }, []],
  ],
  "secret-default": [
    ["a password", { "compose.yaml": nginx("user: ${DB_PASSWORD:-abc}") }, ["warning DB_PASSWORD"]],
    ["a name that is used as one", { "compose.yaml": nginx("environment: {PASSWORD: '${A:-abc}'}") }, ["warning A"]],
    ["no literal", { "compose.yaml": nginx("user: ${TOKEN:-}${SECRET:-${B:-}}${USE_TOKEN:-false}${KEY_FILE:-a}") }, []],
  ],
  "reader-mismatch": [
    ["dotenv in use", { ...withEnvFile("A=a#b\nB='c'\nC=$B\n"), ...DOTENV_APP }, ["warning A", "warning C"]],
    ["dotenv-expand", { ...withEnvFile("B=1\nC=$B\n"), "package.json": '{"dotenv": "1", "dotenv-expand": "1"}' }, []],
    [
      "docker run in a Makefile",
      { ...withEnvFile('A="a"\nB=b\n'), Makefile: "run:\n\tdocker run \\\n --env-file .env a\n" },
      ["warning A"],
    ],
    ["one that is asked for", withEnvFile("export A=a\n"), ["warning A"], {}, "--reader docker-run"],
    ["no other reader", withEnvFile('A=a#b\nB="b"\n'), []],
  ],
  "dockerfile-invalid": [
    ["a blank FROM", built("ARG BASE\nFROM $BASE\n", "build: ."), ["error BASE"]],
    ["an unknown target", built("FROM a AS b\n", "build: {target: c}"), ["error"]],
    ["an assumed target", built("FROM a AS b\n", "build: {target: $T}"), [], {}, "--assume T"],
    ["an absent Dockerfile", { "compose.yaml": web("build: .") }, []],
    ["a remote context", built("FROM $BASE\n", "build: https://example.com/a.git"), []],
  ],
  "dockerfile-runtime-arg": [
    ["CMD", built("FROM a\nARG P=1\nCMD run $P\n", "build: ."), ["warning P"]],
    ["a command of the service's own", built("FROM a\nARG P=1\nCMD run $P\n", "build: .", "command: other"), []],
    ["a variable that the service sets", built("FROM a\nARG P=1\nCMD run $P\n", "build: .", "environment: [P=2]"), []],
  ],
};

describe.each(Object.entries(CASES))("%s", (rule, cases) => {
  test.each(cases)("with %s", async (_, files, expected, env = {}, args = "") => {
    const { brief } = await check(files, args, { env });
    expect(brief.filter((line) => line.includes(` ${rule}`)).map((line) => line.replace(` ${rule}`, ""))).toEqual(
      expected,
    );
  });
});

test("every rule has an example for the docs", () => {
  expect(readdirSync("fixtures/rules").sort()).toEqual(RULES.map(({ name }) => name).sort());
});

// The examples of these get their fault from the shell, in the docs.
const madeInTheDocs = ["file-encoding", "limit-exceeded", "shell-override", "committed-secret"];
const FLAGS = { "unexported-variable": "--no-shell", "unfilled-value": "--strict", "nothing-to-start": "--strict" };

test.each(RULES.map(({ name }) => name).filter((name) => !madeInTheDocs.includes(name)))(
  "the example of %s shows it",
  async (rule) => {
    const { findings } = await check(undefined, FLAGS[rule], {
      cwd: resolve("fixtures/rules", rule),
    });
    expect(findings.map((finding) => finding.rule)).toContain(rule);
  },
);

test("a UTF-16 env file fails, since the deployment would", async () => {
  const { status, brief } = await check({
    "compose.yaml": web("image: $A"),
    ".env": Buffer.from("\ufeffA=b\r\n", "utf16le"),
  });
  expect([status, brief]).toEqual([1, ["error file-encoding"]]);
});

test("warnings alone pass, up to --max-warnings", async () => {
  const statuses = await Promise.all(
    ["", "--max-warnings 2", "--max-warnings 1"].map((args) => check(withDotEnv("A=1\nB=1\n"), args)),
  );
  expect(statuses.map(({ status }) => status)).toEqual([0, 0, 1]);
});
