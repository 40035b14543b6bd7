// Builds the executable for one target.
import { execFileSync } from "node:child_process";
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

/**
 * Machine code for this machine, and bytecode for any other, since Bun compiles to machine code only where it runs.
 * Gives the path of the executable, and what is bundled into it.
 */
export function buildExecutable(target = HOST, { bytecode = target !== HOST } = {}) {
  if (!HOST) throw new Error(`Bun does not run on ${process.platform} with ${process.arch}`);
  const name = programName("composenv", target);
  const path = join(ROOT, "build", bytecode ? target : "", name);
  const executablePath = runtimeFor(target);
  const outfile = join(dirname(executablePath), name);
  const bundled = compile({ aot: !bytecode, target: TARGETS[target].bun, executablePath, outfile });
  mkdirSync(dirname(path), { recursive: true });
  renameSync(outfile, path);
  rmSync(executablePath);
  return { path, bundled };
}
