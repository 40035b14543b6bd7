// Reruns the commands that the docs show, and puts in their real output. With --check, only says what is out of date.
// Usage: docs.mjs [--check] [PAGE...]
//
// A `console` block is rerun if the line above it is `<!-- run in fixtures/NAME -->`. Its `$ ` lines run one after
// another in a copy of that folder, with `composenv` on the path.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { terminalPicture } from "./terminal-picture.mjs";

const root = resolve(dirname(fileURLToPath(import.meta.url)), "..");
const BLOCK = /(<!-- run in (\S+) -->\n(`{3,})console\n)([\s\S]*?)(?=^\3$)/gm;

function transcript(fixture, block, more = {}) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "composenv-docs-")));
  try {
    const cwd = join(scratch, basename(fixture));
    cpSync(join(root, fixture), cwd, { recursive: true });
    mkdirSync(join(scratch, ".bin"));
    symlinkSync(join(root, "bin/composenv.js"), join(scratch, ".bin/composenv"));
    const env = { PATH: `${join(scratch, ".bin")}:${process.env.PATH}`, HOME: scratch, ...more };
    const run = (line) => spawnSync("sh", ["-c", `exec 2>&1; ${line.slice(2)}`], { cwd, env, encoding: "utf8" }).stdout;
    const commands = block.split("\n").filter((line) => line.startsWith("$ "));
    return commands.map((line) => `${line}\n${run(line).replaceAll(scratch, "/srv")}`.replace(/\n?$/, "\n")).join("");
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { check: { type: "boolean" } } });
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)];
for (const page of positionals.length > 0 ? positionals : pages) {
  const before = readFileSync(join(root, page), "utf8");
  const after =
    page === "docs/check.svg"
      ? terminalPicture(transcript("fixtures/shop", "$ composenv -E .env.prod check", { FORCE_COLOR: "1" }))
      : before.replace(BLOCK, (_, head, fixture, _fence, block) => head + transcript(fixture, block));
  if (after === before) continue;
  if (values.check) {
    console.error(`${page} shows output that is out of date: run \`npm run docs\`.`);
    process.exitCode = 1;
  } else writeFileSync(join(root, page), after);
}
