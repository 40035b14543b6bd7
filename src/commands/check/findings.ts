import type { Analysis } from "../../analysis/analysis";
import { describe } from "../../analysis/describe";
import type { Message } from "../../analysis/message";
import { message } from "../../analysis/message";
import type { Excerpt } from "../../analysis/secrets/excerpt";
import { excerptFor } from "../../analysis/secrets/excerpt";
import type { Marked } from "../../analysis/secrets/marked";
import type { Project } from "../../repository/projects";
import { settingsError } from "../../settings/settings";
import type { Diagnostic, Severity } from "../../source/diagnostics/diagnostic";
import type { Place } from "../../source/diagnostics/place";
import { UsageError } from "../../source/diagnostics/usage-error";
import type { Reference } from "../../source/provenance/trace";
import { keySpan, nodeAt } from "../../source/provenance/tree";
import { globMatcher } from "../../source/text/glob";
import { didYouMean } from "../../source/text/similar";
import type { Span } from "../../source/text/span";
import type { Fix } from "./fixes";
import { fixOf } from "./fixes";
import type { CheckedProject, Observation, Rule } from "./rule";
import { RULES } from "./rules";
import { refusals } from "./rules/refusals";
import { Suppressions } from "./suppressions";
export interface Finding extends Place {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: Marked;
  readonly help: Marked;
  readonly variable: Marked | null;
  /** Such as `services.db.ports[0]`. */
  readonly path: Marked | null;
  /** One past the end. */
  readonly endLine: number | null;
  readonly endColumn: number | null;
  /** The env sets in which it was found; none for a project that was checked as it stands. */
  readonly envSets: readonly string[];
}

/** A finding with what the front ends need. These fields lead to whole files, so the library never hands them out. */
export interface DetailedFinding extends Finding {
  /** Undefined if it stands at the start of the project only because code hosts need a line. */
  readonly span: Span | undefined;
  readonly excerpt: Excerpt | undefined;
  readonly fix: Fix | undefined;
  readonly isUnchecked?: boolean | undefined;
}

export const withoutDetails = ({ span, excerpt, fix, isUnchecked, ...finding }: DetailedFinding): Finding => finding;

/** The same for a finding that is made again, in another project or env set or for another service. */
export const identityOf = ({ rule, severity, file, line, column, message }: Finding): string =>
  [rule, severity, file, line, column, message.text].join("\0");

/** What a problem that has no place of its own, such as a missing `--env-file`, is put down to. */
function startOfProject({ workspace }: Analysis): Span | undefined {
  const file = workspace.firstComposeFile();
  return file && { file, start: 0, end: 0 };
}

function findingOf(
  diagnostic: Observation & Diagnostic<Message, Message>,
  { analysis, run: { name: envSet } }: Project,
): DetailedFinding {
  const { secrets, resolution } = analysis;
  const { path, fix } = diagnostic;
  const own = diagnostic.span?.file.path ? diagnostic.span : undefined;
  const span = own ?? startOfProject(analysis);
  // The end of a span that has a secret in it would tell the secret's length.
  const end = span?.file.position(secrets.source(span).secrets.length > 0 ? span.start + 1 : span.end);
  const { file, line, column, ...said } = describe({ ...diagnostic, span }, analysis);
  return {
    ...said,
    path: path?.length ? secrets.path(path, resolution.allProfilesModel) : null,
    file,
    line,
    column,
    endLine: end?.line ?? null,
    endColumn: end?.column ?? null,
    envSets: envSet === undefined ? [] : [envSet],
    span: own,
    isUnchecked: diagnostic.isUnchecked,
    excerpt: own && excerptFor(diagnostic, secrets),
    fix: fix && fixOf(fix, diagnostic.fixedPaths ?? (path && [path]), secrets),
  };
}

/** Whether an env file for `${…}` is missing. Any variable might have been in it. */
const lacksEnvFile = ({ resolution, settings }: Analysis): boolean =>
  (settings.rules.get("env-file-missing") ?? "error") === "error" &&
  resolution.problems.some(
    ({ rule, span }) => rule === "env-file-missing" && (!span || span.file === settings.root?.file),
  );

/** Whether a file of a project could not be read, so that its other faults cannot be seen. */
export const isUnreadable = (analysis: Analysis): boolean => !analysis.resolution.complete || lacksEnvFile(analysis);

export function refuseUnknownRules(projects: readonly Project[]): void {
  const names = RULES.map(({ name }) => name);
  const problems = [...new Set(projects.map(({ analysis }) => analysis.settings))].flatMap(({ rules, root }) =>
    [...rules.keys()]
      .filter((name) => !names.includes(name))
      .map((name) => {
        const node = nodeAt(root, ["rules", name]);
        const help = `${didYouMean(name, names)}"composenv check --list-rules" lists them.`;
        return settingsError(`there is no rule named ${name}`, help, node && keySpan(node, name));
      }),
  );
  if (problems.length > 0) throw new UsageError(problems);
}

export interface FindOptions {
  readonly rules?: readonly Rule[];
  /** Has the last word on a missing variable. With it, those are looked for even where an env file is absent. */
  readonly judge?: (observation: Observation, reference: Reference) => Observation | undefined;
}

export const isAboutMissing = ({ name }: Rule): boolean => name === "unset-variable" || name === "required-variable";

/** Runs the rules on a project, and applies its settings and its suppression comments. */
export function findIn(project: CheckedProject, { rules: all = RULES, judge }: FindOptions = {}): DetailedFinding[] {
  const { analysis } = project;
  const { strict } = project.projects.options;
  const { rules, ignore } = analysis.settings;
  const isIgnored = globMatcher(ignore);
  const suppressions = new Suppressions(analysis.resolution.files);
  const valuesUnknown = lacksEnvFile(analysis);
  const isJudged = (rule: Rule): boolean => judge !== undefined && isAboutMissing(rule);
  const active = all.filter(
    (rule) =>
      (strict || rules.get(rule.name) !== "off") && (!valuesUnknown || refusals.includes(rule) || isJudged(rule)),
  );
  const settle = (observation: Observation, rule: Rule): DetailedFinding | [] => {
    const { span, reference, severity = rule.severity, variable = reference?.name } = observation;
    if (variable !== undefined && valuesUnknown && !isJudged(rule)) return [];
    if (strict && observation.isRefusal) return findingOf({ ...observation, rule: rule.name, severity }, project);
    // A note says that something is harmless where it stands. A stricter setting does not change that.
    const level = severity === "note" && rules.get(rule.name) !== "off" ? severity : (rules.get(rule.name) ?? severity);
    if (level === "off" || (variable !== undefined && isIgnored(variable))) return [];
    if (span && suppressions.silences(span, rule.name, variable)) return [];
    const hint = span && suppressions.hint(span, rule);
    const help = hint ? message`${observation.help} ${hint}` : observation.help;
    return findingOf({ ...observation, rule: rule.name, severity: level, help }, project);
  };
  return active.flatMap((rule) =>
    [...rule.find(analysis, project)].flatMap((found) => {
      const observation = isJudged(rule) && found.reference ? judge?.(found, found.reference) : found;
      return observation ? settle(observation, rule) : [];
    }),
  );
}
