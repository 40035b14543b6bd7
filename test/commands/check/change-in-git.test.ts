import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { check as checkHere } from "../../../src/api";
import { composenv, onDisk } from "../../harness";
import { check, web } from "./run";

const IDENTITY = { GIT_AUTHOR_NAME: "t", GIT_AUTHOR_EMAIL: "t@t", GIT_COMMITTER_NAME: "t", GIT_COMMITTER_EMAIL: "t@t" };
const BREAK = "echo '    user: $WHO' >> app/compose.yaml";
const FAILS = ["error unset-variable WHO"];
const FILES = { "app/compose.yaml": web("image: a:$TAG"), "app/.env": "TAG=1\n" };

/** A repository with one commit, in which `script` has then run. */
function repository(script = "", files = FILES, start = "git init -q -b main && git add -A && git commit -qm start") {
  const cwd = onDisk(files);
  const sh = (text) =>
    execFileSync("sh", ["-ec", text], { cwd, env: { ...process.env, ...IDENTITY }, encoding: "utf8", stdio: "pipe" });
  sh(`${start}\n${script}`);
  return { cwd, sh, found: async (args, options = {}) => (await check(undefined, args, { cwd, ...options })).brief };
}

test.each([
  ["an edit", BREAK, FAILS, []],
  ["a staged one", `${BREAK}; git add -A`, FAILS, FAILS],
  ["one whose cure is not staged", `${BREAK}; git add -A; echo WHO=a >> app/.env`, [], FAILS],
  ["a new file", "printf 'services: {web: {user: $WHO}}' > app/compose.prod.yaml", FAILS, []],
  [
    "one that is only meant to be added",
    "printf 'services: {web: {user: $WHO}}' > app/compose.prod.yaml; git add -N .",
    FAILS,
    [],
  ],
  [
    "a cure that git ignores",
    `${BREAK}; git add -A; echo WHO=1 > README; echo README > .git/info/exclude`,
    FAILS,
    FAILS,
  ],
  [
    "an env file that becomes ignored",
    "git rm -q --cached app/.env; echo .env > .gitignore",
    ["error unset-variable TAG"],
    ["error unset-variable TAG"],
  ],
  [
    "a link that leads elsewhere",
    "touch app/b; mv app/.env app/a; ln -s a app/.env; git add -A; git commit -qm link; ln -sf b app/.env; git add -A",
    ["error unset-variable TAG"],
    ["error unset-variable TAG"],
  ],
  [
    "an absent submodule",
    `mkdir lib; git update-index --add --cacheinfo 160000,${"1".repeat(40)},lib; git commit -qm lib; ${BREAK}; git add app`,
    FAILS,
    FAILS,
  ],
])("%s, since HEAD and staged", async (_, script, since, staged) => {
  const { found } = repository(script);
  expect([await found("--since HEAD"), await found("--staged")]).toEqual([since, staged]);
});

test("the first commit is all new", async () => {
  const { found } = repository(`${BREAK}; git add -A`, FILES, "git init -q");
  expect([await found("--staged"), await found("--since HEAD"), await found(`--since ${"0".repeat(40)}`)]).toEqual([
    FAILS,
    FAILS,
    FAILS,
  ]);
});

test("a branch is held against where it began", async () => {
  const { found } = repository(
    `${BREAK}; git commit -qam old; git branch work; echo WHO=a >> app/.env; git commit -qam cure; git checkout -q work; echo '    hostname: $NEW' >> app/compose.yaml; git commit -qam new`,
  );
  expect([await found("--since main"), await found("--since HEAD")]).toEqual([["error unset-variable NEW"], []]);
});

test("--staged takes the index of a hook, and the range of pre-commit", async () => {
  const { found, cwd } = repository(`${BREAK}; cp .git/index .git/other; GIT_INDEX_FILE=.git/other git add -A`);
  expect([
    await found("--staged"),
    await found("--staged", { env: { GIT_INDEX_FILE: ".git/other" }, cwd: join(cwd, "app") }),
  ]).toEqual([[], FAILS]);
  const range = repository(`${BREAK}; git commit -qam break; git revert --no-edit HEAD`);
  const env = { PRE_COMMIT_FROM_REF: "HEAD~2", PRE_COMMIT_TO_REF: "HEAD~1" };
  expect([await range.found("--staged", { env }), await range.found("--since HEAD~2", { env })]).toEqual([FAILS, []]);
});

test("it works in a linked work tree, from the library, and with CRLF", () => {
  const { cwd } = repository(`git config core.autocrlf true; git worktree add -q ../linked; cd ../linked; ${BREAK}`);
  expect(checkHere({ cwd: join(cwd, "../linked/app"), since: "main" })).toMatchObject({
    findings: [{ file: "compose.yaml", rule: "unset-variable" }],
    change: { base: "main", files: 1 },
  });
});

test("it writes nothing, and runs no filter", async () => {
  const filter =
    "echo '* filter=x' > .gitattributes; git add -A; git commit -qm filter; git config filter.x.clean 'touch ran; cat'; git config filter.x.required true";
  const { found, cwd } = repository(`${filter}; touch -d '1 hour ago' .git/index; ${BREAK}`);
  const index = readFileSync(join(cwd, ".git/index"));
  expect([
    await found("--since HEAD"),
    existsSync(join(cwd, "ran")),
    readFileSync(join(cwd, ".git/index")).equals(index),
  ]).toEqual([FAILS, false, true]);
});

test.each([
  ["touch -d '1 hour ago' app/.env", "Nothing to check: nothing has changed since HEAD.\n"],
  ["touch notes.txt", "Nothing to check: the 1 changed file can affect no Compose project here.\n"],
  ["echo TAG=2 > app/.env", "No new problems found.\n"],
])("after %s it says so", async (script, stdout) => {
  expect(await composenv("check --since HEAD", { cwd: repository(script).cwd })).toMatchObject({ status: 0, stdout });
});

describe("it exits 2, with the cure", () => {
  const shallow =
    "git commit -q --allow-empty -m two; git branch other HEAD~1; git clone -q --no-single-branch --depth 1 file://$PWD ../clone";
  test.each([
    ["rm -rf .git", ".", "--staged", /--staged needs a git repository.*composenv check/s],
    ["rm -rf .git", ".", "--since main", /--since needs a git repository/],
    ["", ".", "--since mian", /no revision "mian".*only the remote has\.\n$/s],
    ["git checkout -q --orphan other; git commit -qm other", ".", "--since main", /no commit in common.*started from/s],
    [shallow, "../clone", "--since HEAD~1", /no revision "HEAD~1".*--unshallow/s],
    [shallow, "../clone", "--since origin/other", /no commit in common.*--unshallow/s],
    [
      `${BREAK}; rm -f .git/objects/$(git rev-parse HEAD:app/compose.yaml | sed 's,..,&/,')`,
      ".",
      "--since HEAD",
      /cannot read app\/compose.yaml at HEAD.*git fetch/s,
    ],
    ["", ".", "--staged --fix", /cannot be used with/],
  ])("%#", async (script, folder, args, said) => {
    const { status, stderr } = await composenv(`check ${args}`, { cwd: join(repository(script).cwd, folder) });
    expect([status, stderr]).toEqual([2, expect.stringMatching(said)]);
  });
});

describe("the action finds its base in a shallow checkout", () => {
  const history = `git tag start; git checkout -qb work; for n in $(seq 60); do git commit -q --allow-empty -m $n; done
    git checkout -q main; git commit -q --allow-empty -m later; git clone -q --depth 1 -b work file://$PWD ../clone`;
  test.each([
    ["a pull request", (id) => ({ EVENT_BASE: id("main") }), "start"],
    ["a push", (id) => ({ EVENT_BASE: id("work~2") }), "work~2"],
    ["a new branch", () => ({ EVENT_BASE: "0".repeat(40) }), "start"],
    ["a forced push", () => ({ EVENT_BASE: "1".repeat(40) }), "start"],
    ["a named branch", () => ({ SINCE: "origin/main" }), "start"],
    ["an ancestor", () => ({ SINCE: "HEAD~3" }), "work~3"],
  ])("%s", (_, event, wanted) => {
    const { cwd, sh } = repository(history);
    const id = (name) => sh(`git rev-parse ${name}`).trim();
    const env = {
      ...process.env,
      SINCE: "auto",
      EVENT_BASE: "",
      GITHUB_REF_NAME: "work",
      DEFAULT_BRANCH: "main",
      ...event(id),
    };
    const { stdout } = spawnSync("bash", [resolve("scripts/action-base.sh")], {
      cwd: join(cwd, "../clone"),
      env,
      encoding: "utf8",
    });
    expect(sh(`git -C ../clone merge-base HEAD ${stdout}`).trim()).toBe(id(wanted));
  });
});
