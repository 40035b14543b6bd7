import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { composenv, onDisk } from "../../harness";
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
