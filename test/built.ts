// Runs the built command line in a shell.
import { spawnSync } from "node:child_process";
import { delimiter, dirname, join } from "node:path";
import { inject } from "vitest";
import { EXECUTABLE, onDisk } from "./harness";

export const builtPackage = (): string => inject("builtPackage" as never);

/** What starts `composenv ARGS`, as the first two arguments of `spawn`. */
export const commandLine = (...args: string[]): [string, string[]] =>
  EXECUTABLE ? [EXECUTABLE, args] : [process.execPath, ["--", join(builtPackage(), "bin/composenv.js"), ...args]];

/** Runs a line of sh, with `composenv` on the path. */
export function shell(line, files = {}, input = "") {
  const PATH = [join(builtPackage(), "path"), dirname(process.execPath), process.env.PATH].join(delimiter);
  const env = { PATH, NODE: process.execPath };
  return spawnSync("sh", ["-c", line], { cwd: onDisk(files), env, input, encoding: "utf8", timeout: 60_000 });
}
