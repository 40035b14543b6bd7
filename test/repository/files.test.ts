import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { disk } from "../../src/node/disk";
import { assumptionsOf } from "../../src/repository/assumptions";
import { baselineAt } from "../../src/repository/baseline";
import { withoutIgnored } from "../../src/repository/ignored";
import { Repository } from "../../src/repository/repository";
import { isServerFile } from "../../src/repository/server-files";
import { inMemory, onDisk, PROJECT } from "../harness";
import { part, projectsOf, short, whole } from "./tree";

const repositoryOf = (files) => projectsOf(files).repository;

describe("what is a Compose file", () => {
  const kindOf = (name, text) => {
    const content = repositoryOf({ [name]: text }).contentOf(`${PROJECT}/${name}`);
    return content ? (content.isTemplate ? "template" : "compose") : "other";
  };
  const service = "services:\n  web:\n    image: a\n";
  test.each([
    ...[
      service,
      part(),
      `{"services": {"a": {"image": "a"}}}`,
      `${service}a: 1\nb: 1\nx-c: 1`,
      `a: 1\n---\n${service}`,
      part("tty: true, x-a: 1"),
    ].map((text) => ["a.yml", text, "compose"]),
    ...[
      "include: [b.yml]",
      "include: [{path: b.yml}]",
      "networks: {a: {external: true}, b: {}}",
      "volumes: {a: {driver_opts: {}}}",
      `${service}  [`,
    ].map((text) => ["a.yml", text, "compose"]),
    ...[
      `${service}a: 1\nb: 1\nc: 1`,
      part("tty: true, a: 1"),
      part("image: a, user: a, type: a"),
      part("image: a, user: a, class: a"),
      "services: [a]\nversion: 1",
    ].map((text) => ["a.yml", text, "other"]),
    ...[
      "include: [b.yml, {local: a}]",
      "include: []",
      "networks: {a: {range: 1}}",
      "include: [b.yml]\na: 1",
      "services:\n  a: [",
      "volumes: {}\nb:\n  image: [",
      "name: a",
    ].map((text) => ["a.yml", text, "other"]),
    ...[
      "steps",
      "pipeline",
      "pipelines",
      "stages",
      "script",
      "parameters",
      "imports",
      "recipe",
      "apiVersion",
      "on",
    ].map((key) => ["compose.yml", `${service}${key}: 1`, "other"]),
    ...["gitlab-ci", "lando", "travis", "drone", "woodpecker"].map((name) => [`.${name}.yml`, service, "other"]),
    ["my.lando.yml", service, "compose"],
    ...["name: a", "web:\n  image: a", "networks:\n  a: [", service].map((text) => [
      "docker-compose_dev.yaml",
      text,
      "compose",
    ]),
    ...["a: 1", "# services: [", "x-a"].map((text) => ["compose.dev.yaml", text, "other"]),
    ...["composer.yml", "decompose.yml", "compose.yml.bak"].map((name) => [name, "name: a", "other"]),
    ["compose.yaml", "", "compose"],
    ...['#@ load("a")', "#@ if a:", "#@ for a in b:", "  #@ a = 1", "{% if a %}", "{{ if .A }}", "{{- range .A }}"].map(
      (line) => ["a.yml", `${service}${line}`, "template"],
    ),
    ...["#@ note", "x-a: '{% b %}'"].map((line) => ["a.yml", `${service}${line}`, "compose"]),
    ..."j2 jinja jinja2 erb ejs hbs mustache in tpl tmpl gotmpl tftpl template dist example sample"
      .split(" ")
      .map((ending) => [`compose.yml.${ending}`, "name: a", "template"]),
  ])("%s with %j: %s", (name, text, kind) => expect(kindOf(name, text)).toBe(kind));

  test("it is looked for in YAML files and their templates", () => {
    const files = { "a.YML": whole(), "b.yaml.j2": whole(), "c.yaml.txt": whole(), "d.yml": "", "e.yml/a": "" };
    expect(repositoryOf(files).composeFilesIn([PROJECT]).map(short)).toEqual(["a.YML", "b.yaml.j2"]);
  });

  test("one that cannot be read is judged by its name", () => {
    const huge = "#".repeat(17 * 1024 * 1024);
    expect([kindOf("compose.a.yml", huge), kindOf("a.yml", huge)]).toEqual(["compose", "other"]);
  });
});

describe("what git ignores", () => {
  const RULES = {
    ".gitignore": "*.env\n/top\nprivate/\nlogs/*\n!logs/keep\nbuild/\r\nUPPER\n",
    "private/.gitignore": "!a.conf",
    "s[u]b/.gitignore": "# note\n!a.env\n/here\nany\nx/y\nonly/\n!build/\n \n",
  };
  const PATHS = [
    ...[
      "a.env",
      "deep/a.env",
      "top",
      "deep/top",
      "private/a.conf",
      "logs/a",
      "logs/keep",
      "build/a",
      "upper",
      "here",
      "any",
      "sub/here",
    ],
    ...[
      "a.env",
      "b.env",
      "here",
      "deep/here",
      "any",
      "deep/any",
      "x/y",
      "deep/x/y",
      "only/a",
      "deep/only",
      "build/a",
      "# note",
      "c",
    ].map((name) => `s[u]b/${name}`),
  ];

  test("is decided as git does", () => {
    const cwd = onDisk(RULES);
    execFileSync("git", ["init", "-q"], { cwd });
    const byGit = execFileSync("git", ["check-ignore", "-z", "--stdin"], {
      cwd,
      input: PATHS.join("\0"),
      encoding: "utf8",
    });
    const { ignored } = repositoryOf(RULES);
    expect(PATHS.filter((path) => ignored.byRules(`${PROJECT}/${path}`))).toEqual(byGit.split("\0").slice(0, -1));
  });

  test("is hidden, unless git tracks it", () => {
    const cwd = onDisk({
      ".gitignore": "*.env\nout/\n",
      "a.env": "",
      "b.env": "",
      mine: "",
      "out/a": "",
      "new/c.env": "",
      "new/d": "",
    });
    symlinkSync("b.env", join(cwd, "link"));
    execFileSync("sh", ["-c", "git init -q && git add -f a.env && echo mine > .git/info/exclude"], { cwd });
    const files = withoutIgnored({ fileSystem: disk, cwd });
    const names = ["a.env", "b.env", "mine", "out/a", "new/c.env", "new/d", "link"];
    expect(names.filter((name) => files.kind(join(cwd, name)) === "file")).toEqual(["a.env", "new/d"]);
    expect(names.filter((name) => files.read(join(cwd, name), 9) !== "missing")).toEqual(["a.env", "new/d"]);
    expect(files.list(cwd)).toEqual([".git", ".gitignore", "a.env", "link", "new"]);
    expect(new Repository({ fileSystem: files, cwd }).ignored.includes(join(cwd, "a.env"))).toBe(false);
  });

  test("is not an example, where there is no git to ask", () => {
    const fileSystem = inMemory({ ".gitignore": ".env*\nout/", ".env": "", ".env.example": "", "out/a": "" });
    expect(withoutIgnored({ fileSystem, cwd: PROJECT }).list(PROJECT)).toEqual([".env.example", ".gitignore"]);
  });
});

test.each([
  ["prod.env", { ".gitignore": "*.env" }, true],
  ["prod.env", {}, false],
  [".env", { ".gitignore": ".env*" }, true],
  ["prdo.env", { ".gitignore": "*.env", "prod.env": "" }, false],
  ["prdo.env", { ".gitignore": "*.env", "prod.env.example": "" }, false],
  ["sub/prdo.env", { ".gitignore": "*.env\n/sub/prod.env " }, false],
  ["prdo.env", { ".gitignore": "prdo.env", "prod.env": "" }, true],
  ["prod.env", { "setup.sh": "echo > prod.env" }, true],
  ["../server/a.env", {}, true],
  ["../server/a.env", { "../server/b": "" }, false],
])("%s beside %j is only on a server: %s", (path, files, wanted) => {
  expect(isServerFile(join(PROJECT, path), repositoryOf(files))).toBe(wanted);
});

test("a link to nothing is no file, and one to a folder is not searched", () => {
  const cwd = onDisk({ "real/compose.yaml": whole(), "a/note": "" });
  for (const [target, name] of [
    ["gone", "compose.yaml"],
    ["gone", "other"],
    ["../real/compose.yaml", "compose.b.yaml"],
    ["../real", "folder"],
  ])
    symlinkSync(target, join(cwd, "a", name));
  const { folders } = new Repository({ fileSystem: disk, cwd });
  const names = (paths) => paths.map((path) => path.slice(cwd.length));
  expect(names(folders.danglingIn(join(cwd, "a"), (name) => name.startsWith("compose")))).toEqual(["/a/compose.yaml"]);
  expect(names(folders.files(join(cwd, "a"), () => true))).toEqual(["/a/compose.b.yaml", "/a/note"]);
  expect([folders.isProject(join(cwd, "a")), names(folders.below(cwd))]).toEqual([false, ["", "/a", "/real"]]);
});

describe("assumptions", () => {
  const assumed = (options, settings = "", set = undefined) => {
    const repository = repositoryOf({ ".composenv.yaml": `version: 1\n${settings}`, keys: "K=" });
    return assumptionsOf({ env: {}, ...options }, repository.settings.at(PROJECT), set, repository);
  };
  const namesOf = (found) => ["A", "AB", "B", "K", "HOME"].filter((name) => found.isSet(name));

  test.each([
    [{ assume: ["A*, B"] }, "", ["A", "AB", "B"], false],
    [{}, "assume: [B]", ["B"], false],
    [{ assumeFrom: ["keys"] }, "", ["K"], true],
    [{}, "assume_from: [keys]", ["K"], true],
    [{ useExamples: true }, "", [], true],
    [{}, "use_examples: true", [], true],
    [{ env: undefined }, "", ["HOME"], false],
  ])("%j with the settings %j", (options, settings, names, examples) => {
    const found = assumed(options, settings);
    expect([namesOf(found), found.examples]).toEqual([names, examples]);
  });

  test("there are none unless something asks for them, such as an env set", () => {
    expect([assumed({}), namesOf(assumed({}, "", { assume: ["A"] }))]).toEqual([undefined, ["A"]]);
  });

  test("what any shell has is told from what is named", () => {
    const found = assumed({ env: undefined, assume: ["USER"] });
    expect(["HOME", "USER", "A"].map(found.isOnlyAmbient)).toEqual([true, false, false]);
    expect(assumed({ assume: ["A"] }).isOnlyAmbient("HOME")).toBe(false);
  });
});

describe("the baseline", () => {
  const NAME = ".composenv-baseline.json";
  const EMPTY = '{"version": 1, "findings": []}';
  const at = (files, folder = `${PROJECT}/a/b`) => baselineAt(folder, repositoryOf(files), new Map());

  test.each([
    [{ [`a/${NAME}`]: EMPTY, [NAME]: EMPTY }, `a/${NAME}`],
    [{ [`../${NAME}`]: EMPTY }, NAME],
    [{ "a/.composenv.yaml": "version: 1" }, `a/${NAME}`],
  ])("among %j is %s", (files, wanted) => expect(short(at(files).path)).toBe(wanted));

  test("of a project outside the working folder lies with it", () => {
    expect(at({}, "/other").path).toBe(`/other/${NAME}`);
  });

  const entry = (fields) => `{"version": 1, "findings": [{"project": ".", "file": "a", "rule": "b"}, {${fields}}]}`;
  test.each([
    ["{", "invalid baseline: it is not JSON"],
    ['{"version": 2}', "this version is not known"],
    ['{"version": 1}', "an entry lacks"],
    [entry('"project": ".", "file": "a"'), "an entry lacks"],
    [entry('"project": ".", "file": "a", "rule": "b", "variable": 1'), "an entry lacks"],
    [entry('"project": ".", "file": "a", "rule": "b", "count": "2"'), "an entry lacks"],
    ["[".repeat(1e5), "nested too deeply"],
  ])("%.40j is refused", (text, message) => expect(() => at({ [NAME]: text })).toThrow(message));
});
