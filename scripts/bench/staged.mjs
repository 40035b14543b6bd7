// `check --staged` with one changed file, against `check --changed` of that file.
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, ratio, scratch, time } from "./measure.mjs";

const CHANGED = "apps/app-0/compose.yaml";

const FILES = {
  "compose.yaml": "services:\n  web:\n    image: example.com/web:${TAG}\n",
  "compose.prod.yaml": "services:\n  web:\n    user: ${WHO}\n",
  ".env.example": "TAG=1\n",
  Makefile: "up:\n\tWHO=app docker compose -f compose.yaml -f compose.prod.yaml up\n",
};

function writeRepository(root, count) {
  for (let number = 0; number < count; number++) {
    mkdirSync(join(root, `apps/app-${number}`), { recursive: true });
    for (const [name, text] of Object.entries(FILES))
      writeFileSync(join(root, `apps/app-${number}`, name), `# App ${number}\n${text}`);
  }
  const git = (...args) =>
    time(["git", "-c", "user.name=a", "-c", "user.email=a@example.com", "-c", "gc.auto=0", ...args], root);
  for (const args of [
    ["init", "-q"],
    ["add", "-A"],
    ["commit", "-qm", "start"],
    ["gc", "-q"],
  ])
    git(...args);
  appendFileSync(join(root, CHANGED), "    restart: always\n");
  git("add", "-A");
}

function figure(program, count) {
  const root = join(scratch, `staged-${count}`);
  if (!existsSync(root)) writeRepository(root, count);
  const ms = (...args) => time([...program, "check", ...args], root).ms;
  const rounds = Array.from({ length: 7 }, () => ms("--staged") / ms("--use-examples", "--changed", CHANGED));
  return [
    `\`check --staged\` of one file ÷ \`check --changed\` of it, among ${count.toLocaleString("en")} projects`,
    ratio(median(rounds)),
  ];
}

export const stagedFigures = (program) => Object.fromEntries([5, 2000].map((count) => figure(program, count)));
