import type { SourceFile } from "../../source/text/span";
import { UNKNOWN } from "./branches";
import { joinedLines, type Line, logicalLines, type Reading } from "./reading";
import { Shell } from "./shell";

const ASSIGNMENT = /^(export\s+)?([\w-]+)\s*:=\s*(.*)$/s;
const RECIPE = /^@?([\w-]+)((?:\s+[^\s:]+)*)\s*:(?!=)/;

/** Reads the recipes of a justfile, with its variables and the defaults of their parameters put in. */
export function readJustfile(file: SourceFile, reading: Reading): void {
  const { directory } = reading;
  const lines = logicalLines(file);
  const values = new Map<string, string>();
  const env = new Map<string, string>();
  const exportsAll = /^set export\b(?!.*false)/m.test(file.text);
  const term = (text: string, known: ReadonlyMap<string, string>): string =>
    /^(["'])(.*)\1$/.exec(text)?.[2] ??
    /^env(?:_var_or_default)?\(.*,\s*(["'])(.*)\1\s*\)$/.exec(text)?.[2] ??
    (/^justfile_dir(?:ectory)?\(\)$/.test(text) ? directory : (known.get(text) ?? UNKNOWN));
  const evaluate = (expression: string, known: ReadonlyMap<string, string>): string =>
    (expression.trim().match(/"[^"]*"|'[^']*'|[\w-]+\([^)]*\)|[\w-]+|\S/g) ?? [])
      .map((token) => (token === "+" ? "" : token === "/" ? "/" : term(token, known)))
      .join("")
      .slice(0, 10_000);
  for (const { text } of lines) {
    const [, exports, name, expression = ""] = ASSIGNMENT.exec(text.replace(/\s+#[^"']*$/, "")) ?? [];
    if (name) values.set(name, evaluate(expression, values));
    if (name && (exports || exportsAll)) env.set(name, values.get(name) ?? UNKNOWN);
  }
  let [label, known] = ["", values];
  /** A recipe that starts with `#!` is one script. */
  let script: Line[] | undefined;
  const recipes: { label: string; lines: Line[] }[] = [];
  for (const { text, span } of lines) {
    const [, name, parameters = ""] = RECIPE.exec(text) ?? [];
    if (name) {
      [label, known, script] = [name, new Map(values), undefined];
      for (const [, key = "", value = ""] of parameters.matchAll(/([\w-]+)=(\S+)/g))
        known.set(key, term(value, values));
    }
    if (!/^\s/.test(text)) continue;
    const command = text.replace(/^[\s@-]+/, "").replace(/\{\{(.*?)\}\}/g, (_, inner) => evaluate(inner, known));
    const own = script ?? [];
    if (own.push({ text: command, span }) === 1) recipes.push({ label, lines: own });
    if (command.startsWith("#!")) script = own;
  }
  for (const recipe of recipes) new Shell(reading, directory, env).run(joinedLines(recipe.lines, recipe.label));
}
