// Builds build/composenv for this machine, or build/TARGET/composenv for each target that is named.
// Usage: npm run executable -- [--bytecode] [TARGET...]
// With --bytecode, this machine gets build/bytecode/composenv, made as the other targets are.
import { statSync } from "node:fs";
import { relative } from "node:path";
import { parseArgs } from "node:util";
import { buildExecutable } from "./build.mjs";
import { HOST, requireTargets } from "./runtime.mjs";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { bytecode: { type: "boolean" } } });
for (const target of requireTargets(positionals, [HOST])) {
  const { path } = buildExecutable(target, values);
  console.log(`${relative(".", path)}: ${(statSync(path).size / 1e6).toFixed(0)} MB`);
}
