// What every benchmark uses: the programs, a scratch folder, and a clock for whole processes.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../plugins.mjs";

export const scratch = mkdtempSync(join(tmpdir(), "composenv-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const ENV = {
  PATH: process.env.PATH,
  HOME: scratch,
  DOCKER_CONFIG: process.env.DOCKER_CONFIG ?? join(homedir(), ".docker"),
};

export const COMPOSE = ["docker", "compose", "config"];
export const EXECUTABLE = [join(ROOT, "build/composenv")];
export const onNode = (node = process.execPath) => [node, "--", join(ROOT, "bin/composenv.js")];

/** Runs a command, and gives its wall time and its output. `options` are those of `spawnSync`. */
export function time([program, ...args], cwd, options = {}) {
  const start = process.hrtime.bigint();
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env: ENV, maxBuffer: 2 ** 30, ...options });
  const ms = Number(process.hrtime.bigint() - start) / 1e6;
  // `check` has done its job when it exits with 1.
  if (status !== 0 && !(status === 1 && args.includes("check")))
    throw error ?? new Error(`${program} ${args.join(" ")} failed in ${cwd}:\n${stderr}${stdout}`);
  return { ms, stdout };
}

/** The same under GNU time, which adds the peak resident memory in bytes. */
export function timeWithMemory(command, cwd, options) {
  const report = join(scratch, "peak");
  const result = time(["time", "--quiet", "-f", "%M", "-o", report, ...command], cwd, options);
  return { ...result, memory: Number(readFileSync(report, "utf8")) * 1024 };
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** With two digits that matter. */
export const ratio = (value) => value.toFixed(value < 0.1 ? 3 : 2);

/** Prints objects with the same keys as a Markdown table. */
export function printTable(rows) {
  const head = Object.keys(rows[0]);
  const lines = [head, head.map(() => "---"), ...rows.map(Object.values)].map((cells) => `| ${cells.join(" | ")} |\n`);
  console.log(lines.join(""));
}
