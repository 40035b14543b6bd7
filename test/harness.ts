// Runs the command line and the resolver in this process, on files in memory or in a scratch folder.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve as resolvePath } from "node:path";
import { onTestFinished } from "vitest";
import { run } from "../src/cli/program";
import { resolveProject } from "../src/model/resolve";
import { disk } from "../src/node/disk";
import { memoryFileSystem } from "../src/source/files/file-system";

/** With COMPOSENV_EXECUTABLE=build/composenv, the tests of the command line run that file. */
export const EXECUTABLE = process.env.COMPOSENV_EXECUTABLE ? resolvePath(process.env.COMPOSENV_EXECUTABLE) : "";

/** Where the files in memory lie. */
export const PROJECT = "/project";

export const inMemory = (files) =>
  memoryFileSystem(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [join(PROJECT, path), text as string])),
  );

export const resolve = (files, options = {}) =>
  resolveProject({ fileSystem: inMemory(files), cwd: PROJECT, ...options });

/** Writes the files into a new folder, which is removed after the test, and gives its path. */
export function onDisk(files) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "composenv-")));
  onTestFinished(() => rmSync(scratch, { recursive: true, force: true }));
  const folder = join(scratch, "project");
  mkdirSync(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content as string);
  }
  return folder;
}

/**
 * Runs `composenv ARGS`. With `files` it sees only those, in memory; without, it sees the disk from `cwd`.
 * `args` is a list, or a string of words.
 */
export function composenv(args, options: Record<string, unknown> = {}) {
  return EXECUTABLE && suitsProcess(options) ? inExecutable(args, options) : inProcess(args, options);
}

const suitsProcess = (options) =>
  Object.keys(options).every((name) => ["files", "cwd", "env", "stdin"].includes(name)) &&
  !Object.values(options.env ?? {})
    .join()
    .includes("\0");

const wordsOf = (args) => (typeof args === "string" ? args.split(" ") : args);

/** The files go to a scratch folder, which is named `PROJECT` in the output. */
async function inExecutable(args, { files, cwd = PROJECT, env = {}, stdin = "" }: Record<string, never>) {
  const root = files || cwd === PROJECT ? dirname(onDisk(files ?? {})) : "";
  const placed = (text) => text.replace(/(?<![\w.])(?=\/project\b)/g, root);
  const result = spawnSync(EXECUTABLE, wordsOf(args).map(placed), {
    cwd: root + cwd,
    env,
    input: stdin,
    maxBuffer: 2 ** 30,
  });
  if (result.error && result.status === null) throw result.error;
  const [stdout, stderr] = [result.stdout, result.stderr].map((bytes) => bytes.toString().replaceAll(root, ""));
  return { status: result.status, bytes: result.stdout, stdout, stderr };
}

/** The same, always on the source. */
export async function inProcess(args, options: Record<string, unknown> = {}) {
  const { files, stdin = "", columns, ...rest } = options;
  const written = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const output = (chunks) => ({ write: (data) => chunks.push(Buffer.from(data)), columns: () => columns as number });
  let input = Buffer.from(stdin as string);
  const status = await run(wordsOf(args), {
    fileSystem: files ? inMemory(files) : disk,
    cwd: PROJECT,
    env: {},
    stdout: output(written.stdout),
    stderr: output(written.stderr),
    read(buffer) {
      const length = input.copy(buffer);
      input = input.subarray(length);
      return length;
    },
    ...rest,
  });
  const bytes = Buffer.concat(written.stdout);
  return { status, bytes, stdout: bytes.toString(), stderr: Buffer.concat(written.stderr).toString() };
}
