// The commands in files that are data or prose: package.json, devcontainer.json, CI and task files, and a README.

import { findNodeAtLocation, getNodeValue, parseTree } from "jsonc-parser";
import type { Node } from "../../source/provenance/tree";
import { child, entriesOf, isText, itemsOf, nodeAt, stringAt } from "../../source/provenance/tree";
import type { SourceFile, Span } from "../../source/text/span";
import { tryParseYaml } from "../../source/yaml/parse";
import { UNKNOWN } from "./branches";
import { joinedLines, type Reading } from "./reading";
import { Shell } from "./shell";

function jsonAt(file: SourceFile, key: string): { value: unknown; span: Span } {
  const root = parseTree(file.text, [], { allowTrailingComma: true });
  const node = root && findNodeAtLocation(root, [key]);
  return { value: node && getNodeValue(node), span: { file, start: node?.offset ?? 0, end: node?.offset ?? 0 } };
}

export function readPackage(file: SourceFile, reading: Reading): void {
  const { value, span } = jsonAt(file, "scripts");
  for (const [label, text] of Object.entries(value ?? {})) {
    const start = Math.max(span.start, file.text.indexOf(JSON.stringify(label), span.start));
    if (typeof text === "string") new Shell(reading).run({ text, label, spanAt: () => ({ file, start, end: start }) });
  }
}

/** The editor names the files, and runs Compose in the folder of the first. */
export function readDevcontainer(file: SourceFile, reading: Reading): void {
  const { value, span } = jsonAt(file, "dockerComposeFile");
  const flags = [value].flat().flatMap((name) => (typeof name === "string" ? `-f '${name.replaceAll("'", "")}'` : []));
  const text = `docker compose ${flags.join(" ")} up`;
  if (flags.length > 0) new Shell(reading).run({ text, label: "devcontainer", spanAt: () => span });
}

const FENCED = /^([ \t>]*(?:```+|~~~+))[ \t]*(\w*).*\n((?:.*\n)*?)\1/gm;

/** Each shell block is a script. Its prompts are no part of it, and the folder of a fresh clone is the repository. */
export function readMarkdown(file: SourceFile, reading: Reading): void {
  const clones = Array.from(file.text.matchAll(/git clone .*?([\w.-]+?)(?:\.git)?(?: *$| &&|;)/gm), ([, name]) => name);
  for (const { 0: block, 2: language = "", 3: body = "", index } of file.text.matchAll(FENCED)) {
    if (!/^(?:(?:ba|z)?sh|shell|console|terminal|)$/i.test(language)) continue;
    const text = body
      .replace(/^[ \t>]*(?:\$ )?/gm, (prompt) => " ".repeat(prompt.length))
      .replace(/(?<=\bcd )[\w.-]+/g, (name) => (clones.includes(name) ? ".".padEnd(name.length, "/") : name));
    const start = index + block.indexOf("\n") + 1;
    new Shell(reading).run({ text, spanAt: (at) => ({ file, start: start + at, end: start + at }) });
  }
}

const SCRIPT_KEYS = ["before_script", "run", "script", "after_script", "command", "commands", "cmds", "cmd"];
export const VARIABLE_KEYS = ["env", "variables", "environment"];

/** What a step writes to GITHUB_ENV is exported to the later ones. */
const PASSED_ON = /\b(\w+)=([^"'\n]*).*>>\s*"?\$\{?GITHUB_ENV/g;

interface Job {
  readonly env: Map<string, string>;
  /** Task's own variables, which are not exported. */
  readonly vars: ReadonlyMap<string, string>;
  readonly directory: string;
  readonly label?: string | undefined;
}

/** `${{ … }}` of GitHub, and `{{ … }}` of Task, are filled in before the shell sees them. */
const filled = (text: string, { env, vars }: Job): string =>
  text.replace(/\$?\{\{ *(?:(?:env)?\.(\w+) *\}\}|.*?\}\})/g, (_, name) => vars.get(name) ?? env.get(name) ?? UNKNOWN);

function variablesIn(node: Node | undefined, job: Job): [name: string, value: string][] {
  const listed = itemsOf(node).map(({ value }) => String(value).split(/=(.*)/s));
  const mapped = Array.from(entriesOf(node), ([name, one]) => [
    name,
    one.kind === "scalar" ? String(one.value) : UNKNOWN,
  ]);
  return [...listed, ...mapped].map(([name = "", value = ""]) => [name, filled(value, job).replace(/\$.*/s, UNKNOWN)]);
}

/** The steps of a GitHub workflow, a GitLab pipeline and their like. Each has the variables and the folder set above it. */
export function readWorkflow(file: SourceFile, reading: Reading): void {
  const { paths } = reading.folders.workspace;
  const root = reading.directory.replace(/[\\/]\.(?:github|gitea|forgejo|circleci)\b.*/, "");
  const enter = (node: Node, outer: Job, depth: number): void => {
    const vars = new Map([...outer.vars, ...variablesIn(child(node, "vars"), outer)]);
    const own = VARIABLE_KEYS.flatMap((key) => variablesIn(child(node, key), { ...outer, vars }));
    const folder = [node, nodeAt(node, ["defaults", "run"])]
      .map((owner) => stringAt(owner, "working-directory") ?? stringAt(owner, "dir"))
      .find(Boolean);
    const directory = folder ? paths.resolve(root, filled(folder, { ...outer, vars })) : outer.directory;
    const job = { ...outer, vars, env: new Map([...outer.env, ...own]), directory };
    const texts = SCRIPT_KEYS.flatMap((key) => [child(node, key), ...itemsOf(child(node, key))]).filter(isText);
    const lines = texts.map((span) => ({ text: filled(span.value, job), span }));
    // A step of Cloud Build names an image, and gives its arguments.
    const args = /compose/.test(stringAt(node, "name") ?? "") ? itemsOf(child(node, "args")).filter(isText) : [];
    const quoted = args.map(({ value }) => JSON.stringify(value)).join(" ");
    if (args[0]) lines.push({ text: `docker compose ${quoted}`, span: args[0] });
    if (lines.length > 0) new Shell(reading, directory, job.env).run(joinedLines(lines, job.label ?? ""));
    for (const [, name = "", value = ""] of lines.flatMap(({ text }) => [...text.matchAll(PASSED_ON)]))
      outer.env.set(name, value.includes("$") ? UNKNOWN : value.trim());
    for (const [key, below] of [...entriesOf(node), ...itemsOf(node).map((item) => [outer.label, item] as const)])
      if (below.kind !== "scalar") enter(below, { ...job, label: depth < 2 ? key : job.label }, depth + 1);
  };
  for (const document of tryParseYaml(file)) enter(document, { directory: root, env: new Map(), vars: new Map() }, 0);
}
