// Builds both programs, times whole processes in alternating rounds, and prints ratios within this one run as Markdown.
// Usage: npm run bench -- [--only PART]... [--rounds N] [--node PATH]... [--no-build] [[NAME=]FOLDER...]
// It runs on Linux, and needs `docker compose` (no engine), GNU time and GNU envsubst. Each --node adds columns.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { ROOT } from "../plugins.mjs";
import { printConfigTable } from "./config.mjs";
import { editorFigures } from "./editor.mjs";
import { ENV, EXECUTABLE, onNode, printTable, scratch, time } from "./measure.mjs";
import { monorepoFigures } from "./monorepo.mjs";
import { writeProjects } from "./projects.mjs";
import { stagedFigures } from "./staged.mjs";
import { printSubstMemory, printSubstTimes } from "./subst.mjs";

/** Each takes the words that start a program, and the folders `small` and `medium`. It gives figures by their titles. */
const OTHER_FIGURES = [monorepoFigures, stagedFigures, editorFigures];

const NEEDED = {
  "docker compose version": "Install Compose, or name its folder in DOCKER_CONFIG. It needs no engine.",
  "time --version": "Install GNU time.",
  "envsubst --version": "Install GNU gettext.",
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", multiple: true, default: ["config", "others", "subst"] },
    rounds: { type: "string" },
    node: { type: "string", multiple: true, default: [] },
    "no-build": { type: "boolean" },
  },
});

function refuse(reason) {
  console.error(reason);
  process.exit(2);
}

function namedProject(word) {
  const [, name, path] = /^(?:([\w-]+)=)?(.*)$/.exec(word);
  const folder = resolve(process.env.INIT_CWD ?? ".", path);
  return [name ?? basename(folder), folder];
}

const firstLine = (...command) => String(time(command).stdout).split("\n")[0];
const written = writeProjects(join(scratch, "projects"));
const programs = { Executable: EXECUTABLE, Node: onNode() };

async function printOthers() {
  const folders = { small: [...written.values()][0], medium: written.get("services-50") };
  const rows = {};
  for (const [name, program] of Object.entries(programs)) {
    for (const figures of OTHER_FIGURES) {
      for (const [title, figure] of Object.entries(await figures(program, folders)))
        rows[title] = { Also: title, ...rows[title], [name]: figure };
    }
  }
  printTable(Object.values(rows));
}

function printConfig() {
  const otherNodes = values.node.map((node) => [`Node ${firstLine(node, "--version")}`, onNode(node)]);
  const projects = positionals.length > 0 ? positionals.map(namedProject) : written;
  printConfigTable(
    projects,
    { ...programs, ...Object.fromEntries(otherNodes) },
    values.rounds && Number(values.rounds),
  );
}

const PARTS = { config: printConfig, others: printOthers, subst: printSubstTimes, "subst-memory": printSubstMemory };

for (const part of values.only) if (!PARTS[part]) refuse(`--only takes ${Object.keys(PARTS).join(", ")}.`);
for (const [line, cure] of Object.entries(NEEDED)) {
  const [program, ...args] = line.split(" ");
  if (spawnSync(program, args, { env: ENV }).status !== 0) refuse(`"${line}" failed. ${cure}`);
}
// This process must stay small, or starting another would take as long as running ours.
for (const script of values["no-build"] ? [] : ["scripts/build.mjs", "scripts/executable/main.mjs"]) {
  time([process.execPath, script], ROOT, { env: process.env });
}
for (const part of values.only) await PARTS[part]();

const bytes = readFileSync(EXECUTABLE[0]);
const [size, compressed] = [bytes, gzipSync(bytes)].map(({ length }) => Math.round(length / 1e6));
const versions = [
  `Node ${process.version}`,
  firstLine("docker", "compose", "version"),
  firstLine("envsubst", "--version"),
];
console.log(`${cpus().length} × ${cpus()[0]?.model}; ${versions.join("; ")}.`);
console.log(`The executable weighs ${size} MB, and ${compressed} compressed.`);
