// For `npm run mutants`: Stryker plants faults in the plan and the gates, and the tests nearest to them must notice.
// All of them take hours. SHARE=0.1 takes a tenth of the stretches of 20 lines, chosen by SEED.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

const { SHARE = 1, SEED = 1 } = process.env;
const STRETCH = 20;

const FOLDERS = ["src/repository", "src/commands/init", "src/commands/check/change"];
const RULES = ["committed-secret", "env-file-drift", "misspelt-variable", "nothing-to-start", "unfilled-value"];
const files = [
  ...FOLDERS.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`)),
  ...RULES.map((name) => `src/commands/check/rules/${name}.ts`),
  "src/node/change.ts",
].filter((path) => path.endsWith(".ts"));

const isChosen = (range) => createHash("sha1").update(`${SEED} ${range}`).digest().readUInt16BE() < SHARE * 2 ** 16;

function stretchesOf(path) {
  const length = Math.ceil(readFileSync(path, "utf8").split("\n").length / STRETCH);
  return Array.from({ length }, (_, index) => `${path}:${index * STRETCH + 1}-${(index + 1) * STRETCH}`);
}

export default {
  testRunner: "vitest",
  vitest: { configFile: "scripts/mutants/vitest.config.mts", related: false },
  mutate: SHARE < 1 ? files.flatMap(stretchesOf).filter(isChosen) : files,
  ignorePatterns: ["build", "dist", "editors", "docs"],
  // Stryker would read it with a part of TypeScript that version 7 lacks.
  tsconfigFile: "none",
  disableTypeChecks: false,
  reporters: ["clear-text", "json", "progress-append-only"],
  clearTextReporter: { reportTests: false, logTests: false },
  jsonReporter: { fileName: "coverage/mutants.json" },
  tempDirName: "coverage/stryker",
  thresholds: { break: 85 },
};
