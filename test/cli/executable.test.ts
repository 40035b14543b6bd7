// What the runtime inside the executable could do behind our back. These need COMPOSENV_EXECUTABLE.
import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { version } from "../../package.json";
import { composenv, EXECUTABLE, onDisk } from "../harness";

const files = {
  ".env": "A=dotenv",
  ".env.local": "A=local",
  ".env.development": "A=development",
  ".env.production": "A=production",
  "other.env": "A=other",
  "bunfig.toml": 'preload = ["./preload.js"]',
  "preload.js": 'process.env.A = "preload"',
  "package.json": "{ not JSON",
  "tsconfig.json": "{ not JSON",
};

describe.runIf(EXECUTABLE)("the executable", () => {
  test("runs by itself, from any folder, with nothing on the path", () => {
    const cwd = onDisk({ "compose.yaml": "services: {web: {image: web}}" });
    copyFileSync(EXECUTABLE, join(cwd, "copy"));
    const run = spawnSync("./copy", ["config", "--images"], { cwd, env: { PATH: "/nowhere" }, encoding: "utf8" });
    expect(run).toMatchObject({ status: 0, stdout: "web\n", stderr: "" });
  });

  test("loads no env file and no settings of Bun's, and adds no variable and no file", async () => {
    const cwd = onDisk(files);
    const run = await composenv("subst --dialect gnu", { cwd, stdin: "[$A$NODE_ENV$BUN_ENV$TZ]" });
    expect(run).toMatchObject({ status: 0, stdout: "[]", stderr: "" });
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
  });

  test.each([
    ["BUN_OPTIONS", "--env-file=other.env"],
    ["BUN_OPTIONS", "--preload=./preload.js"],
    ["BUN_OPTIONS", "--version"],
    ["BUN_BE_BUN", "1"],
    ["BUN_INSPECT_PRELOAD", "./preload.js"],
    ["NODE_OPTIONS", "--require=./preload.js"],
    ["NODE_ENV", "production"],
    ["TZ", "Asia/Tokyo"],
  ])("takes %s=%s for an ordinary variable", async (name, value) => {
    const run = await composenv("subst --dialect gnu", { files, env: { [name]: value }, stdin: `[$A] $${name}` });
    expect(run).toMatchObject({ status: 0, stdout: `[] ${value}`, stderr: "" });
  });

  test("takes every flag for its own", async () => {
    expect((await composenv("--version")).stdout).toBe(`${version}\n`);
    expect((await composenv("--env-file other.env subst", { files, stdin: "$A" })).stdout).toBe("other");
    expect(await composenv("--preload=./preload.js subst", { files })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("unknown option"),
    });
  });
});
