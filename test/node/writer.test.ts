// The system is made to fail for real: by a read-only folder, and by a limit on the size of files.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { shell } from "../built";

/** Root may write anywhere, unless it gives up that right. */
const AS_USER = process.getuid?.() === 0 ? "setpriv --bounding-set=-dac_override" : "";

const lines = (count: number): string => Array.from({ length: count }, (_, at) => `OWN${at}=my-own-value\n`).join("");

/** Runs a command that may write 1,024 bytes to a file. Gives its errors, and then what it changed in the project. */
function limited(args: string, readOnly: string, files: Record<string, string>): string {
  const run = `(ulimit -f 2; ${AS_USER} composenv ${args} 2>&1 >/dev/null) | grep ^error`;
  return shell(`cp -r . ../before; chmod 555 ${readOnly}; ${run}; chmod 755 ${readOnly}; diff -r ../before .`, files)
    .stdout;
}

const TOO_LARGE = /^error: cannot write \S+: it would be larger than a file may be here\n$/;

describe.runIf(spawnSync("sh", ["-c", `${AS_USER} true`]).status === 0)("a file in a read-only folder", () => {
  const project = {
    "compose.yaml": `services: {web: {image: "web:\${TAG:-1}", env_file: .env, user: "\${${"LONG".repeat(300)}}"}}`,
    ".env": `PROXY= # none\n${lines(200)}`,
    ".env.example": `WORKERS=4\n${lines(20)}`,
    ".composenv-baseline.json": '{"version": 1, "findings": []}',
    out: "short",
  };

  test.each([
    "sync",
    "check --fix",
    "check --update-baseline",
    "vars --write-example",
    "config -o out",
    "subst -i .env -o out",
  ])("keeps its bytes when %s fails", (args) => {
    expect(limited(args, ".", project)).toMatch(TOO_LARGE);
  });

  test.each(["a", "a longer text"])("takes the new content %j", (text) => {
    const run = `chmod 555 .; ${AS_USER} composenv subst -i in -o out; chmod 755 .; cat out`;
    expect(shell(run, { in: text, out: "short" }).stdout).toBe(text);
  });

  test("that fails takes back the other files of the run: replaced, new, or written in place", () => {
    const templates = { "in/a": "new", "in/b": "new", "in/z/c": "new", "in/z/d": lines(200) };
    const outputs = { "out/a": "old", "out/z/c": "old and longer", "out/z/d": "old" };
    expect(limited("subst -i in -o out", "out/z", { ...templates, ...outputs })).toMatch(TOO_LARGE);
  });
});
