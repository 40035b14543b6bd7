import { type Analysis, analyze } from "../../analysis/analysis";
import { unfilledIn } from "../../analysis/unfilled";
import { exampleUpdateOf } from "../../commands/vars/example";
import { formatInventory, formatOthers, formatUnfilled } from "../../commands/vars/text";
import { variablesOf } from "../../commands/vars/vars";
import { writeFiles } from "../../node/writer";
import { plural, visible } from "../../report/style";
import { type Invocation, projectOptions, styleFor } from "../invocation";
import { reportErrors, reportFatal, writeProblems } from "../problems";
import type { VarsFlags } from "./flags";

function writeExample(analysis: Analysis, { flags, io }: Invocation<VarsFlags>): void {
  const named = typeof flags.writeExample === "string" ? flags.writeExample : undefined;
  const { path, exists, added, addition, bytes } = exampleUpdateOf(named, analysis);
  const name = visible(analysis.workspace.show(path));
  const count = plural(added.length, "variable");
  if (flags.dryRun) io.stdout.write(addition);
  else if (exists && added.length === 0) io.stdout.write(`${name} lacks no variable.\n`);
  else {
    writeFiles([{ path, name, content: [bytes] }], io);
    io.stdout.write(exists ? `Added ${count} to ${name}.\n` : `Wrote ${name} with ${count}.\n`);
  }
}

function list(analysis: Analysis, invocation: Invocation<VarsFlags>): void {
  const { flags, io } = invocation;
  const { variables: all, errors } = variablesOf(analysis);
  const style = styleFor(io.stdout, invocation);
  const unfilled = flags.empty ? unfilledIn(analysis) : undefined;
  const names = unfilled && new Set(unfilled.map(({ name }) => name));
  const variables = all.filter(({ name, missing }) => names?.has(name) ?? (missing || !flags.missing));
  if (flags.format === "json") io.stdout.write(style.json({ variables, errors, unfilled }));
  else if (unfilled) io.stdout.write(formatUnfilled(unfilled, style));
  else
    io.stdout.write(
      formatInventory(variables, all.length, style) + (flags.missing ? "" : formatOthers(analysis, style)),
    );
}

export function runVars(invocation: Invocation<VarsFlags>): number {
  const analysis = analyze(projectOptions(invocation));
  if (reportFatal(analysis, invocation)) return 2;
  if (invocation.flags.writeExample === undefined) list(analysis, invocation);
  else writeExample(analysis, invocation);
  // The list leaves out the `$def` of `PASSWORD=abc$def`, for which Compose puts in a blank all the same.
  const pieces = analysis.resolution.problems.filter(
    ({ reference }) => reference && analysis.secrets.isSecretPiece(reference),
  );
  writeProblems(pieces, analysis, invocation);
  reportErrors(analysis, invocation);
  return 0;
}
