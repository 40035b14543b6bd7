// Builds build/composenv for this machine, or build/TARGET/composenv for each target that is named.
// Usage: npm run executable -- [--bytecode] [TARGET...]
import { statSync } from "node:fs";
import { relative } from "node:path";
import { parseArgs } from "node:util";
import { buildExecutable } from "./build.mjs";
import { HOST, TARGETS } from "./runtime.mjs";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { bytecode: { type: "boolean" } } });
const unknown = positionals.find((target) => !Object.hasOwn(TARGETS, target));
if (unknown !== undefined) {
  console.error(`There is no target named "${unknown}". Choose from ${Object.keys(TARGETS).join(", ")}.`);
  process.exit(2);
}
for (const target of positionals.length > 0 ? positionals : [HOST]) {
  const { path } = buildExecutable(target, values);
  console.log(`${relative(".", path)}: ${(statSync(path).size / 1e6).toFixed(0)} MB`);
}
