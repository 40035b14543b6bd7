// Builds the executable for one target.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../plugins.mjs";
import { bunFor, HOST, programName, runtimeFor, TARGETS } from "./runtime.mjs";

/** Has Bun compile into `outfile`, and gives what went in. */
function compile(job) {
  const inputsFile = `${job.outfile}.json`;
  const { BUN_OPTIONS: _, ...env } = process.env;
  const args = ["--no-env-file", "scripts/executable/compile.mjs", JSON.stringify({ ...job, inputsFile })];
  execFileSync(bunFor(HOST), args, { cwd: ROOT, env, stdio: "inherit" });
  return JSON.parse(readFileSync(inputsFile, "utf8"));
}

/** The most important first. */
const TYPICAL_RUNS = ["config", "check"];

/** Records which functions typical runs call. Laid side by side, they take less time and memory to load. */
function recordOrder(job) {
  compile({ ...job, aotRecordOrder: true });
  return TYPICAL_RUNS.map((command) => {
    const order = `${job.outfile}.${command}.order`;
    spawnSync(job.outfile, [command], { cwd: join(ROOT, "fixtures/warm-up"), env: { BUN_AOT_ORDER_OUT: order } });
    return order;
  });
}

/**
 * Machine code for this machine, and bytecode for any other, since Bun compiles to machine code only where it runs.
 * Gives the path of the executable, and what is bundled into it.
 */
export function buildExecutable(target = HOST, { bytecode = target !== HOST } = {}) {
  if (!HOST) throw new Error(`Bun does not run on ${process.platform} with ${process.arch}`);
  const name = programName("composenv", target);
  const path = join(ROOT, "build", target !== HOST ? target : bytecode ? "bytecode" : "", name);
  const executablePath = runtimeFor(target);
  const outfile = join(dirname(executablePath), name);
  const job = { aot: !bytecode, target: TARGETS[target].bun, executablePath, outfile };
  // Bun records only on Linux.
  const bundled = compile(job.aot && process.platform === "linux" ? { ...job, aotOrder: recordOrder(job) } : job);
  mkdirSync(dirname(path), { recursive: true });
  renameSync(outfile, path);
  rmSync(executablePath);
  return { path, bundled };
}
