import { expect, test } from "vitest";
import { composenv } from "../../harness";
import { app, diffJson } from "./comparing";

const compose = app('user: "${U:?}", env_file: "${STAGE:-a}.list"');
const keys = (a, b, flags = "", more = {}, env = {}) =>
  composenv(`diff a b --keys --exit-code${flags}`, {
    files: { "compose.yaml": compose, "a.list": "", a, b, ...more },
    env,
  });

test("values play no part, not even one that Compose lacks on both sides", async () => {
  expect(await keys("A=1\nB=", "B=2\nA=2")).toMatchObject({ status: 0, stdout: "a → b: the same keys\n" });
});

test("nor does a fault of the model", async () => {
  expect((await keys("A=1", "A=2", "", { "compose.yaml": app("ports: [none]") })).status).toBe(0);
  expect((await keys("A=1", "A=2", "", { "compose.yaml": "services: [" })).status).toBe(1);
});

test.each(["text", "markdown", "json"])("%s names what one side lacks, and shows no value", async (format) => {
  const { status, stdout } = await keys("CACHE=pear\nTAG=1", "TAG=2\nMAIL=pear", ` --format ${format}`);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/CACHE.*MAIL/s)]);
  expect(stdout).not.toMatch(/pear|TAG/);
});

test("the shell does not make up for a key, and a likely typo is named", async () => {
  const { stdout } = await keys("MAIL_HOST=1", "MAIL_HOTS=1", "", {}, { MAIL_HOST: "1" });
  expect(stdout).toMatch(/Only in a: MAIL_HOST\.\nOnly in b: MAIL_HOTS\..*Did you mean/s);
});

test("the keys of a service's env_file count too", async () => {
  const { stdout } = await keys("STAGE=a", "STAGE=b", "", { "a.list": "BOTH=1\nDEBUG=1", "b.list": "BOTH=2" });
  expect(stdout).toContain("Only in a, for app: DEBUG.\n");
});

test("a file that does not parse is no pass", async () => {
  expect((await keys("A=1", 'A="open')).status).toBe(1);
});

test("the JSON tells the side by the kind, and three sides give a table", async () => {
  const files = { a: "A=1\nB=1", b: "B=2", c: "A=3\nB=3" };
  expect((await diffJson("a b --keys", { files })).variables).toMatchObject([{ name: "A", kind: "removed" }]);
  const table = JSON.parse((await composenv("diff a b c --keys --json", { files })).stdout);
  expect(table.variables).toMatchObject([{ name: "A", values: [true, null, true] }]);
});
