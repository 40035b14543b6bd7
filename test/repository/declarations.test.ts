import { describe, expect, test } from "vitest";
import { committedEnvFilesOf, declarationsFor } from "../../src/repository/declarations";
import { runIn } from "../../src/repository/run";
import { PROJECT } from "../harness";
import { describeRun, part, placeOf, planOf, projectsOf, short, whole } from "./tree";

const needsA = whole("user: $A");

/** The default run of a folder, or the run of the plan that is described so. */
function projectOf(files, run = ".") {
  const all = { "compose.yaml": needsA, ...files };
  const plan = planOf(all);
  const found = plan.runs.find((one) => describeRun(one) === run);
  return found
    ? plan.projects.open(found)
    : projectsOf(all).open(runIn("default", `${PROJECT}/${run}`.replace(/\/\.$/, "")));
}

const placesOf = (files, run = ".") => [...new Set(declarationsFor(projectOf(files, run)).of("A").map(placeOf))];

describe("a script declares a name", () => {
  test.each([
    ...[
      "A=1",
      "export A=1",
      "x; A=1 y",
      "# A=1",
      "#A=",
      "A+=1",
      'echo "A=$A" > f',
      'printf "B=1\\nA=1"',
      "export B A",
      "export A;",
    ].map((text) => ["a.sh", text]),
    ...[": ${A:?}", ": ${A?why}", ": ${A:=1}"].map((text) => ["a.sh", text]),
    ...["A = 1", "A:=1", "A ?= 1", "A != ls", "export A := 1", "override A ::= 1", "up: export A = 1", "# A = 1"].map(
      (text) => ["Makefile", text],
    ),
    ...["A=$A up", "export A=${A}", 'echo "A=$A"', "x A=$A | tee f", "x A=$AB", "x A=${A:-1}"].map((text) => [
      "a.sh",
      text,
    ]),
    ["justfile", 'export A := "1"'],
    ["package.json", '{"scripts": {"up": "A=1 up"}}'],
    ["README.md", "Set `A=north`."],
    ["a.ps1", '$env:A = "1"'],
    ["a.ps1", 'x; $env:A="1"'],
    ...["a.bat", "a.cmd", ".envrc", "Jenkinsfile", "mise.toml"].map((name) => [name, "set A=1"]),
    ...["env", "variables", "environment"].map((key) => [".gitlab-ci.yml", `test: {${key}: {A: 1}}`]),
    ["Taskfile.yml", "env: {A: 1}"],
  ])("%s: %j", (name, text) => expect(placesOf({ [name]: `\n${text}` })).toEqual([`${name}:2`]));

  test.each([
    ...[
      '[ -z "$A" ]',
      "[ $A = 1 ]",
      "[ $A=1 ]",
      "[[ A==1 ]]",
      "[[ A=~1 ]]",
      "echo ${A} ${A:-1}",
      "AB=1 BA=1 export AB",
      "grep ^A= f",
      "x A = 1",
    ].map((text) => ["a.sh", text]),
    ...[
      "docker run -e A=1",
      "docker run --env 'A=1'",
      "docker build --build-arg=A=1",
      "x --A=1",
      "curl 'a?A=1&A=2'",
      "a.A=1 /A=1",
    ].map((text) => ["a.sh", text]),
    [".gitlab-ci.yml", "test: {with: {A: 1}}"],
    ["a.sh", "env: {A: 1}"],
    ["README.md", "A is needed."],
    ["README.md", "- A=${A}"],
    ["a.sh", 'echo "Using A=$A"'],
    ...["CHANGES.md", "app.py", "NOTES", "Dockerfile", "settings.conf"].map((name) => [name, "A=1"]),
  ])("but not %s: %j", (name, text) => expect(placesOf({ [name]: text })).toEqual([]));

  test("at the span of the name, the first place first", () => {
    const found = declarationsFor(projectOf({ "a.sh": "export A\nA=1" })).of("A");
    expect(found.map(({ start, end, kind }) => [start, end, kind])).toEqual([
      [7, 8, "script"],
      [9, 10, "script"],
    ]);
  });
});

describe("an env file declares a name", () => {
  test.each([
    [{ "prod.env": "A=1" }, "env-file"],
    [{ "prod.env": "A: 1" }, "env-file"],
    [{ "prod.env": "# A=1" }, "env-file"],
    [{ "prod.env": "A" }, undefined],
    [{ "prod.env": "B='\nA=1\n'" }, undefined],
    [{ "conf/env.sample": "A" }, "example"],
    [{ "prod.env": "A=1", ".gitignore": "prod.env" }, undefined],
    [{ "private/a.sh": "A=1", ".gitignore": "private/" }, undefined],
    [{ "private/env.example": "A=1", ".gitignore": "private/" }, undefined],
    ...[
      "cp start.conf .env",
      "Copy-Item 'start.conf' \"$DIR/.env\" # note",
      "cat a $ROOT/start.conf > sub/prod.env && up",
      "envsubst <start.conf >.env",
    ].map((line) => [{ "start.conf": "A=1", "bin/setup.sh": line }, "example"]),
    ...["cp start.conf other.conf", "cp .env start.conf", "scp start.conf .env", "cp a b; echo start.conf .env"].map(
      (line) => [{ "start.conf": "A=1", "setup.sh": line }, undefined],
    ),
    [{ "start.conf": "A=1", "setup.sh": "cp start.conf .env", ".gitignore": "*.conf" }, undefined],
    [{ "../start.conf": "A=1", "setup.sh": "cp ../start.conf .env" }, undefined],
  ])("%j as %s", (files, kind) => expect(declarationsFor(projectOf(files)).of("A")[0]?.kind).toBe(kind));
});

describe("a declaration counts", () => {
  const stacks = { "a/compose.yaml": needsA, "b/compose.yaml": whole() };
  const script = "script in . -E .env.prod";
  const held = { ".env.prod": "", "up.sh": "docker compose --env-file .env.prod up" };
  test.each([
    [
      "in its folder and above, the nearest first",
      { ...stacks, "README.md": "A=1", "a/README.md": "A=1" },
      "a",
      ["a/README.md:1", "README.md:1"],
    ],
    [
      "in a folder that has no project",
      { ...stacks, "tools/ci/a.sh": "A=1", "tools/a.yml": "a: 1" },
      "a",
      ["tools/ci/a.sh:1"],
    ],
    [
      "in a workflow with Compose's name",
      { ".github/workflows/compose-test.yml": "env: {A: 1}" },
      ".",
      [".github/workflows/compose-test.yml:1"],
    ],
    [
      "not in another project",
      { ...stacks, "b/.env.example": "A=1", "b/bin/a.sh": "A=1", "c/x.yml": whole(), "c/a.sh": "A=1" },
      "a",
      [],
    ],
    ["not in one below", { ...stacks, "b/.env.example": "A=1" }, ".", []],
    [
      "unless it is included",
      { ...stacks, "compose.yaml": "include: [b/compose.yaml]", "b/README": "A=1" },
      ".",
      ["b/README:1"],
    ],
    [
      "or its script starts the run",
      { ...stacks, "b/up.sh": "A=1\nB=1\ndocker compose -f ../a/compose.yaml up" },
      "script -f a/compose.yaml",
      ["b/up.sh:1"],
    ],
    [
      "or a platform sources it",
      { ...stacks, "a/umbrel-app.yml": "", "b/exports.sh": "export A=1", "b/other.sh": "A=1" },
      "a",
      ["b/exports.sh:1"],
    ],
    [
      "not in what only feeds a container",
      {
        "compose.yaml": whole("user: $A, env_file: [a.env, b.env], profiles: [x]"),
        "a.env": "A=1",
        "b.env.example": "A=",
        "c/b.env.example": "A=",
      },
      ".",
      ["c/b.env.example:1"],
    ],
    [
      "unless the script reads that too",
      { "compose.yaml": whole("user: $A, env_file: a.env"), "a.env": "A=1", "up.sh": "load a.env; docker compose up" },
      ".",
      ["a.env:1"],
    ],
    [
      "or it feeds ${…} as well",
      { "compose.yaml": whole("user: $A, env_file: .env"), ".env.example": "#A=" },
      ".",
      [".env.example:1"],
    ],
    [
      "not in an example or a sibling, for a committed env file",
      { ...held, ".env.example": "A=", "sub/env.example": "A=", ".env.dev": "A=1" },
      script,
      [],
    ],
    [
      "nor in the env file of another command",
      { ...held, "ci/a.env": "A=1", "ci.sh": "docker compose --env-file ci/a.env up" },
      script,
      [],
    ],
    [
      "nor beside the committed one",
      { "conf/a.env": "", "conf/b.env": "A=1", "up.sh": "docker compose --env-file conf/a.env up" },
      "script in . -E conf/a.env",
      [],
    ],
    ["nor in an env file of no run", { ...held, "conf/app.env": "A=1" }, script, []],
    ["nor in what another command alone gets", { ...held, "dev.sh": "A=1 docker compose up" }, script, []],
    [
      "but in that file, in a script, and in a file that its script loads",
      {
        ...held,
        ".env.prod": "#A=",
        "README.md": "A=1",
        "conf/app.env": "A=1",
        "up.sh": `load ./conf/app.env; ${held["up.sh"]}`,
      },
      script,
      [".env.prod:1", "README.md:1", "conf/app.env:1"],
    ],
    [
      "for a file that is copied to .env, only as an example's optional key",
      {
        ".env.ci": "B=1",
        "compose.yaml": whole("user: $A$B"),
        ".env.dev": "A=1",
        "ci.sh": "cp .env.ci .env; cp .env.dev .env",
        "conf/env.dist": "A=\n#A=",
      },
      "guess in . -E .env.ci",
      ["conf/env.dist:2"],
    ],
  ])("%s", (_, files, run, wanted) => expect(placesOf(files, run)).toEqual(wanted));
});

test.each([
  [{ ".env": "" }, ".", [".env"]],
  [{}, ".", []],
  [{ ".env.example": "" }, ".", []],
  [{ ".env": "", ".gitignore": ".env" }, ".", []],
  [{ ".env": "A=1", "backup.sh": "cp .env old.env" }, ".", [".env"]],
  [
    { "a.env": "", "b.env": "", "up.sh": "docker compose --env-file a.env --env-file b.env up" },
    "script in . -E a.env -E b.env",
    ["a.env", "b.env"],
  ],
  [
    { "a.env": "", "b.env.example": "", "up.sh": "docker compose --env-file a.env --env-file b.env up" },
    "script in . -E a.env -E b.env",
    [],
  ],
  [{ "env.sample": "", "up.sh": "docker compose --env-file env.sample up" }, "script in . -E env.sample", []],
  [{ ".env.ci": "A=1" }, "guess in . -E .env.ci", [".env.ci"]],
  [{ ".env.ci": "A=1", "ci.sh": "cp .env.ci .env" }, "guess in . -E .env.ci", [".env.ci"]],
  [{ ".env.ci": "A=1", ".env.dist": "A=1" }, "guess in . -E .env.ci", [".env.ci"]],
  [{ ".env": "", "a.yml": part() }, "guess -f compose.yaml -f a.yml", []],
])("%j: the run %s is held to %j", (files, run, wanted) => {
  const project = projectOf(files, run);
  expect([committedEnvFilesOf(project).map(short), run === "." || describeRun(project.run) === run]).toEqual([
    wanted,
    true,
  ]);
});

describe("what gives a variable to this very run", () => {
  const supplierOf = (files, run = ".", name = "A") => {
    const { how, span, path, platform } = declarationsFor(projectOf(files, run)).supplierOf(name) ?? {};
    return [how, span && placeOf(span), path && short(path), platform?.name].filter(Boolean).join(" ");
  };
  const envs = { "a.env": "A=1", "b.env": "" };
  const fragment = { "sub/a.yml": part("user: $A", "other") };
  test.each([
    [{ "up.sh": "A=1 docker compose up" }, ".", "exports up.sh:1"],
    [{ "scripts/up.sh": "A=1 docker compose -f compose.yaml up" }, ".", "exports scripts/up.sh:1"],
    [{ "up.sh": "A=1 docker compose $X up" }, ".", "exports up.sh:1"],
    [{ "up.sh": "cd sub; A=1 docker compose up", "sub/a": "" }, ".", "exports up.sh:1"],
    [{ "up.sh": "cd sub; A=1 docker compose $X up", "sub/a": "" }, ".", ""],
    [{ "up.sh": "A=1 docker compose -f a.yml up", "a.yml": whole() }, ".", ""],
    [{ "up.sh": "A=1 docker run a" }, ".", ""],
    [{ "up.sh": "A=1 docker compose $X up", ...fragment }, "guess -f sub/a.yml fragment", "exports up.sh:1"],
    [{ "up.sh": "A=1 docker compose up", ...fragment }, "guess -f sub/a.yml fragment", ""],
    [{ "up.sh": "A=1 docker compose $X up", "sub/compose.yaml": needsA }, "sub", ""],
    [{ "up.sh": "docker compose --env-file b.env --env-file a.env up", ...envs }, ".", "names up.sh:1 a.env"],
    [
      { "up.sh": "A=1 docker compose --env-file a.env up\ndocker compose --env-file b.env up", ...envs },
      "script in . -E b.env",
      "",
    ],
    [{ "up.sh": "docker compose --env-file a.env up\ndocker compose up", ...envs }, "script in .", ""],
    [{ "up.sh": "A=1 docker compose --env-file b.env up", ...envs }, "script in . -E b.env", "exports up.sh:1"],
    [{ "setup.sh": "echo A=1 > .env" }, ".", "writes setup.sh:1 .env"],
    [{ "setup.sh": "echo B=1 > .env" }, ".", ""],
    [{ "setup.sh": "echo A=1 > .env", ".env": "" }, ".", ""],
    [{ "setup.sh": "echo A=1 > .env\ndocker compose --env-file b.env up", ...envs }, "script in . -E b.env", ""],
  ])("%j in %s: %j", (files, run, wanted) => expect(supplierOf(files, run)).toBe(wanted));

  test.each([
    ["umbrelOS", { "umbrel-app.yml": "" }, ".", "APP_DATA_DIR APP_PROXY_PORT UMBREL_ROOT"],
    ["Runtipi", { "config.json": '{"tipi_version": 1}' }, ".", "APP_PORT TZ"],
    ["CasaOS", { "compose.yaml": `${whole()}x-casaos: {}` }, ".", "AppID PGID PUID TZ"],
    [
      "Coolify",
      { "compose.yaml": whole("user: $SERVICE_FQDN_WEB") },
      ".",
      "SERVICE_FQDN_A SERVICE_URL_A SERVICE_USER_A SERVICE_PASSWORD_A SERVICE_BASE64_A SERVICE_REALBASE64_A",
    ],
    ["DDEV", { ".ddev/compose.yaml": whole() }, ".ddev", "DDEV_APPROOT"],
    ["Laravel Sail", { "composer.json": '{"laravel/sail": 1}' }, ".", "WWWGROUP WWWUSER"],
  ])("%s supplies its own variables, and only where it is", (platform, files, run, names) => {
    const others = { "config.json": "{}", "composer.json": "{}", "compose.yaml": whole("x-casaos: 1") };
    for (const name of names.split(" "))
      expect([supplierOf(files, run, name), supplierOf(others, ".", name)]).toEqual([`platform ${platform}`, ""]);
    expect(supplierOf(files, run)).toBe("");
  });
});

describe("a near miss", () => {
  const files = { ".env.example": "REGION=\nREGIONS=\nPORT_1=", "conf/a.env": "MAIL_HOST=1\nMAIL_HOTS=\nQUEUE_URL=" };
  const declarations = declarationsFor(projectOf({ ...files, "README.md": "MAIL_HOST=1" }));
  test.each([
    ["REGOIN", "REGION", "REGION"],
    ["QUEUE_ULR", "QUEUE_URL", undefined],
    ["REGIONS", undefined, undefined],
    ["MAIL_HOTS", undefined, undefined],
    ["PORT_2", undefined, undefined],
  ])("of %s is %s anywhere, and %s close by", (name, anywhere, closeBy) => {
    expect([declarations.nearMissOf(name)?.name, declarations.slipOf(name)?.name]).toEqual([anywhere, closeBy]);
  });
});
