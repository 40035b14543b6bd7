import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { composenv, onDisk } from "../../harness";
import { web } from "../check/run";

const json = async (args, options) =>
  JSON.parse((await composenv(`diff ${args} --json`.replace("  ", " "), options)).stdout);
const values = ({ changes }) => changes.map(({ left, right }) => `${left} ${right}`);

/** main has a:1 and then a:9. The branch left it at a:1, has a:2, and a:3 in the work tree. */
function history(more = {}) {
  const cwd = onDisk(more);
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@t", ...args], { cwd, stdio: "pipe" });
  const write = (tag) => writeFileSync(join(cwd, "compose.yaml"), web(`image: a:${tag}`, "user: ${A:?}"));
  const commit = (tag) => [write(tag), git("add", "-A"), git("commit", "-qm", "step")];
  git("init", "-qb", "main");
  commit(1);
  git("branch", "work");
  commit(9);
  git("checkout", "work");
  commit(2);
  write(3);
  return cwd;
}

test("it takes git's habits", async () => {
  const cwd = history({ ".env": "A=1", "other.env": "A=2" });
  const expected = {
    "": ["a:2 a:3"],
    main: ["a:9 a:3"],
    "main..HEAD": ["a:9 a:2"],
    "main...HEAD": ["a:1 a:2"],
    "git:HEAD:other.env git:HEAD": ["2 1"],
  };
  for (const [args, changes] of Object.entries(expected))
    expect(values(await json(args, { cwd })), args).toEqual(changes);
});

test("every env set is compared, also one whose secrets are on the server", async () => {
  const settings = "version: 1\nuse_examples: true\nenv_sets: {prod: {env_files: [.env.prod]}}\n";
  const cwd = history({ ".composenv.yaml": settings, ".gitignore": ".env.prod", ".env.example": "A=" });
  const { envSets } = await json("main --all-env-sets", { cwd });
  expect(envSets.map(({ name, diff }) => [name, values(diff), diff.right.errors])).toEqual([["prod", ["a:9 a:3"], []]]);
});

test("it tells what became needed, stopped being needed or was renamed, though nothing is set", async () => {
  const files = {
    "a/compose.yaml": web("image: a", "user: $OLD", "tty: ${T:-true}", "domainname: $SITE"),
    "b/compose.yaml": web("image: a", "user: $NEW", "tty: ${T:-true}", "hostname: $HOST"),
  };
  const { needs } = await json("a b", { files });
  expect(needs.map(({ kind, name, from }) => [kind, name, from])).toEqual([
    ["needed", "HOST", null],
    ["renamed", "NEW", "OLD"],
    ["unneeded", "SITE", null],
  ]);
});

test("--set answers what if, and shows no secret that it is given", async () => {
  const files = { "compose.yaml": web("image: a:${TAG:-1}", "user: $TOKEN") };
  expect(values(await json("--set TAG=2", { files }))).toEqual(["a:1 a:2"]);
  expect((await composenv("diff --set TOKEN=zqxjkvw", { files })).stdout).toMatch(/^(?!.*zqxjkvw).*TOKEN/s);
});

test("three sides give a table, which tells equal secrets apart from others", async () => {
  const files = {
    "compose.yaml": web("image: a", "environment: [TOKEN]"),
    a: "TOKEN=one",
    b: "TOKEN=two",
    c: "TOKEN=one",
  };
  const table = await json("a b c", { files });
  expect(table.variables).toEqual([{ name: "TOKEN", values: Array(3).fill("********"), groups: [1, 2, 1] }]);
  expect(new Ajv().validate(JSON.parse(readFileSync("schema/diff-table.schema.json", "utf8")), table)).toBe(true);
});

test("an assumed variable is shown by its name, and an example's blank as a blank", async () => {
  const files = {
    "a/compose.yaml": web("image: a:$TAG", "env_file: .env"),
    "a/.env.example": "",
    "b/compose.yaml": web("image: b:$TAG", "env_file: .env"),
    "b/.env.example": "NEW=",
  };
  const diff = await json("a b --assume TAG --use-examples", { files });
  expect([values(diff), diff.variables[0].right]).toEqual([["null ", "a:${TAG} b:${TAG}"], ""]);
});
