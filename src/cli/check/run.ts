import { checkInDetail } from "../../commands/check/check";
import { applyFixes } from "../../commands/check/fixes";
import type { Locate } from "../../commands/check/formats";
import { CHECK_FORMATS } from "../../commands/check/formats";
import { formatFixes } from "../../commands/check/formats/fixes";
import {
  formatCheckText,
  formatOldestCompose,
  formatRemarks,
  formatRules,
  formatStandIns,
} from "../../commands/check/formats/text";
import type { CheckOptions } from "../../commands/check/options";
import type { CheckReport } from "../../commands/check/report";
import { RULES } from "../../commands/check/rules";
import { changeOpener } from "../../node/change";
import { deletedFiles } from "../../node/git";
import type { Io } from "../../node/io";
import { writeFiles } from "../../node/writer";
import { plural, visible } from "../../report/style";
import { Folders } from "../../repository/folders";
import { isError } from "../../source/diagnostics/diagnostic";
import { usageError } from "../../source/diagnostics/usage-error";
import { rewriting } from "../../source/files/file-write";
import { Workspace } from "../../source/files/workspace";
import type { Invocation } from "../invocation";
import { projectOptions, styleFor } from "../invocation";
import type { CheckFlags } from "./flags";

/** Checks, and with `--fix` fixes what it can and checks again. */
function checkAndFix(options: CheckOptions, invocation: Invocation<CheckFlags>): CheckReport {
  const { flags, io } = invocation;
  const report = checkInDetail(options, flags.fix);
  const fixes = flags.fix ? report.findings.flatMap(({ fix }) => fix ?? []) : [];
  if (fixes.length === 0) return report;
  if (!flags.dryRun)
    writeFiles(
      applyFixes(fixes).map(({ file, text }) => rewriting(file.path, file, text, new Workspace(io))),
      io,
    );
  const output = flags.format === "text" ? io.stdout : io.stderr;
  output.write(formatFixes(report.findings, flags.dryRun ? "would fix" : "fixed", styleFor(output, invocation)));
  return flags.dryRun ? report : checkInDetail(options);
}

function updateBaseline(report: CheckReport, { flags, io }: Invocation<CheckFlags>): number {
  const updates = report.baselines.update();
  if (!flags.dryRun)
    writeFiles(
      updates.map(({ write }) => write),
      io,
    );
  const output = flags.format === "text" ? io.stdout : io.stderr;
  for (const { write, entries } of updates) {
    output.write(
      `${visible(write.name)} ${flags.dryRun ? "would accept" : "now accepts"} ${plural(entries, "finding")}.\n`,
    );
  }
  io.stderr.write(formatRemarks({ ...report, baseline: { accepted: 0, stale: [] } }, flags.all === true));
  return 0;
}

/** Without git on the path, a CI checkout has no `.git`. A code host cannot show a file that is a link. */
function locator(io: Io): Locate {
  const workspace = new Workspace(io);
  const { paths } = workspace;
  const named = [io.env.GITHUB_WORKSPACE, io.env.CI_PROJECT_DIR].flatMap((folder) =>
    folder ? workspace.realPath(paths.clean(folder)) : [],
  );
  const root =
    new Folders(workspace).gitRoot(io.cwd) ?? named.find((folder) => paths.contains(folder, io.cwd)) ?? io.cwd;
  return (file) => {
    const path = workspace.absolute(file ?? ".");
    const real = workspace.realPath(path);
    return paths.portable(root, paths.contains(root, real) ? real : path);
  };
}

/** A line on the terminal that counts the projects, once a run has taken a second. */
function progress({ stderr }: Io): { onProject: (done: number, total: number) => void; clear: () => void } {
  let [due, isShown] = [Date.now() + 1000, false];
  return {
    onProject(done, total) {
      if (Date.now() < due || stderr.columns() === undefined) return;
      stderr.write(`\r\x1b[KChecking: ${done} of ${plural(total, "project")}`);
      [due, isShown] = [Date.now() + 100, true];
    },
    clear: () => isShown && stderr.write("\r\x1b[K"),
  };
}

function listRules(invocation: Invocation<CheckFlags>): number {
  const style = styleFor(invocation.io.stdout, invocation);
  const rules = RULES.map(({ name, severity, summary, fixable = false }) => ({ name, severity, summary, fixable }));
  invocation.io.stdout.write(invocation.flags.format === "json" ? style.json({ rules }) : formatRules(RULES, style));
  return 0;
}

function reportOf(invocation: Invocation<CheckFlags>): CheckReport {
  const { args, flags, io } = invocation;
  const { recursive, allEnvSets, assume, assumeFrom, useExamples, reader, changed, baseline } = flags;
  const paths = changed ? [...args, ...deletedFiles(io)] : args;
  const own = { paths, recursive, allEnvSets, assume, assumeFrom, useExamples, readers: reader, changed, baseline };
  const gates = {
    since: flags.since,
    staged: flags.staged,
    strict: flags.strict,
    display: flags,
    openChange: changeOpener(io.env),
  };
  const { onProject, clear } = progress(io);
  try {
    return checkAndFix({ ...projectOptions(invocation), ...own, ...gates, onProject }, invocation);
  } finally {
    clear();
  }
}

export function runCheck(invocation: Invocation<CheckFlags>): number {
  const { flags, io } = invocation;
  const { format, quiet, all = false, maxWarnings = Number.POSITIVE_INFINITY } = flags;
  if (flags.listRules) return listRules(invocation);
  if (flags.dryRun && !flags.fix && !flags.updateBaseline) {
    throw usageError("--dry-run needs --fix", "Add --fix to see the changes. Without it, check writes nothing.");
  }
  const report = reportOf(invocation);
  if (flags.updateBaseline) return updateBaseline(report, invocation);
  const errors = report.findings.filter(isError);
  const warnings = report.findings.filter(({ severity }) => severity === "warning").length;
  const shown = quiet ? { ...report, findings: errors } : report;
  const style = styleFor(io.stdout, invocation);
  if (format !== "text") io.stdout.write(CHECK_FORMATS[format](shown, style, locator(io)));
  else if (!quiet || errors.length > 0) io.stdout.write(formatCheckText(shown, style, all));
  if (flags.oldestCompose && format === "text") io.stdout.write(formatOldestCompose(report));
  // Even a quiet run says what it did not look at.
  if (format === "text" ? quiet && errors.length === 0 : format !== "json")
    io.stderr.write(formatStandIns(report, all).replace(/^./, "note: $&"));
  io.stderr.write(formatRemarks(quiet ? { ...report, baseline: { accepted: 0, stale: [] } } : report, all));
  if (warnings > maxWarnings)
    io.stderr.write(`error: ${plural(warnings, "warning")}, and --max-warnings allows ${maxWarnings}\n`);
  return errors.length > 0 || warnings > maxWarnings ? 1 : 0;
}
