import { marked } from "../../../analysis/secrets/marked";
import { formatExcerpt, formatHeadline, formatHelp, SEVERITY_COLORS } from "../../../report/diagnostic";
import { atMost, plural, type Style, visible, wrap } from "../../../report/style";
import { formatPlace } from "../../../source/diagnostics/place";
import { listed } from "../../../source/diagnostics/problem";
import { groupBy } from "../../../source/groups";
import type { DetailedFinding } from "../findings";
import type { CheckReport } from "../report";
import type { Rule } from "../rule";
import type { PassedOver } from "../unchecked";
import type { Cause } from "./causes";
import { causesOf, countOf, SEVERITIES } from "./causes";

const MAX_PLACES = 5;
const MAX_NAMES = 12;
/** Past so many lines, findings get one line each. Past the second number, they are only counted. */
const FULL_LINES = 75;
const BRIEF_LINES = 100;

function some(items: readonly string[], most: number, lead: string, { options }: Style): string {
  const shown = atMost(items, most, "and ");
  return items.length > 0 ? `${wrap(shown.join(", "), options.columns, "        ", lead)}\n` : "";
}

function headline({ kind, findings }: Cause, first: DetailedFinding, style: Style): string {
  const sets = [...new Set(findings.flatMap(({ envSets }) => envSets))];
  const where =
    sets.length > 3
      ? ` in ${plural(sets.length, "env set")}`
      : sets.length > 0
        ? ` in ${visible(sets.join(", "))}`
        : "";
  const count = countOf(findings, ({ variable }) => variable?.text);
  const state = first.isUnchecked
    ? "not checked: a script chooses the env files of this fragment as it runs"
    : `not set${first.severity === "note" ? ", but reach nothing" : ""}`;
  const message = kind === "help" ? `${count} variables are ${state}` : first.message;
  const placed = first.span ? first : { ...first, line: null, column: null };
  return formatHeadline({ ...placed, message }, style, style.paint("dim", ` [${first.rule}${where}]`));
}

function formatCause(cause: Cause, style: Style): { full: string; brief: string } {
  const [first, ...others] = cause.findings;
  if (!first) return { full: "", brief: "" };
  const { severity, excerpt, variable } = first;
  const brief = headline(cause, first, style);
  const names = new Set(cause.findings.map((finding) => style.show(finding.variable ?? "")));
  const list =
    cause.kind === "help"
      ? some([...names], MAX_NAMES, "  they: ", style)
      : some(
          others.map((other) => visible(formatPlace(other))),
          cause.kind === "place" ? MAX_PLACES : 2,
          "  also: ",
          style,
        );
  if (severity === "note") return { brief, full: brief + list };
  const supplied = marked`If something else supplies it to all of these, run "composenv init" or add --assume ${variable ?? ""}.`;
  const help = cause.kind === "variable" && severity === "error" ? supplied : first.help;
  const quoted = excerpt && cause.kind !== "help" ? formatExcerpt(excerpt, SEVERITY_COLORS[severity], style) : "";
  return { brief, full: brief + quoted + list + formatHelp(help, style) };
}

function formatFindings(findings: readonly DetailedFinding[], style: Style, all: boolean): string {
  const causes = causesOf(findings);
  const hidden: DetailedFinding[] = [];
  let [text, lines] = ["", 0];
  for (const [index, cause] of causes.entries()) {
    const [first] = cause.findings;
    if (!all && lines >= BRIEF_LINES) {
      for (const finding of cause.findings) hidden.push(finding);
      continue;
    }
    const { full, brief } = formatCause(cause, style);
    const isLastOfItsVariable =
      !first?.variable || causes[index + 1]?.findings[0]?.variable?.text !== first.variable.text;
    const block =
      !all && lines >= FULL_LINES ? brief : full + (first?.severity !== "note" && isLastOfItsVariable ? "\n" : "");
    text += block;
    lines += block.split("\n").length - 1;
  }
  const byRule = Array.from(
    groupBy(hidden, ({ rule }) => rule),
    ([rule, { length }]) => `${length} ${rule}`,
  );
  const rest =
    hidden.length > 0 ? `${wrap(`… and ${listed(byRule)}. --all shows them.`, style.options.columns, "  ", "")}\n` : "";
  return (text + rest).replace(/[^\n]\n$/, "$&\n");
}

/** What stood in for something. Empty if nothing did. */
export function formatStandIns({ standIns, assumed }: CheckReport, all: boolean): string {
  const examples = [...new Set(standIns.map(({ example }) => example))];
  const names = visible(listed(all ? examples : atMost(examples, 3)));
  const absent = standIns.length === 1 ? visible(standIns[0]?.file ?? "") : "absent env files";
  const count = `${plural(assumed.length, "variable")} ${assumed.length === 1 ? "was" : "were"} assumed`;
  const sentences = [
    examples.length > 0 ? `${names} stood in for ${absent}.` : [],
    assumed.length > 0 ? `${count}${all || assumed.length <= 3 ? `: ${visible(listed(assumed))}` : ""}.` : [],
  ].flat();
  return sentences.length > 0 ? `${sentences.join(" ")}\n` : "";
}

function summary({ findings, projects, envSets, baseline, change }: CheckReport, style: Style): string {
  if (change?.files === 0) return `Nothing to check: nothing has changed since ${visible(change.base)}.\n`;
  if (change && projects + findings.length === 0)
    return `Nothing to check: the ${plural(change.files, "changed file")} can affect no Compose project here.\n`;
  if (projects + findings.length === 0) return "Nothing to check: these files belong to no Compose project.\n";
  const counts = SEVERITIES.flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count > 0 ? style.paint(SEVERITY_COLORS[severity], plural(count, severity)) : [];
  });
  const fixable = findings.filter(({ fix }) => fix).length;
  const verdict =
    counts.length > 0
      ? counts.join(", ")
      : style.paint("green", baseline.accepted > 0 || change ? "No new problems found" : "No problems found");
  const checked = Object.entries({ project: projects - envSets, "env set": envSets }).flatMap(([noun, count]) =>
    count > 0 ? plural(count, noun) : [],
  );
  const sentences = [
    `${verdict}${projects > 1 ? ` in ${checked.join(" and ")}` : ""}.`,
    baseline.accepted > 0 ? `The baseline accepts ${baseline.accepted}.` : [],
    fixable > 0 ? `--fix can fix ${fixable}.` : [],
  ];
  return `${sentences.flat().join(" ")}\n`;
}

/** What to do about each kind of file that was passed over. A locked folder is a finding. */
const ADVICE: Readonly<Record<Exclude<PassedOver["cause"], "locked">, (names: string, count: number) => string>> = {
  unnamed: (names, count) =>
    `${plural(count, "Compose file")} not checked: ${names}. Run "composenv init", and add --all-env-sets.`,
  "env-set": (names, count) =>
    `${plural(count, "Compose file")} of env sets not checked: ${names}. Add --all-env-sets.`,
  template: (names, count) => `${plural(count, "template")} not checked: ${names}. Check what is made of a template.`,
  dangling: (names, count) => `${plural(count, "link")} to nothing not checked: ${names}. Is a submodule missing?`,
  accepted: (names) => `not checked, since a run cannot be read and that is no new fault: ${names}.`,
  script: (names) => `a call of Compose in ${names} is not followed. "composenv init --dry-run" says why.`,
  unread: (names) => `no project reads ${names}. To check it, name it in an env set, or with --env-file.`,
  deleted: (names) => `${names} does not exist, so its project is checked without it.`,
};

/** What a run did not look at, and what its baseline no longer needs. Each is one line. */
export function formatRemarks({ unchecked, baseline }: CheckReport, all: boolean): string {
  const brief = (names: readonly string[]): string => visible(listed(all ? names : atMost(names, 3)));
  const passedOver = Object.entries(ADVICE).flatMap(([cause, advice]) => {
    const files = unchecked.flatMap((one) => (one.cause === cause ? one.file : []));
    return files.length > 0 ? advice(brief(files), files.length) : [];
  });
  const stale = baseline.stale.map(({ file, rule, variable }) => `${variable ?? rule} in ${file}`);
  const outdated =
    stale.length > 0
      ? `the baseline has entries that no longer match: ${brief(stale)}. --update-baseline drops them.`
      : [];
  return [...passedOver, outdated]
    .flat()
    .map((text) => `note: ${text}\n`)
    .join("");
}

export const formatCheckText = (report: CheckReport, style: Style, all: boolean): string =>
  formatFindings(report.findings, style, all) + formatStandIns(report, all) + summary(report, style);

export function formatOldestCompose({ oldestCompose: need }: CheckReport): string {
  if (!need) return "Any Compose from 2.17 on will do.\n";
  return `${visible(`Needs Compose ${need.version} or later, for ${need.reason}${need.file === null ? "" : ` at ${formatPlace({ file: need.file, line: need.line })}`}`)}.\n`;
}

export function formatRules(rules: readonly Rule[], style: Style): string {
  const entry = ({ name, severity, summary, fixable }: Rule): string =>
    `${style.paint("bold", name)} (${severity}${fixable ? ", --fix" : ""})\n${wrap(summary, style.options.columns, "  ")}\n`;
  return rules.map(entry).join("");
}
