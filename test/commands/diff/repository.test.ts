import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { composenv, onDisk } from "../../harness";
import { app } from "./comparing";

/** Commits some files, makes the changes (null deletes), and runs diff against HEAD. */
async function reviewed(files, changes, flags) {
  const cwd = onDisk(files);
  for (const args of ["init -q", "add -A", "commit -qm start"])
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@t", ...args.split(" ")], { cwd });
  for (const [name, text] of Object.entries(changes)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    if (text === null) rmSync(join(cwd, name));
    else writeFileSync(join(cwd, name), text as string);
  }
  return composenv(`diff --exit-code ${flags}`.trim(), { cwd });
}

async function projectsOf(files, changes) {
  const { status, stdout } = await reviewed(files, changes, "--recursive --json");
  const { projects } = JSON.parse(stdout);
  expect(status).toBe(Number(projects.length > 0));
  return projects.map(({ name, status, diff }) => [name, status, ...diff.changes.map(({ path }) => path)].join(" "));
}

const STACKS = { "a/compose.yaml": app("user: one"), "b/compose.yaml": app("user: one") };
const OVERLAY = "services:\n  app: {hostname: prod}\n";
const sets = (text) => ({ ".composenv.yaml": `version: 1\nenv_sets: {${text}}` });

describe("--recursive reviews", () => {
  test.each([
    [
      "a changed project, and no other",
      STACKS,
      { "a/compose.yaml": app("user: two") },
      ["a changed services.app.user"],
    ],
    ["a new one", STACKS, { "c/compose.yaml": app("") }, ["c added networks.default services.app"]],
    ["one that is gone", STACKS, { "b/compose.yaml": null }, ["b removed networks.default services.app"]],
    ["a new one inside another", STACKS, { "a/c/compose.yaml": app("") }, ["a/c added networks.default services.app"]],
    [
      "a new overlay, against its base",
      STACKS,
      { "a/compose.prod.yaml": OVERLAY },
      ["a/compose.yaml + a/compose.prod.yaml added services.app.hostname"],
    ],
    [
      "each project that reads a shared file",
      { ...STACKS, "a/compose.yaml": app("env_file: ../shared.env"), "shared.env": "A=1" },
      { "shared.env": "A=2" },
      ["a changed services.app.environment.A"],
    ],
    [
      "a service whose profile is off",
      { "compose.yaml": `${app("")}  x: {image: x, profiles: [x]}` },
      { "compose.yaml": `${app("")}  x: {image: y, profiles: [x]}` },
      [". changed services.x.image"],
    ],
    [
      "an env set whose files changed",
      { "compose.yaml": app(""), "more.yaml": OVERLAY, ...sets("prod: {}, more: {files: [compose.yaml, more.yaml]}") },
      sets("prod: {files: [compose.yaml, more.yaml]}, more: {files: [compose.yaml, more.yaml]}"),
      ["prod changed services.app.hostname"],
    ],
    ["a file that no longer parses", STACKS, { "a/compose.yaml": "services: [" }, ["a changed"]],
  ])("%s", async (_, files, changes, expected) => {
    expect(await projectsOf(files, changes)).toEqual(expected);
  });

  test.each([
    ["a comment", STACKS, { "a/compose.yaml": `# Why\n${app("user: one")}` }],
    ["a project that was refused already", { ...STACKS, "c/compose.yaml": app('user: "${U:?}"') }, {}],
    ["a folder that git ignores", { ...STACKS, ".gitignore": "mine" }, { "mine/compose.yaml": app("") }],
    ["an env file that git ignores", { "a/compose.yaml": app("user: $U"), ".gitignore": ".env" }, { "a/.env": "U=1" }],
    [
      "a file under its newer name",
      { "a/docker-compose.yml": app("") },
      { "a/docker-compose.yml": null, "a/compose.yaml": app("") },
    ],
    [
      "new settings",
      { "compose.yaml": app("user: $U") },
      { ".composenv.yaml": "version: 1\nassume: [U]\nenv_sets: {default: {}}" },
    ],
  ])("but not %s", async (_, files, changes) => {
    expect(await projectsOf(files, changes)).toEqual([]);
  });

  test("two folders", async () => {
    const files = {
      "old/a/compose.yaml": app("user: one"),
      "old/b/compose.yaml": app("volumes: [./d:/d]"),
      "new/a/compose.yaml": app("user: two"),
      "new/b/compose.yaml": app("volumes: [./d:/d]"),
    };
    const { stdout } = await composenv("diff old new --recursive", { files });
    expect(stdout).toMatch(/^== new\/a\n.*one → two.*No differences in new\/b\.\n$/s);
  });
});

test.each([
  ["a b -r", /revisions or folders/],
  [". . -r -f a", /finds the projects by itself/],
  [". . -r", /neither side has a Compose file/],
])("diff %s is refused", async (args, message) => {
  expect(await composenv(`diff ${args}`, { files: { a: "", b: "" } })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test.each(["--recursive", "--all-env-sets"])("with %s, a change that several runs share is said once", async (flag) => {
  const files = { "compose.yaml": app("user: one"), "more.yaml": OVERLAY };
  const { stdout } = await reviewed(
    { ...files, ...sets("a: {}, b: {}, c: {files: [compose.yaml, more.yaml]}") },
    { "compose.yaml": app("user: two"), "more.yaml": OVERLAY.replace("prod", "live") },
    flag,
  );
  expect(stdout.match(/one → two/g)).toHaveLength(1);
  expect(stdout).toMatch(/== a\n== b\n.*== c\n.*shown above.*prod → live/s);
});

test("a run with nothing of its own to tell gets no section, and an old error is told once", async () => {
  const compose = (user) => app(`user: ${user}, hostname: "\${H:?}"`);
  const files = { "compose.yaml": compose("one"), "more.yaml": "services: {app: {tty: true}}", "x.env": "X=1" };
  const settings = sets("a: {}, b: {files: [compose.yaml, more.yaml], env_files: [x.env]}");
  const changes = { "compose.yaml": compose("two").replace("app,", "app, tty: true,") };
  const { stdout } = await reviewed({ ...files, ...settings }, changes, "--recursive");
  expect(stdout.match(/refuse|^== /gm)).toEqual(["== ", "refuse"]);
  expect(stdout).toContain("Changes that are shown above also reach:\n  b\n");
});

describe("without --recursive", () => {
  test.each([
    ["no file is in reach", {}],
    ["an env file beside the projects is the same", { ".env": "A=1" }],
  ])("a diff is no pass where %s", async (_, more) => {
    const { status, stdout } = await reviewed({ ...STACKS, ...more }, { "a/compose.yaml": app("user: two") }, "");
    expect([status, stdout]).toEqual([
      2,
      expect.stringMatching(/nothing was compared.*--recursive compares a\/compose/s),
    ]);
  });

  test("nor is a table of nothing", async () => {
    expect(await reviewed(STACKS, {}, "HEAD HEAD .")).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/^Nothing/),
    });
  });

  test("a project that is the same points to the others that are not", async () => {
    const { status, stdout } = await reviewed({ ...STACKS, "compose.yaml": app("") }, { "b/compose.yaml": null }, "");
    expect([status, stdout]).toEqual([0, expect.stringContaining("--recursive compares b/compose.yaml")]);
    expect(stdout).not.toContain("no differences");
  });
});

test.each(["--all-env-sets", "--recursive", "--env-set dev", ""])(
  "a name that is secret in one env set is masked in another, with %j",
  async (flags) => {
    const files = {
      "compose.yaml": app("user: $PG"),
      "prod.yaml": "services:\n  app: {environment: {POSTGRES_PASSWORD: $PG}}",
      ".env": "PG=horse",
      ...sets("dev: {}, prod: {files: [compose.yaml, prod.yaml]}"),
    };
    const { status, stdout } = await reviewed(files, { ".env": "PG=zebra" }, flags);
    expect([status, stdout]).toEqual([1, expect.not.stringMatching(/horse|zebra/)]);
  },
);

test("an env set that is a fragment is not refused for what it lacks", async () => {
  const files = { "part.yaml": OVERLAY, ...sets("part: {files: [part.yaml], fragment: true}") };
  for (const flags of ["--all-env-sets", "--env-set part"]) expect((await reviewed(files, {}, flags)).status).toBe(0);
});

test("an upgrade that renames the only profile says that nothing starts, and calls no variable unneeded", async () => {
  const compose = (profile) => ({ "compose.yaml": app(`user: $U, profiles: [${profile}]`) });
  const { stdout } = await reviewed({ ...compose("old"), ".env": "U=1\nCOMPOSE_PROFILES=old" }, compose("new"), "");
  expect(stdout).toContain("No service of . is active");
  expect(stdout).not.toContain("No longer needed");
});
