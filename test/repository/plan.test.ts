import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Selection } from "../../src/commands/check/selection";
import { identityOf } from "../../src/repository/projects";
import { readersOf } from "../../src/repository/readers";
import { runIn } from "../../src/repository/run";
import { completed } from "../../src/repository/script-runs";
import { composenv, PROJECT } from "../harness";
import { describeRun, part, planOf, projectsOf, runsOf, whole } from "./tree";

const main = { "compose.yaml": whole() };
const needs = (...names) => whole(`user: '${names.map((name) => `\${${name}}`).join("")}'`);
const two = "services: {a: {image: a}, b: {image: b}}\n";
const sets = (text) => ({ ".composenv.yaml": `version: 1\nenv_sets: ${text}\n` });
const up = (...flags) => ({
  "up.sh": flags.map((one) => `docker compose ${one}${/ (?:logs|down)$/.test(one) ? "" : " up"}\n`).join(""),
});
const TEMPLATE = { "compose.instance.yaml": `#@ load("a")\n${part()}` };

const table = (rows) => test.each(rows)("%s", (_, files, wanted) => expect(runsOf(files)).toEqual(wanted));

describe("what Compose finds by itself", () => {
  table([
    ["a project with its override", { ...main, "compose.override.yaml": part() }, ["default in ."]],
    [
      "one in each folder",
      { "a/compose.yml": whole(), "b/docker-compose.yaml": whole() },
      ["default in a", "default in b"],
    ],
    ["one that .env names", { ".env": "COMPOSE_FILE: d/a.yml", "d/a.yml": whole() }, ["default in ."]],
    ["none for a comment in .env", { ".env": "# COMPOSE_FILE=a.yml" }, []],
    [
      "none in the folders of tools",
      { "node_modules/a/compose.yaml": whole(), ".venv/compose.yaml": whole(), "vendors/compose.yaml": whole() },
      ["default in vendors"],
    ],
    [
      "a guess in a hidden folder",
      { ".ci/compose.yaml": whole(), ".docker/compose.yaml": whole(), "a/.devcontainer/compose.yaml": whole() },
      ["default in .docker", "default in a/.devcontainer", "guess -f .ci/compose.yaml"],
    ],
    [
      "none for an included project",
      { "compose.yaml": "include: [db/compose.yaml]", "db/compose.yaml": whole() },
      ["default in ."],
    ],
    [
      "one that extends itself",
      { "compose.yaml": `${whole()}  b: {extends: {file: compose.yaml, service: web}}` },
      ["default in ."],
    ],
    [
      "one of those that include each other",
      { "a/compose.yaml": "include: [../b/compose.yaml]", "b/compose.yaml": "include: [../a/compose.yaml]" },
      ["default in a"],
    ],
    ["one that is broken", { "compose.yaml": part() }, ["default in ."]],
    [
      "one that a platform completes",
      { "compose.yaml": part("tty: true", "app_proxy"), "umbrel-app.yml": "", ...TEMPLATE },
      ["default in ."],
    ],
  ]);
});

describe("env sets", () => {
  const base = { ...main, "a.yml": part(), "a.env": "" };
  table([
    [
      "take the place of their folder's project",
      { ...base, ...sets("{x: {files: [compose.yaml, a.yml]}}") },
      ["x -f compose.yaml -f a.yml"],
    ],
    [
      "and of no other's",
      { ...main, "b/compose.yaml": whole(), ...sets("{x: {directory: b}}") },
      ["x in b", "default in ."],
    ],
    ["all stay, though they are alike", { ...main, ...sets("{x: {}, y: {}}") }, ["x in .", "y in ."]],
    ["take the place of a command with their files", { ...main, ...up("--profile a"), ...sets("{x: {}}") }, ["x in ."]],
    [
      "leave a command with other files",
      { ...base, ...up("-f compose.yaml -f a.yml"), ...sets("{x: {}}") },
      ["x in .", "script -f compose.yaml -f a.yml"],
    ],
    [
      "take a main file that cannot stand alone",
      { ...main, "b/compose.yaml": part(), ...sets("{x: {files: [compose.yaml, b/compose.yaml]}}") },
      ["x -f compose.yaml -f b/compose.yaml"],
    ],
    [
      "leave one that can",
      { ...main, "b/compose.yaml": whole(), ...sets("{x: {files: [compose.yaml, b/compose.yaml]}}") },
      ["x -f compose.yaml -f b/compose.yaml", "default in b"],
    ],
    [
      "take their first file in any project folder",
      { "b/compose.yaml": whole(), ...sets("{x: {files: [b/compose.yaml], project_directory: .}}") },
      ["x -f b/compose.yaml --project-directory ."],
    ],
    [
      "take what they include",
      { "a.yml": "include: [b/compose.yaml]", "b/compose.yaml": whole(), ...sets("{x: {files: [a.yml]}}") },
      ["x -f a.yml"],
    ],
    [
      "count in the folders below too",
      { "b/compose.yaml": whole(), "b/.composenv.yaml": "version: 1\nenv_sets: {x: {}}" },
      ["x in b"],
    ],
  ]);

  test("a folder has only the runs that have a file in it", () => {
    const files = {
      ...{
        "a.yml": whole(),
        "b.yml": whole(),
        "c.yml": whole(),
        "sub/a.env": "",
        "sub/compose.yaml": whole(),
        "sub/b.yml": part(),
      },
      ...sets(
        "{out: {files: [a.yml]}, env: {files: [b.yml], env_files: [sub/a.env]}, dir: {directory: sub}, home: {files: [c.yml], project_directory: sub}}",
      ),
      ...up("-f c.yml", "-f a.yml -f sub/b.yml"),
    };
    expect(planOf(files, `${PROJECT}/sub`).runs.map((run) => run.name ?? describeRun(run))).toEqual([
      "env",
      "dir",
      "home",
      "script -f a.yml -f sub/b.yml",
    ]);
  });
});

describe("commands", () => {
  const base = { ...main, "a.yml": part(), "a.env": "A=1" };
  const lacking = { "compose.yaml": needs("A"), "conf/a.env": "A=1" };
  table([
    [
      "add to the default run",
      { ...base, ...up("-f compose.yaml -f a.yml") },
      ["script -f compose.yaml -f a.yml", "default in ."],
    ],
    ["are one run with it, and with each other", { ...main, ...up("-f compose.yaml", "") }, ["script -f compose.yaml"]],
    [
      "keep profiles that are never on together apart",
      { ...main, ...up("", "--profile a", "--profile b", "--profile a --profile c", "--profile c") },
      ["script in . --profile b", "script in . --profile a --profile c"],
    ],
    [
      "that start nothing add no run",
      { ...base, ...up("-f a.yml logs", "-f compose.yaml -f a.yml", "--env-file a.env down") },
      ["script -f compose.yaml -f a.yml", "default in ."],
    ],
    [
      "unless they alone name a file",
      { ...base, ...up("-f compose.yaml", "-f compose.yaml -f a.yml logs") },
      ["script -f compose.yaml", "script -f compose.yaml -f a.yml"],
    ],
    [
      "that are not exact give none",
      { ...main, ...up("$X", "-f gone.yml"), "run.sh": "docker run --env-file a.env a", "a.env": "" },
      ["default in ."],
    ],
    ["count though their files do not fit", { "a.yml": part(), ...up("-f a.yml") }, ["script -f a.yml"]],
    [
      "replace a project that they complete",
      { "compose.yaml": part(), "a.yml": whole(), ...up("-f a.yml -f compose.yaml") },
      ["script -f a.yml -f compose.yaml"],
    ],
    [
      "but not one that stays broken",
      { "compose.yaml": part(), "a.yml": part(), ...up("-f compose.yaml -f a.yml") },
      ["script -f compose.yaml -f a.yml", "default in ."],
    ],
    [
      "replace a project that they give its only env file",
      { ...lacking, ...up("--env-file conf/a.env") },
      ["script in . -E conf/a.env"],
    ],
    [
      "or one more",
      { ...lacking, ".env": "", ...up("--env-file .env --env-file conf/a.env") },
      ["script in . -E .env -E conf/a.env"],
    ],
    [
      "but not other ones",
      { ...lacking, ".env": "", "b.env": "", ...up("--env-file b.env --env-file conf/a.env") },
      ["script in . -E b.env -E conf/a.env", "default in ."],
    ],
    [
      "nor one that lacks nothing",
      { ...main, "a.env": "", ...up("--env-file a.env") },
      ["script in . -E a.env", "default in ."],
    ],
    [
      "nor one that they give no env file",
      { ...lacking, "a.yml": part(), ...up("-f compose.yaml -f a.yml") },
      ["script -f compose.yaml -f a.yml", "default in ."],
    ],
  ]);
});

describe("a Compose file that nothing reads is guessed to be", () => {
  const inRoot = "default in .";
  table([
    [
      "a part over the project beside it, without its override",
      { ...main, "compose.override.yml": part(), "a.yml": part() },
      [inRoot, "guess -f compose.yaml -f a.yml"],
    ],
    [
      "the same for one service under Compose's name",
      { ...main, "compose.gpu.yaml": whole("", "gpu") },
      [inRoot, "guess -f compose.yaml -f compose.gpu.yaml"],
    ],
    ["and for an override", { ...main, "ci.override.yml": two }, [inRoot, "guess -f compose.yaml -f ci.override.yml"]],
    [
      "and for resources",
      { ...main, "nfs.yml": "volumes: {a: {driver: nfs}}" },
      [inRoot, "guess -f compose.yaml -f nfs.yml"],
    ],
    [
      "another stack if it has several services",
      { ...main, "compose.old.yaml": two },
      [inRoot, "guess -f compose.old.yaml"],
    ],
    ["or another name", { ...main, "tool.yml": whole("", "tool") }, [inRoot, "guess -f tool.yml"]],
    [
      "over the project if it does not fit alone",
      { ...main, "tool.yml": whole("depends_on: [web]", "tool") },
      [inRoot, "guess -f compose.yaml -f tool.yml"],
    ],
    ["over a project above", { ...main, "ops/a.yml": part() }, [inRoot, "guess -f compose.yaml -f ops/a.yml"]],
    [
      "over all that COMPOSE_FILE names",
      { ".env": "COMPOSE_FILE=a.yml:b.yml", "a.yml": whole(), "b.yml": part(), "c.yml": part() },
      [inRoot, "guess -f a.yml -f b.yml -f c.yml"],
    ],
    [
      "over a command's files, with its env file",
      {
        "a.yml": whole(),
        "a.override.yml": part(),
        "a.env": "",
        "b.yml": part(),
        ...up("-f a.yml -f a.override.yml --env-file a.env"),
      },
      ["script -f a.yml -f a.override.yml -E a.env", "guess -f a.yml -f a.override.yml -f b.yml -E a.env"],
    ],
    [
      "over the file beside it that has its service",
      { "a.yml": whole("", "db"), "b.yml": whole(), "c.yml": part() },
      ["guess -f a.yml", "guess -f b.yml", "guess -f b.yml -f c.yml"],
    ],
    ...[
      ["volumes: ['data:/a', './b:/b']", "volumes"],
      ["networks: {data: {}, default: {}}", "networks"],
      ["secrets: [data]", "secrets"],
    ].map(([use, section]) => [
      `over the file that has its ${section}`,
      { "a.yml": whole(use), "b.yml": `${whole("", "db")}${section}: {data: {external: true}}` },
      ["guess -f b.yml -f a.yml", "guess -f b.yml"],
    ]),
    [
      "over one that has all that it lacks",
      { "a.yml": whole("depends_on: [db, mq]"), "b.yml": whole("", "db") },
      ["guess -f a.yml fragment", "guess -f b.yml"],
    ],
    [
      "over a distant one below a script that chooses",
      { "a/compose.yaml": whole("depends_on: [db]"), "b/base.yml": whole("", "db"), ...up("$(pick)") },
      ["guess -f b/base.yml -f a/compose.yaml", "guess -f b/base.yml"],
    ],
    [
      "but not without that script",
      { "a/compose.yaml": whole("depends_on: [db]"), "b/base.yml": whole("", "db"), ...up("-f b/base.yml") },
      ["script -f b/base.yml", "default in a"],
    ],
    [
      "over a main file that has a base itself",
      { ...main, "a/compose.yaml": part(), "a/b.yml": part() },
      [inRoot, "guess -f compose.yaml -f a/compose.yaml -f a/b.yml", "guess -f compose.yaml -f a/compose.yaml"],
    ],
    [
      "a fragment if no base fits",
      { ...main, "a.yml": part("tty: true", "other"), ...TEMPLATE },
      [inRoot, "guess -f a.yml fragment"],
    ],
    [
      "a fragment though it is broken",
      { "a.yml": part("tty: true, ttty: 1, init: true") },
      ["guess -f a.yml fragment"],
    ],
    ["alone though it is broken", { "a.yml": whole("ttty: 1, init: true") }, ["guess -f a.yml"]],
    [
      "a fragment, as a main file beside a template",
      { "compose.yaml": part(), ...TEMPLATE },
      ["guess -f compose.yaml fragment"],
    ],
    [
      "or over a base that the repository lacks",
      { "compose.yaml": part(), ...up("-f gone.yml -f compose.yaml") },
      ["guess -f compose.yaml fragment"],
    ],
    [
      "or after flags that are not known",
      { "compose.yaml": part(), ...up("$X -f compose.yaml") },
      ["guess -f compose.yaml fragment"],
    ],
    ["but not for a command on other files", { "compose.yaml": part(), ...up("-f gone.yml") }, [inRoot]],
    [
      "given the variables of a folder above",
      { ".env.example": "", "ops/a.yml": whole() },
      ["guess -f ops/a.yml -E .env"],
    ],
    ["unless it has its own", { ".env": "", "ops/.env": "", "ops/a.yml": whole() }, ["guess -f ops/a.yml"]],
    ["or Compose would find it", { ".env": "", ".ci/compose.yaml": whole() }, ["guess -f .ci/compose.yaml"]],
    [
      "run from above if its env_file lies there",
      { ".env": "", "ops/a.yml": whole("env_file: .env") },
      ["guess -f ops/a.yml --project-directory ."],
    ],
    [
      "also from a project with no env file",
      { ...main, "x.conf": "", "ops/a.yml": whole("env_file: x.conf") },
      [inRoot, "guess -f ops/a.yml --project-directory ."],
    ],
    [
      "in its folder if that lies nowhere",
      { ...main, "ops/a.yml": whole("env_file: x.conf") },
      [inRoot, "guess -f ops/a.yml"],
    ],
    ["checked with the file that includes it", { "a.yml": "include: [b.yml]", "b.yml": whole() }, ["guess -f a.yml"]],
    [
      "named by an example",
      { ".env.example": "COMPOSE_FILE=a.yml", "a.yml": whole(), "b.yml": part() },
      ["guess in . -E .env", "guess -f a.yml -f b.yml -E .env"],
    ],
    [
      "or by another env file",
      { "live.env": "COMPOSE_FILE=a.yml", "a.yml": whole(), "old.env": "COMPOSE_FILE=gone.yml" },
      ["guess in . -E live.env"],
    ],
    [
      "that git does not ignore",
      { "live.env": "COMPOSE_FILE=a.yml", "a.yml": whole(), ".gitignore": "live.env" },
      ["guess -f a.yml"],
    ],
  ]);
});

describe("an env file is guessed to be", () => {
  const base = { "compose.yaml": needs("A", "B", "C", "D") };
  const full = "A=1\nB=1\nC=1\nD=1\n";
  const overlay = { ...base, ".env": full, "compose.prod.yaml": part() };
  const prod = "guess -f compose.yaml -f compose.prod.yaml";
  table([
    [
      "a run of its own if it sets half",
      { ...base, ".env": `${full}E=1\nF=1`, ".env.prod": "A=2\nB=2" },
      ["default in .", "guess in . -E .env.prod"],
    ],
    [
      "else a layer",
      { ...base, ".env": full, ".env.prod": "A=2\nX=1\nY=1" },
      ["default in .", "guess in . -E .env -E .env.prod"],
    ],
    [
      "also over an example",
      { ...base, ".env.example": full, "prod.env": "A=2" },
      ["default in .", "guess in . -E .env -E prod.env"],
    ],
    [
      "which replaces no project that lacks something",
      { ...base, ".env": "A=1\nB=1\nC=1", ".env.prod": "D=2" },
      ["default in .", "guess in . -E .env -E .env.prod"],
    ],
    [
      "the only env file, if it has half of what is needed",
      { "compose.yaml": whole("user: '$A$B${C:-}${D:-}'"), "a.env": "A=1" },
      ["guess in . -E a.env"],
    ],
    ["and else none", { ...base, "a.env": "A=1" }, ["default in ."]],
    [
      "half of what the example gives, not of what is needed",
      { ...base, ".env.example": "A=\nB=", "a.env": "A=1" },
      ["default in .", "guess in . -E a.env"],
    ],
    ["the app's own if it sets nothing that is used", { ...main, "app.env": "X=1" }, ["default in ."]],
    [
      "or it is the example of a service's file",
      { "compose.yaml": whole("user: $A, env_file: prod.env"), "prod.env.example": "A=1", "compose.prod.yaml": part() },
      ["default in .", prod],
    ],
    ["or a service reads it", { "compose.yaml": whole("user: $A, env_file: a.env"), "a.env": "A=1" }, ["default in ."]],
    [
      "no run if it is an example, or ignored",
      { ...base, "a.env.example": full, "b.env": full, ".gitignore": "b.env" },
      ["default in ."],
    ],
    [
      "or a command names it",
      { ...base, ".env": full, "a.env": full, ...up("--env-file a.env") },
      ["script in . -E a.env", "default in ."],
    ],
    [
      "the namesake of an overlay",
      { ...overlay, ".env.prod": full, ".env.prod.example": full },
      ["default in .", `${prod} -E .env.prod`],
    ],
    ["by its example too", { ...overlay, "prod.sample.env": "A=" }, ["default in .", `${prod} -E .env -E prod.env`]],
    [
      "on top of a command's own",
      {
        "a.yml": needs("A", "B", "C"),
        "a.env": full,
        "prod.yml": part(),
        ".env.prod": "A=1",
        ...up("-f a.yml --env-file a.env"),
      },
      ["script -f a.yml -E a.env", "guess -f a.yml -f prod.yml -E a.env -E .env.prod"],
    ],
    [
      "one like a command's",
      {
        ...base,
        "env/a.env": full,
        "env/b.env": "A=1\nB=1",
        "env/c.env": "A=1",
        "all.env": "",
        ...up("-f compose.yaml --env-file all.env --env-file env/a.env"),
      },
      ["script -f compose.yaml -E all.env -E env/a.env", "guess -f compose.yaml -E all.env -E env/b.env"],
    ],
    [
      "also in a folder beside its own",
      {
        ...base,
        "env/a/.env": full,
        "env/b/.env": full,
        "env/b/x.env": full,
        "env/c/.env": full,
        "env/c/compose.yaml": whole(),
        ...up("--env-file env/a/.env"),
      },
      ["script in . -E env/a/.env", "default in env/c", "guess in . -E env/b/.env"],
    ],
    [
      "or one that a command chooses as it runs",
      { ...base, "env/a.env": full, "env/b.env.example": full, ...up("--env-file env/$1.env") },
      ["guess in . -E env/a.env"],
    ],
    ["but not if it chooses more", { ...base, "env/a.env": full, ...up("$X --env-file env/$1.env") }, ["default in ."]],
    ["unless git ignores it", { ...overlay, ".env.prod": full, ".gitignore": ".env.prod" }, ["default in .", prod]],
  ]);
});

test.each([
  [
    {
      "compose.yaml": part(),
      "a.yml": whole(),
      ...up("-f compose.yaml", "$X -f a.yml -f compose.yaml", "-f a.yml", "-f a.yml -f compose.yaml --profile x"),
    },
    "script -f a.yml -f compose.yaml --profile x",
  ],
  [{ "compose.yaml": part(), ...up("-f gone.yml -f compose.yaml") }, "guess -f compose.yaml fragment"],
  [{ "compose.yaml": part() }, "default in ."],
  [{ ...main, "a.yml": whole(), ...up("-f a.yml -f compose.yaml") }, "default in ."],
])("a plain check takes a script's base only for a project that cannot stand alone: %#", (files, wanted) => {
  expect(describeRun(completed(runIn("default", PROJECT), projectsOf(files)))).toBe(wanted);
});

describe("the runs that read a file", () => {
  const files = {
    ...{
      "compose.yaml": needs("A"),
      ".env.example": "A=",
      "compose.prod.yaml": part(),
      ".env.test": "A=1",
      "notes.txt": "",
    },
    "ops/tool.yml": whole("", "tool"),
    "app/compose.yaml": `include: [db/compose.yaml]\n${whole("build: ., env_file: ../shared.env, profiles: [a]")}`,
    "app/Dockerfile": "FROM a",
    "app/db/compose.yaml": whole("", "db"),
    "shared.env": "",
    "far/a.yml": whole(),
    "far/a.env": "",
    "far/deep/up.sh": "docker compose -f ../a.yml --env-file ../a.env up",
    "near/a.yml": whole(),
    "tools/up.sh": "docker compose -f ../near/a.yml --profile x up",
    "other/compose.yaml": whole(),
    "other/part/compose.yaml": part(),
  };
  const readers = (path, more = {}) => {
    const found = readersOf([`${PROJECT}/${path}`], projectsOf({ ...files, ...more }));
    return [found.chosen(`${PROJECT}/${path}`), found.all(`${PROJECT}/${path}`)].map((runs) => runs.map(describeRun));
  };
  const prod = "guess -f compose.yaml -f compose.prod.yaml";
  const [tool, test_] = ["guess -f ops/tool.yml -E .env", "guess in . -E .env.test"];
  const far = "script -f far/a.yml -E far/a.env";
  const inner = "guess -f other/compose.yaml -f other/part/compose.yaml";

  test.each([
    ["compose.yaml", ["default in ."], [prod, test_, "default in ."]],
    ["compose.prod.yaml", [prod], [prod]],
    [".env.example", ["default in ."], expect.arrayContaining([prod, tool, "default in ."])],
    [".env.sample", ["default in ."], expect.arrayContaining([prod, tool, "default in ."])],
    [".env.test", [], [test_]],
    ["notes.txt", [], []],
    ...["app/db/compose.yaml", "app/Dockerfile", "shared.env", "app/.env"].map((path) => [
      path,
      ["default in app"],
      ["default in app"],
    ]),
    ["far/a.yml", [far], [far]],
    ["far/a.env", [far], [far]],
    ["near/a.yml", ["script -f near/a.yml --profile x"], ["script -f near/a.yml --profile x"]],
    ["other/compose.yaml", ["default in other"], [inner, "default in other"]],
    ["other/part/compose.yaml", [inner], [inner, "default in other/part"]],
  ])("%s", (path, chosen, all) => expect(readers(path)).toEqual([chosen, all]));

  test("a distant script is read if it names the folder of any one of the files", () => {
    const paths = ["near/a.yml", "far/a.yml"].map((path) => `${PROJECT}/${path}`);
    const found = readersOf(paths, projectsOf(files));
    expect(found.chosen(paths[0]).map(describeRun)).toEqual(["script -f near/a.yml --profile x"]);
  });

  test("env sets take the place of the default run only for the files that they read", () => {
    const more = sets("{x: {env_files: [.env.test]}}");
    expect([readers("compose.yaml", more)[0], readers(".env.example", more)[0]]).toEqual([
      ["x in . -E .env.test"],
      ["default in ."],
    ]);
  });

  test("a base is checked in its own guess, and a part of guesses in all of those", () => {
    const more = {
      "lib/a.yml": whole("", "a"),
      "lib/b.yml": part("tty: true", "a"),
      "lib/c.yml": "include: [d.yml]",
      "lib/d.yml": whole(),
      "lib/.env": "",
    };
    expect([readers("lib/a.yml", more)[0], readers("lib/d.yml", more)[0]]).toEqual([
      ["guess -f lib/a.yml"],
      ["guess -f lib/c.yml"],
    ]);
  });

  test("every project reads the files of assume_from", () => {
    const more = { ".composenv.yaml": "version: 1\nassume_from: [keys/all]", "keys/all": "" };
    expect(readers("keys/all", more)[0]).toEqual(["default in .", "default in app", "default in other"]);
  });

  test("only the folders that may read a file are planned", () => {
    const more = {
      "ci/a.yml": "steps: [cd ../a]",
      "x/.env": "COMPOSE_FILE=a.yml",
      "y/a.yml": `${whole()}  b: {extends: web}`,
      "z/a.yml": whole("build: '..'\n"),
    };
    const { folders } = readersOf([`${PROJECT}/other/compose.yaml`], projectsOf({ ...files, ...more })).plan.extent;
    expect(folders.map((folder) => folder.slice(PROJECT.length))).toEqual([
      "",
      "/app",
      "/other",
      "/other/part",
      "/x",
      "/y",
      "/z",
    ]);
  });
});

test("check FILE takes the same runs before and after init, and a base may gain more", async () => {
  const choices = {
    "compose.yaml": [whole(), needs("A"), part()],
    "compose.prod.yaml": [part(), part("user: $B"), two],
    "ops/compose.yaml": [whole(), part(), whole("depends_on: [web]", "job")],
    "ops/extra.yml": [part(), needs("A"), part("tty: true", "other")],
    ".env": ["A=1", ""],
    ".env.example": ["A="],
    ".env.prod": ["A=1\nB=1", "B=1"],
    "up.sh": ["--env-file .env.prod", "-f compose.yaml -f ops/extra.yml", "-f compose.prod.yaml", "$X"].map(
      (flags) => up(flags)["up.sh"],
    ),
  };
  const trees = fc.record(
    Object.fromEntries(Object.entries(choices).map(([name, texts]) => [name, fc.constantFrom(...texts)])),
    { requiredKeys: ["compose.prod.yaml"] },
  );
  const taken = (files, name) => {
    const projects = projectsOf(files);
    return new Selection(projects, [`${PROJECT}/${name}`], {}).runs.map(projects.open);
  };
  const property = fc.asyncProperty(trees, async (files) => {
    const { stdout } = await composenv("init --dry-run", { files: { ...files, ".git/HEAD": "" } });
    for (const name of Object.keys(files).filter((one) => /\.ya?ml$/.test(one))) {
      const [before, after] = [taken(files, name), taken({ ...files, ".composenv.yaml": stdout }, name)];
      const isOwn = ({ run }) => !run.name || run.set.files.at(-1) === `${PROJECT}/${name}`;
      expect(before).not.toEqual([]);
      expect(after.map(identityOf)).toEqual(expect.arrayContaining(before.map(identityOf)));
      if (name !== "compose.yaml")
        expect(before.map(identityOf)).toEqual(expect.arrayContaining(after.filter(isOwn).map(identityOf)));
    }
  });
  await fc.assert(property, { seed: 20, numRuns: 150 });
});
