import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { layered } from "../../../src/source/files/file-system";
import { composenv, inMemory, onDisk, PROJECT } from "../../harness";
import { check, web } from "./run";

const needs = (name) => web(`image: a:\${${name}:?}`);
const report = async (files, args, options = {}) => JSON.parse((await check(files, args, options)).stdout);

describe("a Compose file is known by its content", () => {
  test.each([
    ["stack.yml", web("image: a"), true],
    ["extra/ports.yaml", web("ports: ['80:80']"), true],
    [".ci/compose.yaml", web("image: a"), true],
    ["nfs.yml", "volumes: {data: {driver_opts: {type: nfs}}}", true],
    ["broken.yml", "services:\n  web:\n    image: [", true],
    ["services.yaml", "services:\n  mailer: {class: Mailer, arguments: []}", false],
    ["azure.yaml", "name: a\nservices:\n  web: {project: ., host: app, language: js}", false],
    [".lando.yml", "name: a\nservices:\n  web: {type: php, build: [a]}", false],
    [".woodpecker/a.yml", "steps: {}\nservices:\n  db: {image: a}", false],
    ["render.yaml", "services:\n  - type: web", false],
  ])("%s: %#", async (name, text, isOurs) => {
    const { checked, unchecked } = await report({ "compose.yaml": web("image: a"), [name]: text }, "-r");
    expect([checked, unchecked.map(({ file }) => file)]).toEqual([["compose.yaml"], isOurs ? [name] : []]);
  });

  test("a fragment with no base is not blamed for lacking an image", async () => {
    expect((await check({ "parts/a.yml": web("user: $A$B"), ".env": "A=1" }, "parts/a.yml")).brief).toEqual([
      "error unset-variable B",
    ]);
  });
});

describe("0 means that we looked", () => {
  const locked = (files, ...paths) => {
    const base = inMemory(files);
    const isLocked = (path) => paths.some((one) => path === join(PROJECT, one));
    return {
      fileSystem: layered(base, {
        isLocked,
        list: (path) => (isLocked(path) ? [] : base.list(path)),
        read: (path, limit) => (isLocked(path) ? "unreadable" : base.read(path, limit)),
      }),
    };
  };

  test.each([
    ["./other:/a", 1],
    [".:/app", 1],
    ["./data:/a", 0],
    ["./data/db:/a", 0],
  ])("a locked folder beside a mount of %s exits with %i", async (mount, status) => {
    const options = locked({ "compose.yaml": web("image: a", `volumes: ['${mount}']`), "data/a": "" }, "data");
    expect((await check(undefined, "-r", options)).status).toBe(status);
  });

  test("a Dockerfile that cannot be read is an error, and one that is absent a note", async () => {
    const files = { "compose.yaml": web("build: .") };
    expect((await check(undefined, "", locked(files, "Dockerfile"))).brief).toEqual(["error unreadable-file"]);
    expect((await check(files)).brief).toEqual(["note unreadable-file"]);
  });
});

describe("--changed", () => {
  function committed(files) {
    const cwd = onDisk(files);
    const git = (...args) => execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@t", ...args], { cwd });
    for (const args of [
      ["init", "-q"],
      ["add", "-A"],
      ["commit", "-qm", "first"],
    ])
      git(...args);
    return {
      cwd,
      git,
      status: async (...paths) => (await composenv(["check", "--changed", ...paths], { cwd })).status,
    };
  }

  test("judges a commit that only deletes a file", async () => {
    const { git, status } = committed({ "app/compose.yaml": needs("A"), "app/.env": "A=1", "notes.txt": "" });
    git("rm", "-q", "notes.txt");
    expect(await status()).toBe(0);
    git("rm", "-q", "app/.env");
    expect(await status()).toBe(1);
  });

  test.each(["Containerfile", "settings/db", "-q", "envs/real"])("judges a change to %s", async (name) => {
    const compose = web("build: {dockerfile: Containerfile}", "env_file: [settings/db, ./-q]", "user: ${A:?}");
    const { cwd, status } = committed({
      "compose.yaml": compose,
      Containerfile: "FROM a",
      "settings/db": "",
      "-q": "",
      "envs/real": "",
      "README.md": "",
    });
    symlinkSync("envs/real", join(cwd, ".env"));
    expect([await status(name), await status("README.md")]).toEqual([1, 0]);
  });
});

describe("an env file that only the server has", () => {
  const files = (name, more = {}) => ({
    ".git/HEAD": "",
    ".gitignore": "*.env\n",
    "compose.yaml": web("image: a", `env_file: ${name}`),
    ...more,
  });

  test.each([
    [files("prod.env"), "--use-examples", 0],
    [files("prod.env"), "", 1],
    [files("prod.conf"), "--use-examples", 1],
    [files("prdo.env", { "prod.env": "" }), "--use-examples", 1],
    [files("db2.env", { "db1.env": "" }), "--use-examples", 0],
  ])("%#", async (project, args, status) => {
    expect((await check(project, args)).status).toBe(status);
  });

  test.each([".env-dist", "template.env", "env.example", ".env_sample", "dot.env.template"])(
    "%s stands in for .env",
    async (name) => {
      expect((await check({ "compose.yaml": needs("A"), [name]: "A=" }, "--use-examples")).status).toBe(0);
    },
  );
});

describe("a baseline", () => {
  const project = {
    "common.yaml": needs("A"),
    "a/compose.yaml": "include: [../common.yaml]",
    "b/compose.yaml": "include: [../common.yaml]",
  };
  const run = (cwd, args) => composenv(`check ${args}`, { cwd });

  test("has a version, and one line for each finding", async () => {
    const cwd = onDisk(project);
    await run(cwd, "a --update-baseline");
    expect(readFileSync(join(cwd, ".composenv-baseline.json"), "utf8")).toBe(
      '{\n  "version": 1,\n  "findings": [\n    {"project":"a","file":"common.yaml","rule":"required-variable","variable":"A"}\n  ]\n}\n',
    );
  });

  test("covers no other project, and keeps the entries of those that were not checked", async () => {
    const cwd = onDisk(project);
    await run(cwd, "a --update-baseline");
    expect([(await run(cwd, "a")).status, (await run(cwd, "b")).status]).toEqual([0, 1]);
    await run(cwd, "b --update-baseline");
    expect([(await run(cwd, "-r")).status, (await run(cwd, "-r --no-baseline")).status]).toEqual([0, 1]);
  });

  test("says which entries no longer match, and catches a new fault", async () => {
    const cwd = onDisk(project);
    await run(cwd, "-r --update-baseline");
    writeFileSync(join(cwd, "common.yaml"), needs("B"));
    expect(await run(cwd, "-r")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("no longer match: A in common.yaml"),
    });
    rmSync(join(cwd, ".composenv-baseline.json"));
    writeFileSync(join(cwd, ".composenv-baseline.json"), "<<<<<<< HEAD\n");
    expect(await run(cwd, "-r")).toMatchObject({ status: 2, stderr: expect.stringContaining("merge conflict") });
  });
});

test("one cause is one finding in the text, and a long report is cut", async () => {
  const names = Array.from({ length: 300 }, (_, index) => `V${index}`);
  const lines = async (files, args) => (await composenv(args, { files })).stdout.split("\n").length;
  expect(
    await lines({ "compose.yaml": web("image: a", `user: ${names.map((name) => `$${name}`).join("")}`) }, "check"),
  ).toBeLessThan(12);
  const apart = Object.fromEntries(names.map((name) => [`${name}/compose.yaml`, needs(name)]));
  expect(await lines(apart, "check -r")).toBeLessThan(120);
  expect(await lines(apart, "check -r --all")).toBeGreaterThan(300);
});

test("a fragment is left to a script that chooses its files only in settings without check_all", async () => {
  const found = async (script, settings) => {
    const files = {
      "wiki.yaml": "services: {wiki: {image: 'a:${TAG}', depends_on: [db], user: '${ID:?}'}}\n",
      "up.sh": script,
      ".composenv.yaml": `version: 1\n${settings}env_sets: {wiki: {files: [wiki.yaml], fragment: true}}\n`,
    };
    return (await check(files, "--recursive --all-env-sets")).brief;
  };
  const errors = ["error unset-variable TAG", "error required-variable ID"];
  expect(await found("docker compose $(cat chosen) up", "")).toEqual(["note unset-variable TAG", errors[1]]);
  expect(await found("docker compose $(cat chosen) up", "check_all: true\n")).toEqual(errors);
  expect(await found('docker compose "$@"', "")).toEqual(errors);
});

test("many variables that could not be checked are not said to reach nothing", async () => {
  const files = {
    "part.yaml": "services: {web: {image: a, user: $A_A $B_B $C_C $D_D $E_E}}\n",
    "up.sh": "docker compose $(cat chosen) up",
    ".composenv.yaml": "version: 1\nenv_sets: {part: {files: [part.yaml], fragment: true}}\n",
  };
  const { stdout } = await composenv("check --all-env-sets", { files });
  expect(stdout).toContain("5 variables are not checked");
  expect(stdout).not.toContain("reach nothing");
});
