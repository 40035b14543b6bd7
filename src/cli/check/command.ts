import { InvalidArgumentError, Option } from "commander";
import type { CommandSpec } from "../invocation";
import { collect, declareAssumptions } from "../project-flags";
import type { CheckFlags } from "./flags";

function count(value: string): number {
  if (!/^\d+$/.test(value)) throw new InvalidArgumentError("Write a whole number, such as 0.");
  return Number(value);
}

function reader(value: string, earlier?: readonly string[]): string[] {
  if (value !== "dotenv" && value !== "docker-run") throw new InvalidArgumentError("Write dotenv or docker-run.");
  return collect(value, earlier);
}

const WRITING = ["fix", "updateBaseline"];

export const check: CommandSpec<CheckFlags> = {
  name: "check",
  alias: "lint",
  summary: "find missing variables and other faults; exit 1 if there are errors",
  examples: [
    ["composenv check --staged", "Does this commit break anything?"],
    ["composenv check --since origin/main", "Does this branch?"],
    ["composenv -E .env.prod check --strict", "Can this server start it now?"],
    ["composenv check --recursive --all-env-sets", 'A whole repository, after "composenv init"'],
  ],
  printsData: ({ format }) => format === "github",
  declare(command) {
    command
      .argument("[path...]", "folders or changed files, whose projects are checked")
      .addOption(
        new Option("--format <format>", "how to print")
          .choices(["text", "json", "sarif", "github", "gitlab"])
          .default("text"),
      )
      .addOption(
        new Option("--since <revision>", "report only what is new since this branch left a revision").conflicts(
          WRITING,
        ),
      )
      .addOption(new Option("--staged", "report only what the staged commit adds").conflicts(WRITING))
      .addOption(
        new Option("--strict", "can this machine start it? No example, assumption or baseline counts").conflicts(
          "updateBaseline",
        ),
      )
      .option("-r, --recursive", "check every project below the folders")
      .option("--all-env-sets", "check each env set of .composenv.yaml")
      .option("--changed", "the paths are those of a commit; add the files that it deletes");
    declareAssumptions(command)
      .option("--reader <name>", "compare env files with dotenv or docker-run; may be repeated", reader)
      .option("--max-warnings <count>", "exit 1 if there are more warnings than this", count)
      .option("-q, --quiet", "print only the errors")
      .option("--all", "do not cut a long report")
      .addOption(
        new Option("--update-baseline", "accept today's findings, in .composenv-baseline.json").conflicts([
          "baseline",
          "fix",
        ]),
      )
      .option("--no-baseline", "report the findings that the baseline accepts too")
      .option("--fix", "apply the fixes that are certain")
      .option("--dry-run", "with --fix or --update-baseline, show the changes and write nothing")
      .option("--oldest-compose", "also tell the oldest release of Compose that will do, and why")
      .option("--list-rules", "list the rules");
  },
  run: async (invocation) => (await import("./run")).runCheck(invocation),
};
