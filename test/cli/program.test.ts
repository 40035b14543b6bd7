import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/commands";
import { composenv } from "../harness";

const files = {
  "a.yaml": "services: {web: {image: 'a:${A}', profiles: [debug]}, db: {image: b}}\n",
  "a.env": "A=1\nPASSWORD=a$bc\n",
};

test.each(COMMANDS.map(({ name }) => name))("%s --help has an example, and fits 80 columns", async (name) => {
  const { status, stdout } = await composenv([name, "--help"]);
  expect(status).toBe(0);
  expect(stdout.split("Examples:")[1]).toMatch(new RegExp(`composenv .*${name}`));
  expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test("lint is check, with its flags", async () => {
  const [lint, check] = await Promise.all(
    ["lint", "check"].map((name) => composenv(`-f a.yaml ${name} --format json`, { files })),
  );
  expect(lint).toEqual(check);
  expect(lint.stdout).toContain('"findings"');
});

test.each([
  "-f a.yaml -E a.env --profile debug config --images",
  "config --images -f a.yaml --env-file a.env --profile debug",
  "-f=a.yaml config --env-file=a.env --images=true --no-interpolate=false --profile=debug",
])("project flags stand before or after the command: %s", async (args) => {
  expect((await composenv(args, { files })).stdout).toBe("a:1\nb\n");
});

test("a mistyped command gets a suggestion", async () => {
  expect(await composenv("chekc")).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean check?") });
});

test("a fault of our own gives no stack trace, and quotes nothing", async () => {
  const kind = () => {
    throw new TypeError("hunter2");
  };
  const { status, stderr } = await composenv("vars", { fileSystem: { kind, read: kind, list: kind } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: internal error: TypeError\n {2}help: /)]);
});

test.each([
  ["composenv c", "check completion config"],
  ["composenv check --format s", "sarif"],
  ["composenv config --no-i", "--no-interpolate"],
  ["composenv -f a.yaml env ", "db web"],
  ["composenv -f a.yaml config --profile ", "debug"],
  ["composenv explain -f a.yaml -E a.env ", "A PASSWORD"],
  ["composenv completion ", "bash fish zsh"],
  ["composenv check -f ", ""],
])("%j is completed with %j", async (line, words) => {
  const { stdout } = await composenv(["completion", "bash", "--line", line], { files });
  expect(stdout.trim().replaceAll("\n", " ")).toBe(words);
});

test.each(["bash", "zsh", "fish"])("the %s script asks for completions", async (shell) => {
  expect((await composenv(["completion", shell])).stdout).toContain(`composenv completion ${shell} --line`);
});
