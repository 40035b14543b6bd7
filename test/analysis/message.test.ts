import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { onDisk } from "../harness";

const LEAKS = [
  "line.value",
  "`is ${line.value}`",
  "message`is ${line.value}`",
  "message`is ${`a${line.value}` as const}`",
  "named({ name: line.value })",
  "named(line.value)",
  "named(ownName(line.value))",
  "message`is ${line.name}`",
  "{ render: () => secrets.text(line.value) }",
];

test("a rule that puts users' text into a message does not compile", () => {
  const src = resolve("src").replaceAll("\\", "/");
  const head = `import { message, named } from "${src}/analysis/message"; import type { Observation } from "${src}/commands/check/rule";
    import { ownName } from "${src}/source/provenance/name";
    declare const line: import("${src}/analysis/env-files").EnvLine, secrets: import("${src}/analysis/secrets/secrets").Secrets;`;
  const lines = ["message`${named(line)} is ${line}`", ...LEAKS].map(
    (text, index) => `export const a${index}: Observation = { message: ${text}, help: message\`\` };`,
  );
  const folder = onDisk({ "rule.ts": [head, ...lines].join("\n") });
  const config = {
    extends: resolve("tsconfig.json"),
    compilerOptions: { typeRoots: [resolve("node_modules/@types")], noUnusedLocals: false },
    include: ["rule.ts", `${src}/**/*.d.ts`],
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  const { stdout } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "--project", folder], {
    encoding: "utf8",
  });
  const refused = new Set(Array.from(stdout.matchAll(/rule\.ts\((\d+),/g), ([, line]) => Number(line)));
  expect([...refused]).toEqual(LEAKS.map((_, index) => index + 5));
});
