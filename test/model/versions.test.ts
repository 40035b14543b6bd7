// The expectations are the answers of those releases of Compose.
import { expect, test } from "vitest";
import { check, web } from "../commands/check/run";
import { composenv } from "../harness";

const app = (...lines) => ({ "compose.yaml": web("image: a", ...lines), ".env": "A=1\nT=true" });

test.each([
  [app("build: {context: ., no_cache_filter: [a]}"), "2.40.3", "5.0.0"],
  [app("depends_on: {db: {condition: service_started, required: '${F:-false}'}}"), "2.40.3", "5.0.0"],
  [app("user: ${A:-${B:?}}"), "5.0.1", "5.0.2"],
  [app("umask: '0022'"), "5.6.0", "5.7.0"],
  [app("pre_start: [{command: a, dns: [1.1.1.1]}]"), "5.5.1", "5.6.0"],
  [{ "compose.yaml": `include: [a.yaml]\n${web("user: b")}`, "a.yaml": web("image: a") }, "2.38.2", "5.0.0"],
])("%# is refused by %s, and taken by %s", async (files, old, first) => {
  const run = (version) => composenv(`--compose-version ${version} config -q --no-consistency`, { files });
  expect(await run(old)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`needs Compose ${first} or later, and this is ${old}`),
  });
  expect((await run(first)).status).toBe(0);
  expect(JSON.parse((await check(files)).stdout).oldestCompose.version).toBe(first);
});

const layers = { "compose.yaml": web("image: a", "user: $URL"), a: "HOST=base", b: "HOST=prod\nURL=${HOST}" };

test.each([
  ["2.38.2", "base"],
  ["2.39.0", "prod"],
])("in %s, a reference in the second env file gives %s", async (version, value) => {
  expect((await composenv(`--compose-version ${version} -E a -E b config`, { files: layers })).stdout).toContain(
    `user: ${value}`,
  );
});

test("a value that depends on the release is said with none chosen", async () => {
  expect((await check(layers, "-E a -E b")).brief).toContain("warning compose-version HOST");
});

test("the settings choose it as it is written, and an env set wins", async () => {
  const files = {
    ...app("build: {context: ., sbom: true}"),
    ".composenv.yaml": "version: 1\ncompose_version: 2.40\nenv_sets: {ci: {compose_version: 2.38.2}}",
  };
  expect([
    (await composenv("config", { files })).status,
    (await composenv("--env-set ci config", { files })).status,
  ]).toEqual([0, 1]);
});

test("a release that is not copied in full says so", async () => {
  expect((await composenv("--compose-version 2.26.1 config", { files: app() })).stderr).toContain("does not copy");
});

test.each([
  "2.38.2-desktop.1",
  "v2.38.2-rc.1",
  "2.38.2+ds1-0ubuntu2~24.04.1",
  "Docker Compose version v2.38.2-desktop.1",
])("%s is the release 2.38.2", async (version) => {
  const settings = { ".composenv.yaml": `version: 1\ncompose_version: ${version}` };
  const files = { ...app("build: {context: ., no_cache_filter: [a]}"), ...settings };
  expect((await composenv("config -q", { files })).stderr).toMatch(
    /needs Compose 5.0.0 or later, and this is 2.38.2$/m,
  );
});

test("the old name of an attribute needs no release that knows the new one", async () => {
  const files = app("develop: {watch: [{action: rebuild, path: a, x-initialSync: true}]}");
  expect((await composenv("--compose-version 2.38.2 config -q", { files })).status).toBe(0);
});
