// fixtures/config/README.md describes the form of the cases.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { RULES } from "../../../src/commands/check/rules";
import { disk } from "../../../src/node/disk";
import { memoryFileSystem, overlaid } from "../../../src/source/files/file-system";
import { composenv, onDisk } from "../../harness";

const FOLDER = "fixtures/config";
/** Compose folds long lines, so this is as long as the folder in which the answers were recorded. */
const ROOT_IN_MEMORY = "/cases".padEnd(24, "0");
const LISTINGS = ["--services", "--volumes", "--networks", "--models", "--images", "--variables", "--environment"];

const joined = (text) => (Array.isArray(text) ? text.join("") : text);
const wordsOf = (args) => (Array.isArray(args) ? args : args.split(" "));

function contentOf(file, root) {
  if (!file.encoding) return joined(file).replaceAll("<ROOT>", root);
  const bytes = Buffer.from(joined(file.text), file.encoding === "latin1" ? "latin1" : "utf16le");
  return file.encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** In memory, unless the case has symbolic links or writes a file. */
function layOut({ files, runs }) {
  const entries = Object.entries(files);
  const links = entries.filter(([, file]) => typeof file.link === "string");
  const contents = (root) =>
    entries
      .filter((entry) => !links.includes(entry))
      .map(([path, file]) => (file.folder ? [`${path}/.keep`, ""] : [path, contentOf(file, root)]));
  if (links.length === 0 && !runs.some(({ args }) => wordsOf(args).some((word) => /^(-o|--output)/.test(word)))) {
    const placed = contents(ROOT_IN_MEMORY).map(([path, content]) => [join(ROOT_IN_MEMORY, "project", path), content]);
    return { root: ROOT_IN_MEMORY, fileSystem: memoryFileSystem({ "/dev/null": "", ...Object.fromEntries(placed) }) };
  }
  const project = onDisk(Object.fromEntries(contents("")));
  for (const [path, { link }] of links) {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    symlinkSync(link, join(project, path));
  }
  return { root: dirname(project), fileSystem: disk };
}

const EXCUSES = `version: 1
ignore: ["*"]
assume: ["*"]
use_examples: true
rules: {${RULES.map(({ name }) => `${name}: off`)}}`;

/** Exit 0 of `check --strict` means that Compose takes the project, under settings that excuse everything too. */
async function expectStrictToRefuse(flags, machine, root) {
  const fileSystem = overlaid(machine.fileSystem, new Map([[join(root, ".composenv.yaml"), Buffer.from(EXCUSES)]]));
  const { status, stdout, stderr } = await composenv([...flags, "check", "--strict"], { ...machine, fileSystem });
  expect(stderr).not.toMatch(/invalid settings|internal error/);
  expect(status, stdout).not.toBe(0);
}

async function check(run, { root, fileSystem }) {
  const placed = (text) => text.replaceAll("<ROOT>", root);
  const args = wordsOf(run.args).map(placed);
  const shell = Object.entries({ PATH: "<PATH>", HOME: "<ROOT>/home", ...run.env });
  const cwd = join(root, "project", run.cwd ?? ".");
  const machine = {
    fileSystem,
    cwd: fileSystem.realPath?.(cwd) ?? cwd,
    env: Object.fromEntries(shell.map(([name, value]) => [name, placed(value)])),
    stdin: joined(run.stdin),
  };
  const { status, stdout, stderr } = await composenv(args, machine);
  const label = `${args.join(" ")}\n${stderr}`;
  expect(stderr, label).not.toContain("internal error");
  if (run.refused) {
    expect({ status, stdout }, label).toEqual({ status: 1, stdout: "" });
    expect(stderr, label).toMatch(new RegExp(run.refused.join("|") || "error", "i"));
    if (args.at(-1) === "config") await expectStrictToRefuse(args.slice(0, -1), machine, root);
    return;
  }
  const comparable = (text) => (args.some((word) => LISTINGS.includes(word)) ? text.split("\n").sort() : text);
  const warned = new Set(Array.from(stderr.matchAll(/"(\w+)" variable is not set/g), ([, name]) => name));
  expect(status, label).toBe(0);
  expect(comparable(stdout), label).toEqual(comparable(placed(joined(run.prints))));
  expect([...warned].sort(), label).toEqual(run.unset ?? []);
}

describe.each(readdirSync(FOLDER).filter((name) => name.endsWith(".yaml")))("agrees with Compose on %s", (name) => {
  const cases = parse(readFileSync(join(FOLDER, name), "utf8"), { maxAliasCount: -1 });

  test.each(Object.keys(cases))("%s", async (key) => {
    const folder = layOut(cases[key]);
    for (const run of cases[key].runs) await check(run, folder);
  });
});
