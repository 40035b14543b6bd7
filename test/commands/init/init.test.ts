import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { updateSettings } from "../../../src/api/core";
import { composenv, inMemory, onDisk, PROJECT } from "../../harness";
import { web } from "../check/run";

const FILES = {
  ".git/HEAD": "",
  "base.yml": web("image: a", "user: $WHO$OTHER"),
  "ops/live.yml": web("tty: true"),
  "ops/live.env": "",
};
const CHAIN = { files: ["base.yml", "ops/live.yml"], env_files: ["ops/live.env"], assume: ["WHO"] };
const FLAGS = "-f base.yml -f ops/live.yml --env-file ops/live.env";

const learnt = async (files) => parse((await composenv("init --dry-run", { files })).stdout);

describe("init learns a chain and an export from", () => {
  test.each([
    [
      "Makefile",
      `export WHO := $(shell id -un)\nDC ?= docker compose\nFILES = -f base.yml\nFILES += -f ops/live.yml\nup:\n\t@$(DC) $(FILES) \\\n\t  --env-file=ops/live.env logs -f web\n`,
    ],
    ["Makefile", `up: export WHO = me\nup:\n\tdocker-compose ${FLAGS} up\n`],
    [
      "ops/up.sh",
      `#!/bin/bash\ncd "$(dirname "$0")/.."\nexport WHO=me\necho $OTHER\nargs=(-f base.yml)\nargs+=(-f ops/live.yml)\ndocker compose "\${args[@]}" --env-file ops/live.env up\n`,
    ],
    ["bin/up", `#!/bin/sh\ndc() { sudo docker compose ${FLAGS} "$@"; }\nWHO=me; export WHO\ndc up\n`],
    ["up.sh", "export COMPOSE_FILE=base.yml:ops/live.yml COMPOSE_ENV_FILES=ops/live.env\nWHO=me docker compose up"],
    ["justfile", `export WHO := "me"\nflags := "${FLAGS}"\n\nup:\n  docker compose {{flags}} up\n`],
    ["package.json", JSON.stringify({ scripts: { up: `cross-env WHO=me docker compose ${FLAGS} up` } })],
    [
      ".github/workflows/a.yml",
      `jobs:\n  test:\n    env: {WHO: "\${{ secrets.A }}"}\n    steps:\n      - working-directory: ops\n        run: docker compose -f ../base.yml -f live.yml --env-file live.env up\n`,
    ],
  ])("%s (%#)", async (name, text) => {
    expect(Object.values((await learnt({ ...FILES, [name]: text })).env_sets)).toEqual([CHAIN]);
  });
});

test("a comment and an echo give no run", async () => {
  const { env_sets } = await learnt({
    ...FILES,
    "up.sh": `# WHO=me docker compose ${FLAGS} up\necho "WHO=me docker compose ${FLAGS}"`,
  });
  expect(JSON.stringify(env_sets)).not.toMatch(/live\.env/);
});

test("a platform's variables are assumed, and no other", async () => {
  const files = { "app/umbrel-app.yml": "", "app/docker-compose.yml": web("image: a", "user: $APP_ID$APP_TYPO") };
  expect((await learnt(files)).assume).toEqual(["APP_ID"]);
});

test("what a set-up script writes into .env is assumed, without its value", async () => {
  const files = { "compose.yaml": web("image: a", "user: $A$B"), "setup.sh": "cat > .env <<END\nA=zqxjkvw\nEND\n" };
  expect(await learnt(files)).toEqual({ version: 1, check_all: true, env_sets: { default: { assume: ["A"] } } });
});

test.each([
  ["a block", "version: 1\nenv_sets:\n    mine:\n        profiles: [a] # why\n\n# last\nignore: [A]"],
  ["a flow mapping", "# ours\r\nversion: 1\r\nenv_sets: {mine: {profiles: [a]}}\r\n"],
])("it adds to %s, keeps every line, and changes nothing the second time", async (_, before) => {
  const cwd = onDisk({
    "compose.yaml": web("image: a"),
    "compose.prod.yaml": web("tty: true"),
    ".composenv.yaml": before,
  });
  const afterInit = async () =>
    (await composenv("init", { cwd })) && readFileSync(join(cwd, ".composenv.yaml"), "utf8");
  const once = await afterInit();
  expect(parse(once).env_sets).toEqual({
    mine: { profiles: ["a"] },
    prod: { files: ["compose.yaml", "compose.prod.yaml"] },
  });
  const added = [/\s+# A guess.*\s+prod:\s*\{?\s*files: \[.*?\](?:,\s+\},\s+)?/, /# Also check.*\s+check_all: true/];
  expect(added.reduce((text, lines) => text.replace(lines, ""), once).trimEnd()).toBe(before.trimEnd());
  expect(await afterInit()).toBe(once);
});

const needs = (names) => web("image: a", `user: ${[...names].map((name) => `\${${name}}`).join("")}`);
const HEAD = /^[\s\S]*?check_all: true\n\n?/;
/** What `init` writes, without its first lines. */
const written = async (files) =>
  (await composenv("init --dry-run", { files: { ".git/HEAD": "", ...files } })).stdout.replace(HEAD, "");
const lines = (...all) => all.map((line) => `${line}\n`).join("");

test("each env set says where it came from, and each assumption where it is declared", async () => {
  const files = {
    "compose.yaml": needs("CBAD"),
    ".env.example": "A=\n#B=",
    "README.md": "\nC=zqxj",
    Makefile:
      "live:\n\tD=1 docker compose -f compose.yaml -f ops/live.yml --project-directory . --profile a --profile yes up",
    "ops/live.yml": web("tty: true"),
    "compose.gpu.yaml": web("hostname: ${GPU:?}"),
    "tool.yml": "services: {tool: {image: a}}",
    "extra.yml": "services: {other: {tty: true}}",
    "test.env": "A=1",
    "sub/compose.yaml": needs("C"),
  };
  const assumed = ["    assume:", "      - B # .env.example:2", "      - C # README.md:2", "      - D # Makefile:2"];
  expect((await composenv("init --dry-run", { files })).stdout).toBe(
    lines(
      '# How this repository runs Compose. Written by "composenv init", and yours to edit.',
      "version: 1\n",
      "# Also check the Compose files that no env set reads, and every profile",
      "check_all: true\n",
      "# Examples stand in for absent env files, such as .env",
      "use_examples: true\n",
      "assume:",
      "  - C # README.md:2\n",
      "env_sets:",
      "  # What Compose finds by itself in this folder",
      "  default:",
      ...assumed.toSpliced(2, 1),
      "  # From Makefile:2, live",
      "  ops-live:",
      "    project_directory: .",
      "    files: [compose.yaml, ops/live.yml]",
      '    profiles: [a, "yes"]',
      ...assumed.toSpliced(2, 1),
      "  # A guess: no script names compose.gpu.yaml, laid over compose.yaml",
      "  gpu:",
      "    files: [compose.yaml, compose.gpu.yaml]",
      ...assumed.toSpliced(2, 1),
      "      - GPU # compose.gpu.yaml:3, the input of an add-on",
      "  # A guess: no script names extra.yml, a fragment whose base is not known",
      "  extra:",
      "    files: [extra.yml]",
      "    fragment: true",
      "  # A guess: no script names tool.yml, which stands alone",
      "  tool:",
      "    files: [tool.yml]",
      "  # A guess: test.env sets variables that the project uses",
      "  test:",
      "    env_files: [test.env]",
    ),
  );
});

describe("which runs become env sets", () => {
  const main = { "compose.yaml": web("image: a") };
  test.each([
    ["none that check finds by itself", { ...main, "up.sh": "docker compose -f compose.yaml up" }, ""],
    [
      "one with a profile",
      { ...main, "package.json": '{"scripts": {"a b": "docker compose --profile a up"}}' },
      lines("env_sets:", "  # From package.json:1", "  default:", "    profiles: [a]"),
    ],
    [
      "one that assumes",
      { "a/compose.yaml": needs("A"), "a/README": "A=1", "b/compose.yaml": web("image: a") },
      lines(
        "env_sets:",
        "  # What Compose finds by itself in a",
        "  a:",
        "    directory: a",
        "    assume:",
        "      - A # a/README:1",
      ),
    ],
    [
      "none that has settings of its own",
      { ...main, "a/b.yml": web("image: a"), "a/.composenv.yaml": "version: 1" },
      "",
    ],
    ["none that git ignores", { ...main, "a.yml": web("image: a"), ".gitignore": "a.yml" }, ""],
    [
      "none outside the folder",
      { ...main, "../b.yml": web("image: a"), "up.sh": "docker compose -f ../b.yml -f compose.yaml up" },
      "",
    ],
  ])("%s", async (_, files, wanted) => expect(await written(files)).toBe(wanted));

  test("the folder is written beside files only where PWD needs it", async () => {
    const files = {
      "a/a.yml": web("image: a", "user: $PWD"),
      "a/b.yml": web("image: a"),
      "a/up.sh": "docker compose -f a.yml up; docker compose -f b.yml up",
    };
    expect((await learnt(files)).env_sets).toEqual({
      a: { directory: "a", files: ["a/a.yml"] },
      "a-b": { files: ["a/b.yml"] },
    });
  });

  test("a main file that is a fragment", async () => {
    const files = { "compose.yaml": web("tty: true"), "compose.yaml.j2": web("image: a") };
    expect((await learnt(files)).env_sets).toEqual({ default: { files: ["compose.yaml"], fragment: true } });
  });

  test("names are never the same, and a long list has a line for each item", async () => {
    const long = `${"x".repeat(97)}.yml`;
    const files = {
      "a.yml": web("image: a"),
      "a.yaml": web("image: a"),
      "A.yml": web("image: a"),
      [long]: web("image: a"),
    };
    expect(Object.keys((await learnt(files)).env_sets)).toEqual(["a", "a-2", "a-3", "x".repeat(97)]);
    expect(await written(files)).toContain(`    files:\n      - ${long}\n`);
  });

  test("odd names stay text", async () => {
    const names = ["1.0", "a: b", "#a", "a\nb", "no", "on a"];
    const files = Object.fromEntries(names.map((name) => [`${name}/a.yml`, web("image: a")]));
    files["up.sh"] = "docker compose -f no/a.yml --profile 1.0 --profile null --profile No --profile not up";
    const sets = Object.values((await learnt(files)).env_sets);
    expect(sets.map((set) => set.files[0]).sort()).toEqual(names.map((name) => `${name}/a.yml`).sort());
    expect(await written(files)).toContain('profiles: ["1.0", "null", "No", not]');
  });
});

describe("what is assumed", () => {
  const stacks = (count, names = "A") =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`s${n}/compose.yaml`, needs(names)]));
  const summary = async (files) => {
    const { assume, assume_from, env_sets = {} } = await learnt({ ".git/HEAD": "", ...files });
    const own = Object.entries(env_sets).flatMap(([name, set]) => (set.assume ? `${name}: ${set.assume}` : []));
    return [assume_from && `from ${assume_from}`, assume && `all: ${assume}`, ...own].filter(Boolean);
  };
  const main = { "compose.yaml": web("image: a") };
  const guard = web("user: ${BUCKET:?}");
  test.each([
    ["a shared example is one line", { ...stacks(2), ".env.example": "A=\nB=" }, ["from .env.example"]],
    ["but not for one stack", { ...stacks(1, "AB"), ".env.example": "A=\nB=" }, ["s0: A,B"]],
    ["nor for its commented keys", { ...stacks(2), ".env.example": "#A=\nB=" }, ["s0: A", "s1: A"]],
    [
      "which are listed beside it",
      { ...stacks(2, "AB"), ".env.example": "#A=\nB=" },
      ["from .env.example", "s0: A", "s1: A"],
    ],
    ["nor if it does not parse", { ...stacks(2), ".env.example": "A=1\nB C" }, ["s0: A", "s1: A"]],
    ["nor if it is no example", { ...stacks(2), "all.env": "A=1" }, ["s0: A", "s1: A"]],
    [
      "nor if a committed env file gives one of its keys",
      { ...stacks(2), ".env.example": "A=\nB=", "x/compose.yaml": needs("B"), "x/.env": "B=1" },
      ["s0: A", "s1: A"],
    ],
    [
      "nor if it would excuse a stack that it is not for",
      {
        "a/.env.example": "A=",
        "a/b/compose.yaml": needs("A"),
        "a/c/compose.yaml": needs("A"),
        "a/compose.yaml": web("image: a"),
        ...stacks(1),
      },
      ["a-b: A", "a-c: A"],
    ],
    [
      "a stack with an example of its own is no obstacle",
      { ...stacks(3), ".env.example": "A=", "s0/.env.example": "A=" },
      ["from .env.example"],
    ],
    ["a name of five runs stands once", { ...stacks(5, "BA"), "README.md": "A=1 B=1" }, ["all: A,B"]],
    ["not of four", { ...stacks(4), "README.md": "A=1" }, ["s0: A", "s1: A", "s2: A", "s3: A"]],
    [
      "nor beside a run that has a value",
      { ...stacks(6), "README.md": "A=1", "s5/.env": "A=1" },
      ["s0: A", "s1: A", "s2: A", "s3: A", "s4: A"],
    ],
    ["nor twice", { ...stacks(5), ".env.example": "A=" }, ["from .env.example"]],
    [
      "what a command exports from a file",
      { "compose.yaml": needs("A"), "up.sh": "set -a; . ./keys; docker compose up", keys: "A=1" },
      ["default: A"],
    ],
    [
      "no piece of a secret",
      { "compose.yaml": web("image: a", "environment: {DB_PASSWORD: Zq8$rest}"), "README.md": "rest=1" },
      [],
    ],
    ["the guard of an add-on", { ...main, "ops/backup.yml": guard }, ["ops-backup: BUCKET"]],
    ["not its plain use", { ...main, "backup.yml": web("user: $BUCKET") }, []],
    ["nor a typo", { ...main, "backup.yml": guard, "README.md": "BUKCET=1" }, []],
    ["nor a guard of its base", { "compose.yaml": `${guard}    image: a`, "backup.yml": web("tty: true") }, []],
    [
      "nor of a file that is turned on",
      { ...main, "backup.yml": guard, "up.sh": "docker compose -f compose.yaml -f backup.yml up" },
      [],
    ],
    [
      "nor of one with an env file of its own",
      { "compose.yaml": needs("A"), "backup.yml": guard, "backup.env": "A=1", ".env": "A=1" },
      [],
    ],
    ["nor of one that adds to nothing", { "a.yml": `${guard}    image: a`, "b/compose.yaml": web("image: a") }, []],
  ])("%s", async (_, files, wanted) => expect(await summary(files)).toEqual(wanted));

  test("a platform is named, and a server's env file turns the examples on", async () => {
    const files = {
      "umbrel-app.yml": "",
      "compose.yaml": web("image: $APP_ID", "env_file: a.env"),
      ".gitignore": "a.env",
    };
    expect(await written(files)).toBe(
      lines(
        "# Examples stand in for absent env files, such as a.env",
        "use_examples: true\n",
        "assume:",
        "  - APP_ID # supplied by umbrelOS",
      ),
    );
  });
});

describe("settings that are there", () => {
  const files = { "compose.yaml": needs("A"), "README.md": "A=1" };
  const after = async (before) => {
    const cwd = onDisk({ ...files, ".composenv.yaml": before });
    const { status, stdout, stderr } = await composenv("init", { cwd });
    return { status, said: stdout + stderr, text: readFileSync(join(cwd, ".composenv.yaml"), "utf8") };
  };
  const ON = "version: 1\ncheck_all: false\n";
  test.each([
    [
      `${ON}env_sets:\n  a:\n    assume:\n    - B # ours\n`,
      `${ON}env_sets:\n  a:\n    assume:\n    - B # ours\n    - A # README.md:1\n`,
    ],
    [
      `${ON}env_sets:\n  a:\n    profiles: []`,
      `${ON}env_sets:\n  a:\n    profiles: []\n    assume:\n      - A # README.md:1`,
    ],
    [`${ON}env_sets:\n  a: {assume: [B]}\n`, `${ON}env_sets:\n  a: {assume: [\n    A, # README.md:1\n    B]}\n`],
    [`${ON}env_sets:\r\n  a: {}\n`, `${ON}env_sets:\r\n  a: {\n    assume: [\n      A, # README.md:1\n    ],\n    }\n`],
  ])("an env set gets what it lacks: %j", async (before, text) => {
    expect(await after(before)).toEqual({
      status: 0,
      said: expect.stringContaining("Added 0 env sets and 1 assumed variable"),
      text,
    });
  });

  test.each(["", "# ours", "# ours\r\n", "{version: 1}", "version: 1"])(
    "%j is kept, and is complete afterwards",
    async (before) => {
      const { status, text } = await after(before);
      expect([status, text.startsWith(before.replace("version: 1}", ""))]).toEqual([0, true]);
      expect(parse(text)).toEqual({ version: 1, check_all: true, env_sets: { default: { assume: ["A"] } } });
      expect(/(?<!\r)\n/.test(text)).toBe(!before.includes("\r"));
      expect(await after(text)).toEqual({ status: 0, said: ".composenv.yaml lacks nothing.\n", text });
    },
  );

  test("--dry-run prints only the new lines", async () => {
    const { stdout } = await composenv("init --dry-run", {
      files: { ...files, ".composenv.yaml": "version: 1\nenv_sets:\n  a: {}" },
    });
    expect(stdout).toBe(
      lines(
        "    assume: [",
        "      A, # README.md:1",
        "    ],\n",
        "# Also check the Compose files that no env set reads, and every profile",
        "check_all: true",
      ),
    );
  });

  test("they count though git ignores them", async () => {
    const more = { ".gitignore": ".composenv.yaml", ".composenv.yaml": `${ON}assume: [A]` };
    expect((await composenv("init --dry-run", { files: { ...files, ...more } })).stdout).toBe("");
  });

  test.each([
    ["version: 2", "this version is not known"],
    ["version: 1\n...\n", "cannot add to .composenv.yaml as it is laid out"],
  ])("%j is left alone", async (before, said) => {
    expect(await after(before)).toEqual({ status: 2, said: expect.stringContaining(said), text: before });
  });
});

test("it says what it did not follow, and so does the library", async () => {
  const files = {
    "compose.yaml": needs("A"),
    "a.sh": "A=1\ndocker compose $X up\ndocker compose $Y up",
    "big.sh": "#".repeat(3e5),
  };
  expect((await composenv("init --dry-run", { files })).stderr).toBe(
    lines(
      "note: not followed, since it chooses its files as it runs: a.sh:2 and a.sh:3",
      "note: not followed, since it is larger than 256 KiB: big.sh",
    ),
  );
  expect(updateSettings({ fileSystem: inMemory(files), cwd: PROJECT })).toMatchObject({
    path: "/project/.composenv.yaml",
    exists: false,
    envSets: ["default"],
    assumed: ["A"],
    notFollowed: [{ file: "a.sh", line: 2 }, { line: 3 }, { file: "big.sh", line: null }],
  });
});

test.each([
  ["init", { "a.txt": "" }, "no Compose file was found"],
  ["init -E a.env", { "compose.yaml": needs("A") }, "init does not use --env-file"],
  ["-f compose.yaml init", { "compose.yaml": needs("A") }, "init does not use -f"],
])("%s exits 2: %#", async (args, files, said) => {
  expect(await composenv(args, { files })).toMatchObject({ status: 2, stderr: expect.stringContaining(said) });
});
