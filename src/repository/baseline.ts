import { type ParseError, parse as parseJsonc } from "jsonc-parser";
import { traced } from "../source/diagnostics/problem";
import { UsageError } from "../source/diagnostics/usage-error";
import { openNamed } from "../source/files/named-file";
import { byBytes } from "../source/provenance/values";
import { foreignLineIn } from "../source/text/foreign-text";
import type { SourceFile } from "../source/text/span";
import type { Repository } from "./repository";
export const BASELINE_FILE = ".composenv-baseline.json";

/** A finding that is accepted for now. This is a stored format. Paths are from the baseline's folder. */
export interface BaselineEntry {
  /** The project folder. A file that two projects share is accepted for each by itself. */
  readonly project: string;
  /** The env set that it is for; null for a run that is none of them. An entry without this field is for all. */
  readonly envSet?: string | null | undefined;
  readonly file: string;
  readonly rule: string;
  /** Null for a finding about no variable. A name that is a part of a secret is stored masked. */
  readonly variable: string | null;
  /** How many findings about no variable are accepted, if that is more than one. */
  readonly count?: number | undefined;
  /** For a fault that keeps a run from being read: it is accepted only while the run's Compose files have this digest. */
  readonly digest?: string | undefined;
}

export interface Baseline {
  readonly path: string;
  /** Undefined if it is not written yet. */
  readonly source: SourceFile | undefined;
  readonly entries: readonly BaselineEntry[];
}

export const baselineKey = ({ project, envSet, file, rule, variable }: BaselineEntry): string =>
  JSON.stringify({ project, envSet, file, rule, variable });

function isEntry(value: unknown): value is BaselineEntry {
  const { project, file, rule, variable, count = 1 } = Object(value) as Record<string, unknown>;
  return [project, file, rule, variable ?? ""].every((field) => typeof field === "string") && Number.isInteger(count);
}

function parse(source: SourceFile): BaselineEntry[] {
  const refuse = (what: string, help: string, start = 0): never => {
    const span = { file: source, start, end: start };
    throw new UsageError([
      { rule: "invalid-option", severity: "error", message: traced`invalid baseline: ${what}`, help, span },
    ]);
  };
  const again = 'Restore it from git, or delete it and run "composenv check --update-baseline".';
  const errors: ParseError[] = [];
  const read = (): unknown => {
    try {
      return parseJsonc(source.text, errors);
    } catch {
      return refuse("it is nested too deeply", again);
    }
  };
  const { version, findings } = Object(read()) as Record<string, unknown>;
  const [error] = errors;
  if (error) refuse(foreignLineIn(source.text)?.[0] ?? "it is not JSON", again, error.offset);
  if (version !== 1) refuse("this version is not known", "Upgrade composenv.");
  return Array.isArray(findings) && findings.every(isEntry)
    ? findings
    : refuse("an entry lacks its project, file or rule", again);
}

/**
 * The baseline for a folder: the nearest at or above it in its repository. Where there is none, it is an empty one
 * beside the settings, or else in the working folder.
 */
export function baselineAt(
  folder: string,
  { workspace, settings }: Repository,
  known: Map<string, Baseline>,
): Baseline {
  const { paths, host } = workspace;
  const open = (home: string): Baseline => {
    const path = paths.join(home, BASELINE_FILE);
    const source = known.has(path) ? undefined : openNamed("baseline", path, workspace);
    const baseline = known.get(path) ?? { path, source, entries: source ? parse(source) : [] };
    known.set(path, baseline);
    return baseline;
  };
  for (const above of paths.upwardFrom(folder)) {
    if (open(above).source) return open(above);
    if (workspace.isGitRoot(above)) break;
  }
  const { root } = settings.at(folder);
  return open(root ? paths.dirname(root.file.path) : paths.contains(host.cwd, folder) ? host.cwd : folder);
}

/** One entry to a line, in order, so that a change to it is easy to review and to merge. */
export function formatBaseline(entries: readonly BaselineEntry[]): string {
  const lines = entries.map(
    ({ project, envSet, file, rule, variable, count, digest }) =>
      `    ${JSON.stringify({ project, envSet, file, rule, variable, count, digest })}`,
  );
  return `{\n  "version": 1,\n  "findings": [${lines.length > 0 ? `\n${lines.sort(byBytes).join(",\n")}\n  ` : ""}]\n}\n`;
}
