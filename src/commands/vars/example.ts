import { type Analysis, analyze } from "../../analysis/analysis";
import type { Input, Need } from "../../analysis/inputs";
import { defaultsOf, exampleInputs } from "../../analysis/inputs";
import { parseExample } from "../../loader/env-encoding";
import { commentedOutKeys } from "../../loader/env-file";
import { exampleBeside } from "../../loader/examples";
import { appended, dotenvValue } from "../../printer/env-file";
import type { ConfiguredOptions } from "../../settings/env-sets";
import { usageError } from "../../source/diagnostics/usage-error";
import { openNamed } from "../../source/files/named-file";
import { encode } from "../../source/text/encoding";
import { lineBreakOf, SourceFile } from "../../source/text/span";

export interface ExampleOptions extends ConfiguredOptions {
  /** By default, the example that lies in the project folder, or else a new `.env.example` there. */
  readonly path?: string | undefined;
}

/** What an example env file should become. Nothing is written yet. */
export interface ExampleUpdate {
  /** Absolute. */
  readonly path: string;
  readonly exists: boolean;
  /** The variables that it lacked. */
  readonly added: readonly string[];
  /** The lines for those. They hold no secret. */
  readonly addition: string;
  /** Its whole new content: the bytes that it had, and then the addition. */
  readonly bytes: Uint8Array;
}

interface ExampleEntry {
  readonly name: string;
  readonly need: Need;
  readonly line: string;
}

const HEADINGS: Readonly<Record<Need, string>> = {
  required: "# Required: Compose fails without these.",
  expected: "# These have no default: without them Compose puts in a blank.",
  optional: "# Optional.",
};

/** A copy of the example must change nothing, so an optional variable is live only with the default of all its uses. */
function entryFor({ name, need, references }: Input, analysis: Analysis): ExampleEntry {
  if (need !== "optional") return { name, need, line: `${name}=` };
  const [only, ...others] = defaultsOf(references, analysis);
  // An example is committed, and an env file often is not.
  const isPublic = references.every(({ owner }) => typeof owner !== "string");
  const isPlain = isPublic && only && others.length === 0 && only.secrets.length === 0 && !only.text.includes("$");
  const value =
    isPlain && analysis.secrets.text(only.text, name).secrets.length === 0 ? dotenvValue(only.text) : undefined;
  const isLive = value !== undefined && references.every(({ operator }) => operator?.endsWith("-"));
  return { name, need, line: `${isLive ? "" : "# "}${name}=${value ?? ""}` };
}

/** A line that is commented out is enough for an optional variable. */
function lackedBy(file: SourceFile, wanted: readonly ExampleEntry[]): ExampleEntry[] {
  const live = new Set<string>(parseExample(file).map(({ key }) => key));
  const commented = commentedOutKeys(file);
  return wanted.filter(({ name, need }) => !live.has(name) && !(need === "optional" && commented.has(name)));
}

function linesFor(entries: readonly ExampleEntry[]): string {
  const sections = Object.entries(HEADINGS).flatMap(([need, heading]) => {
    const lines = entries.filter((entry) => entry.need === need).map(({ line }) => `${line}\n`);
    return lines.length > 0 ? `${heading}\n${lines.join("")}` : [];
  });
  return sections.join("\n");
}

export function exampleUpdateOf(named: string | undefined, analysis: Analysis): ExampleUpdate {
  const { workspace, resolution } = analysis;
  const dotEnv = workspace.paths.join(resolution.directory, ".env");
  // A file of defaults stands in for `.env` well enough, but a program may read it too.
  const own = exampleBeside(dotEnv, workspace)?.replace(/.*defaults?(?:\.env)?$/s, "") || undefined;
  const path = named ? workspace.absolute(named) : (own ?? `${dotEnv}.example`);
  if (/\.(?:ya?ml|json)$/i.test(path) || resolution.files.some((file) => file.path === path && file.role === "compose"))
    throw usageError(
      `${workspace.show(path)} is no env file`,
      "Name the example to write; a Compose file goes after -f.",
    );
  const file = openNamed("example file", workspace.show(path), workspace);
  const before = file ?? new SourceFile(path, "");
  const entries = lackedBy(
    before,
    exampleInputs(analysis).map((input) => entryFor(input, analysis)),
  );
  const addition = linesFor(entries);
  const lineBreak = lineBreakOf(before.text);
  const bytes = encode(appended(before.text, addition.replaceAll("\n", lineBreak)), before.encoding);
  return { path, exists: file !== undefined, added: entries.map(({ name }) => name), addition, bytes };
}

/** Works out a `.env.example` that has every variable of the project. It holds no current value and no secret. */
export function updateExample({ path, ...options }: ExampleOptions): ExampleUpdate {
  return exampleUpdateOf(path, analyze(options));
}
