import type { CommandSpec } from "../invocation";
import { collect } from "../project-flags";
import type { SyncFlags } from "./flags";
export const sync: CommandSpec<SyncFlags> = {
  name: "sync",
  summary: "start an env file from its example, or add the keys that it lacks",
  examples: [
    ["composenv sync", "Make .env from .env.example, or bring it up to date"],
    ["composenv sync --since ORIG_HEAD --dry-run", "After git pull: what is new, renamed and changed"],
    ["composenv sync --generate '*_PASSWORD'", "Also give each such key that is empty a random value"],
  ],
  declare(command) {
    command
      .argument("[file]", "the env file; .env by default")
      .option("--from <example>", "the example, if it is not the one beside the file")
      .option("--since <revision>", "carry values over renames since this revision, and point out changed defaults")
      .option(
        "--generate <names>",
        "fill these keys with random values, if empty or a sample; takes commas, * and ?",
        collect,
      )
      .option("--dry-run", "show the new lines, and write nothing")
      .option("--check", "the same, and exit with 1 if there are any");
  },
  run: async (invocation) => (await import("./run")).runSync(invocation),
};
