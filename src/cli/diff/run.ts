import { type DiffOptions, diffProjects } from "../../commands/diff/diff";
import { plainDiff } from "../../commands/diff/formats/json";
import { manyAs, type NamedDiff } from "../../commands/diff/formats/many";
import { diffAsMarkdown } from "../../commands/diff/formats/markdown";
import { tableAsJson, tableAsMarkdown, tableAsText } from "../../commands/diff/formats/table";
import { diffAsText } from "../../commands/diff/formats/text";
import { diffEnvSets, diffRepository } from "../../commands/diff/repository";
import { type Diff, hasDifferences } from "../../commands/diff/result";
import { sidesFor } from "../../commands/diff/spelling";
import { diffTable, type TableOptions } from "../../commands/diff/table";
import { openRevision } from "../../node/commit";
import type { Style } from "../../report/style";
import { usageError } from "../../source/diagnostics/usage-error";
import { Workspace } from "../../source/files/workspace";
import type { Invocation } from "../invocation";
import { projectOptions, styleFor } from "../invocation";
import type { DiffFlags } from "./flags";

type Format = DiffFlags["format"];

const FORMATS = {
  text: { diff: diffAsText, table: tableAsText },
  markdown: { diff: diffAsMarkdown, table: tableAsMarkdown },
  json: { diff: (diff: Diff, style: Style) => style.json(plainDiff(diff, style)), table: tableAsJson },
} as const;

/** What to print, and the status for `--exit-code`. */
type Outcome = [text: string, status: number];

const statusOf = (diff: Diff): number => (hasDifferences(diff) ? 1 : diff.comparedNothing ? 2 : 0);

function assignments(pairs: readonly string[] = []): Record<string, string> {
  const entries = pairs.map((pair) => /^([^=]+)=(.*)$/s.exec(pair)?.slice(1));
  if (entries.includes(undefined)) throw usageError("--set needs a name and a value", "Write --set NAME=VALUE.");
  return Object.fromEntries(entries as string[][]);
}

const plainRuns = (runs: readonly NamedDiff[], style: Style): object[] =>
  runs.map((run) => ({ ...run, diff: plainDiff(run.diff, style) }));

function ofProject(options: DiffOptions, format: Format, style: Style): Outcome {
  const diff = diffProjects(options);
  return [FORMATS[format].diff(diff, style), statusOf(diff)];
}

function ofTable(options: TableOptions, format: Format, style: Style): Outcome {
  const table = diffTable(options);
  const lists = [table.variables, table.changes, ...table.sides.map(({ errors }) => errors)];
  return [
    FORMATS[format].table(table, style),
    lists.some(({ length }) => length > 0) ? 1 : table.comparedNothing ? 2 : 0,
  ];
}

function ofEnvSets(options: DiffOptions, format: Format, style: Style): Outcome {
  const all = diffEnvSets(options);
  const runs = all.filter(({ diff }) => statusOf(diff) > 0);
  const unchanged = all.flatMap((run) => (runs.includes(run) ? [] : run.name));
  return [
    format === "json"
      ? style.json({ envSets: plainRuns(all, style) })
      : manyAs(format, "Env set", { runs, unchanged }, style),
    runs.some(({ diff }) => hasDifferences(diff)) ? 1 : runs.length > 0 ? 2 : 0,
  ];
}

function ofRepository(options: DiffOptions, format: Format, style: Style): Outcome {
  const { projects: runs, unchanged } = diffRepository(options);
  return [
    format === "json"
      ? style.json({ projects: plainRuns(runs, style), unchanged })
      : manyAs(format, "Project", { runs, unchanged }, style),
    Number(runs.length > 0),
  ];
}

function compare(invocation: Invocation<DiffFlags>, style: Style): Outcome {
  const { args, flags, io } = invocation;
  const { format, assume, assumeFrom, useExamples, keys, service: services } = flags;
  const set = assignments(flags.set);
  const options = { ...projectOptions(invocation), services, keys, openRevision, assume, assumeFrom, useExamples };
  const sides = sidesFor(args, flags.set !== undefined, new Workspace(io));
  const [left = "", right = "", ...others] = sides;
  const ofTwo = flags.recursive ? ofRepository : flags.allEnvSets ? ofEnvSets : ofProject;
  if (others.length === 0) return ofTwo({ ...options, left, right, set }, format, style);
  if (flags.set || ofTwo !== ofProject)
    throw usageError("--set, --all-env-sets and --recursive take two sides at most", "Leave out the others.");
  return ofTable({ ...options, sides }, format, style);
}

export function runDiff(invocation: Invocation<DiffFlags>): number {
  const [text, status] = compare(invocation, styleFor(invocation.io.stdout, invocation));
  invocation.io.stdout.write(text);
  return invocation.flags.exitCode ? status : 0;
}
