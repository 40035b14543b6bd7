// One `check --recursive` over many copies of a project, against Compose run in each.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { COMPOSE, median, ratio, scratch, time } from "./measure.mjs";

const COPIES = 200;
const root = join(scratch, "monorepo");
let composeMs;

function timeCompose(project) {
  const folders = Array.from({ length: COPIES }, (_, index) => join(root, `project-${index}`));
  for (const folder of folders) cpSync(project, folder, { recursive: true });
  return folders.reduce((sum, folder) => sum + time(COMPOSE, folder).ms, 0);
}

export function monorepoFigures(program, { small }) {
  composeMs ??= timeCompose(small);
  const ms = median([1, 2, 3].map(() => time([...program, "check", "--recursive"], root).ms));
  return {
    [`\`check --recursive\` over ${COPIES} copies of the small project ÷ running Compose in each`]: ratio(
      ms / composeMs,
    ),
  };
}
