import { Option } from "commander";
import type { CommandSpec } from "../invocation";
import { collect, declareAssumptions } from "../project-flags";
import type { DiffFlags } from "./flags";

export const diff: CommandSpec<DiffFlags> = {
  name: "diff",
  summary: "show what differs between two environments, and which variables cause it",
  examples: [
    ["composenv diff .env.dev .env.prod", "What changes from development to production"],
    ["composenv diff", "What your uncommitted changes do"],
    ["composenv diff main --recursive --format markdown", "What this branch changes, for a pull request"],
    ["composenv diff .env.dev .env.prod --keys --exit-code", "Fail if one has a key that the other lacks"],
    ["composenv diff --set TAG=2", "What another value would change"],
    ["composenv diff dev staging prod", "Three env sets, as a table"],
  ],
  declare(command) {
    declareAssumptions(command)
      .argument(
        "[side...]",
        "an env file (or several, with commas), an env set, a folder, a revision, A..B or git:REV:path",
      )
      .option("-r, --recursive", "compare every project below this folder, also those that one side lacks")
      .option("--set <name=value>", "give the right side this value; may be repeated", collect)
      .addOption(
        new Option("--all-env-sets", "compare the sides in each env set of .composenv.yaml").conflicts("envSet"),
      )
      .addOption(
        new Option("--format <format>", "how to print it").choices(["text", "json", "markdown"]).default("text"),
      )
      .addOption(new Option("--keys", "only the names that one side has and the other lacks").conflicts("set"))
      .option("--service <name>", "only this service and what it uses; may be repeated", collect)
      .option("--exit-code", "exit with 1 if the sides differ");
  },
  run: async (invocation) => (await import("./run")).runDiff(invocation),
};
