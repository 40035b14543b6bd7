import { listed, type Problem, traced } from "../source/diagnostics/problem";
import type { Lookup } from "../source/provenance/trace";

export interface DisplayFlags {
  readonly progress?: string | undefined;
  readonly parallel?: string | undefined;
  /** False for `--no-ansi`. */
  readonly ansi?: string | false | undefined;
}

const PROGRESS_STYLES = ["auto", "tty", "plain", "json", "quiet", "none"];

/** These settings change nothing that `config` prints, but Compose stops at a bad one. */
export function displayProblems({ progress, parallel, ansi: given }: DisplayFlags, lookup: Lookup): Problem[] {
  const refusal = (source: string, message: string, help: string): Problem[] => [
    { rule: "invalid-option", severity: "error", message: traced`${message}`, help, span: lookup(source)?.span },
  ];
  const ansi = given === false ? "never" : given;
  const style = progress ?? lookup("COMPOSE_PROGRESS")?.value;
  const source = progress === undefined ? "COMPOSE_PROGRESS" : "--progress";
  if (style && !PROGRESS_STYLES.includes(style))
    return refusal(source, `unsupported value "${style}" of ${source}`, `Use ${listed(PROGRESS_STYLES, "or")}.`);
  if ((style === "tty" && ansi === "never") || (style === "plain" && ansi === "always"))
    return refusal(source, `${source} ${style} conflicts with --ansi ${ansi}`, "Leave out one of them.");
  const limit = parallel ?? lookup("COMPOSE_PARALLEL_LIMIT")?.value;
  if (limit === undefined || /^[+-]?(?:\d+|0x[\da-f]+)$/i.test(limit)) return [];
  const name = parallel === undefined ? "COMPOSE_PARALLEL_LIMIT" : "--parallel";
  return refusal(name, `${name} must be an integer`, "Give a number, or -1 for no limit.");
}
