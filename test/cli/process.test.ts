// The other tests run the source, with an Io of their own. These run the built program, on real descriptors.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { builtPackage, commandLine, shell } from "../built";
import { inProcess, onDisk } from "../harness";

const files = { "compose.yaml": "services: {web: {image: 'web:${TAG:?}'}}" };
const sound = { "compose.yaml": "services: {web: {image: web}}" };

test("an env file may be standard input", () => {
  const run = shell("composenv --env-file /dev/stdin config --images", files, "TAG=1\n");
  expect(run).toMatchObject({ status: 0, stdout: "web:1\n", stderr: "" });
});

test("COMPOSE_FILE may name standard input", () => {
  expect(shell("COMPOSE_FILE=- composenv config --images", {}, sound["compose.yaml"]).stdout).toBe("web\n");
});

test("errors go to standard error, without colour when it is no terminal", () => {
  expect(shell("composenv config", files)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^compose\.yaml:1:\d+: error: .*TAG/),
  });
});

test("a deleted working folder is said, and is no pass", () => {
  const run = shell("mkdir gone && cd gone && rmdir ../gone && composenv check");
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("working folder no longer exists") });
});

test("check --recursive finds the projects in folders on disk", () => {
  const run = shell("composenv check --recursive --format github", { "a/b/compose.yaml": files["compose.yaml"] });
  expect(run).toMatchObject({ status: 1, stdout: expect.stringContaining("::error file=a/b/compose.yaml,") });
});

test.each(readdirSync("fixtures/rules"))("the build prints for %s what the source does", async (rule) => {
  const cwd = join(process.cwd(), "fixtures/rules", rule);
  const { status, stdout, stderr } = spawnSync(...commandLine("check", "--no-shell"), {
    cwd,
    env: {},
    encoding: "utf8",
  });
  expect(await inProcess("check --no-shell", { cwd })).toMatchObject({ status, stdout, stderr });
});

test("the build keeps its own text that is not ASCII", () => {
  const run = shell("composenv check", { ...sound, ".env": "“A”=1\n" });
  expect(run.stdout).toContain("smart quotes");
  expect(shell("composenv diff a b", { ...sound, a: "A=1", b: "A=2" }).stdout).toContain("1 → 2");
});

describe("a pipe", () => {
  test("gets all of an output that is larger than it holds", () => {
    const run = shell("A=é composenv subst | cat", {}, "$A\n".repeat(200_000));
    expect(run.stdout === "é\n".repeat(200_000)).toBe(true);
  });

  test("whose reader leaves early causes no message", () => {
    const run = shell("A=1 composenv subst -i big | head -n 1", { big: "$A\n".repeat(200_000) });
    expect(run).toMatchObject({ stdout: "1\n", stderr: "" });
  });

  test("that is closed ends a template that never does", () => {
    expect(shell("yes abcdefghijklmnopqrstuvwxyz | composenv subst --dialect gnu | head -c 3").stdout).toBe("abc");
  });

  test("that is closed changes neither the status nor the files", () => {
    const late = (line) => `{ sleep 0.2; ${line}; echo $? > status; } | true; cat status`;
    expect(shell(late("composenv check"), files).stdout).toBe("1\n");
    const warned = { "compose.yaml": "services: {web: {image: 'web$A'}}" };
    expect(shell(`${late("composenv config -o out 2>&1")} out`, warned).stdout).toMatch(/^0\n.*image: web/s);
  });
});

describe("a write", () => {
  test.each(["/dev/stdout", "/dev/fd/1", "link"])("to %s appends where the shell appends", (output) => {
    const run = shell(`ln -s /dev/stdout link; echo first > log; composenv config -o ${output} >> log; cat log`, sound);
    expect(run.stdout).toMatch(/^first\nname: project/);
  });

  test("follows a relative link inside a linked folder as the system does", () => {
    const links =
      "mkdir -p app/releases/1 app/shared shared; ln -s releases/1 app/now; ln -s ../../shared/out app/now/out";
    const run = shell(`${links}; composenv config -o app/now/out -o app/now/../1/out; find . -name out -type f`, sound);
    expect(run.stdout).toBe("./app/shared/out\n");
  });

  test.each([
    ["config --mask -o compose.yaml", "compose.yaml"],
    ["config --mask -o link", "part.yaml"],
    ["config --mask -o .env", ".env"],
    ["subst -E .env -i a -o .env", ".env"],
    ["subst -i a -i a.in --suffix .in -o . --only A", "a"],
  ])("by %s does not replace what it read", (args, name) => {
    const project = {
      "compose.yaml": "include: [part.yaml]",
      "part.yaml": sound["compose.yaml"],
      ".env": "A=1",
      a: "$A",
      "a.in": "b",
    };
    const run = shell(`ln -s part.yaml link; composenv ${args} || cat ${name}`, project);
    expect(run).toMatchObject({ stdout: project[name], stderr: expect.stringContaining(name) });
  });

  test.each(["SIGTERM", "SIGHUP", "SIGINT"] as const)("leaves no file after %s", async (signal) => {
    const cwd = onDisk({});
    const child = spawn(...commandLine("subst", "--dialect", "gnu", "-o", "out"), { cwd, env: { TMPDIR: cwd } });
    // More than the pipe and the memory hold, so the program is under way when this ends.
    await new Promise((done) => child.stdin.write("line\n".repeat(1_200_000), done));
    child.kill(signal);
    expect(await new Promise((done) => child.on("exit", (_, by) => done(by)))).toBe(signal);
    expect(readdirSync(cwd)).toEqual([]);
  });
});

describe("the code cache", () => {
  function installed() {
    const folder = mkdtempSync(join(tmpdir(), "composenv-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    cpSync(builtPackage(), folder, { recursive: true });
    const help = () =>
      execFileSync(process.execPath, ["--", join(folder, "bin/composenv.js"), "--help"], { env: {} }).toString();
    const caches = () =>
      readdirSync(join(folder, "dist"))
        .filter((name) => name.startsWith("all-"))
        .map((name) => join(folder, "dist", name));
    for (const cache of caches()) rmSync(cache);
    help();
    return { help, cache: caches()[0], program: join(folder, "dist/cli.js") };
  }

  test("is made by the first run, and kept by the next", () => {
    const { help, cache } = installed();
    const { ino } = statSync(cache);
    help();
    expect(statSync(cache).ino).toBe(ino);
  });

  test("of another source of the same length is not used", () => {
    const { help, program } = installed();
    writeFileSync(program, readFileSync(program, "latin1").replaceAll("Examples:", "Exemples:"), "latin1");
    expect(help()).toContain("Exemples:");
  });

  test.each([
    ["its code", (length) => length >> 4],
    ["the identity of its Node", (length) => length - 20],
  ])("is made again if a byte of %s differs", (_, at) => {
    const { help, cache } = installed();
    const { ino } = statSync(cache);
    const bytes = readFileSync(cache);
    bytes[at(bytes.length)] ^= 1;
    writeFileSync(cache, bytes);
    expect(help()).toContain("Examples:");
    expect(statSync(cache).ino).not.toBe(ino);
  });
});
