// `config` and `check` beside `docker compose config`.
import { COMPOSE, median, printTable, ratio, time, timeWithMemory } from "./measure.mjs";

/** A project has as many rounds as fit into this time, within the two bounds. */
const BUDGET_MS = 12_000;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [3, 41];

/** Runs the commands in turn, so that a change in the machine's load falls on all alike. */
function measure(commands, cwd, wanted) {
  // The first round also makes Node's code caches, so it counts only where rounds are dear.
  const first = commands.map((command) => timeWithMemory(command, cwd));
  const fitting = Math.floor(BUDGET_MS / first.reduce((sum, { ms }) => sum + ms, 0));
  const rounds = fitting < FEWEST_ROUNDS ? [first] : [];
  const count = wanted ?? Math.min(Math.max(fitting, FEWEST_ROUNDS), MOST_ROUNDS);
  while (rounds.length < count) rounds.push(commands.map((command) => ({ ms: time(command, cwd).ms })));
  return commands.map((_, at) => ({ ...first[at], times: rounds.map((round) => round[at].ms) }));
}

function rowOf([name, cwd], programs, rounds) {
  const commands = Object.values(programs).flatMap((program) => ["config", "check"].map((word) => [...program, word]));
  const [compose, ...ours] = measure([COMPOSE, ...commands], cwd, rounds);
  const share = ({ times }) => ratio(median(times.map((ms, round) => ms / compose.times[round])));
  const row = { "÷ `docker compose config`": name };
  for (const [index, program] of Object.keys(programs).entries()) {
    const [config, check] = ours.slice(2 * index);
    if (!config.stdout.equals(compose.stdout)) throw new Error(`${program} and Compose differ in ${cwd}`);
    row[`${program}: \`config\``] = share(config);
    row[`${program}: its memory`] = ratio(config.memory / compose.memory);
    row[`${program}: \`check\``] = share(check);
  }
  return { ...row, "Compose, ms": median(compose.times).toFixed(0), Rounds: compose.times.length };
}

export function printConfigTable(projects, programs, rounds) {
  printTable([...projects].map((project) => rowOf(project, programs, rounds)));
}
