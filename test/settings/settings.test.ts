import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SettingsReader } from "../../src/settings/settings";
import { check, web } from "../commands/check/run";
import { composenv, inMemory, PROJECT } from "../harness";

test("a file of version 1 opens whole, from any folder below it", () => {
  const fileSystem = inMemory({ ".composenv.yaml": readFileSync("fixtures/settings/version-1.yaml") });
  const { root, file, ...settings } = new SettingsReader({ fileSystem, cwd: PROJECT }).at(`${PROJECT}/deep/er`);
  expect(settings).toEqual({
    rules: new Map(Object.entries({ "unused-variable": "error", "secret-default": "off" })),
    ignore: ["LEGACY_*"],
    assume: ["CI_*"],
    assumeFrom: ["/project/.env.example"],
    useExamples: true,
    checkAll: false,
    secrets: ["DSN"],
    notSecrets: ["SORT_KEY"],
    readers: ["dotenv"],
    envSets: new Map([
      [
        "prod",
        {
          files: ["/project/compose.yaml", "/project/compose.prod.yaml"],
          envFiles: ["/project/.env.prod"],
          profiles: ["metrics"],
        },
      ],
    ]),
    problems: [],
  });
});

test("the search stops at the root of a repository", () => {
  const fileSystem = inMemory({ ".composenv.yaml": "version: 1\n", "inner/.git": "" });
  expect(new SettingsReader({ fileSystem, cwd: PROJECT }).at(`${PROJECT}/inner`).root).toBeUndefined();
});

test("severities, ignored and assumed variables apply to check", async () => {
  const { brief } = await check({
    ".composenv.yaml":
      "version: 1\nrules: {unused-variable: error, unset-variable: warning, secret-default: off}\nignore: [OLD_*]\nassume: [B]\n",
    "compose.yaml": web("image: a", "user: $A$B$OLD_C${TOKEN:-abc}", "x-a: $D"),
    ".env": "LEFT=1\n",
  });
  expect(brief).toEqual(["error unused-variable LEFT", "warning unset-variable A", "note unset-variable D"]);
});

test("--env-set chooses files, env files and profiles, and flags win over it", async () => {
  const files = {
    ".composenv.yaml":
      "version: 1\nenv_sets:\n  prod: {files: [a.yaml, b.yaml], env_files: [prod.env], profiles: [p]}\n",
    "a.yaml": web("image: a:$A", "profiles: [p]"),
    "b.yaml": "services: {db: {image: b:$B}}\n",
    "prod.env": "A=1\nB=1\n",
    "sub/more.env": "B=2\n",
  };
  const { stdout } = await composenv("config --env-set prod -E more.env --images", { files, cwd: `${PROJECT}/sub` });
  expect(stdout).toBe("a:1\nb:2\n");
});

test.each([
  ["rules: {}\n", ":1:1: error: invalid settings: version is missing"],
  ["version: 2\n", "upgrade composenv"],
  ["version: 1\nignored: [A]\n", ':2:1: error: invalid settings: unknown key ignored\n  help: Did you mean "ignore"?'],
  ["version: 1\nassume: A\n", ":2:9: error: invalid settings: assume has the wrong form"],
  ["version: 1\nrules: {unset-variable: warn}\n", "Write error, warning, note or off."],
  ["version: 1\nrules: {unset-varaible: off}\n", 'Did you mean "unset-variable"?'],
  ["version: 1\nenv_sets:\n  dev:\n", "write dev: {}."],
  ["version: [\n", "invalid YAML"],
])("%j is refused with its place", async (text, message) => {
  const { status, stderr } = await check({ ".composenv.yaml": text, "compose.yaml": web("image: a") });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("an unknown env set lists the known ones", async () => {
  const files = { ".composenv.yaml": "version: 1\nenv_sets: {prod: {}}\n", "compose.yaml": web("image: a") };
  expect((await check(files, "--env-set prd")).stderr).toContain("The env sets are prod.");
});
