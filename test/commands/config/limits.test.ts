import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatLimit, LIMITS } from "../../../src/source/diagnostics/limits";
import { shell } from "../../built";
import { composenv, onDisk, resolve } from "../../harness";
import { app, at } from "../../model/places";

const times = (count, make, separator = "") => Array.from({ length: count }, (_, index) => make(index)).join(separator);
const compose = (text) => ({ "compose.yaml": text });
const dotEnv = (text) => ({ "compose.yaml": app(), ".env": text });

const anchors = (levels, width) =>
  `x-0: &a0 [1]\n${times(levels, (level) => `x-${level + 1}: &a${level + 1} [${times(width, () => `*a${level}`, ",")}]\n`)}`;

const includes = (levels, width) => ({
  ...Object.fromEntries(
    Array.from({ length: levels }, (_, level) => [
      `${level}.yaml`,
      `include: [${times(width, () => `${level + 1}.yaml`, ",")}]`,
    ]),
  ),
  [`${levels}.yaml`]: app(),
  "compose.yaml": "include: [0.yaml]",
});

function expectRefusal({ status, stdout, stderr }, file, limit) {
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toContain(file);
  expect(stderr).toContain(`over the limit of ${formatLimit(LIMITS[limit])}\n`);
  expect(stderr.length).toBeLessThan(400);
}

describe("a few lines name the file and the limit for", () => {
  test.each([
    ["a huge file", "fileBytes", ".env", () => dotEnv(new Uint8Array(LIMITS.fileBytes + 1))],
    ["endless lines", "fileLines", ".env", () => dotEnv("\n".repeat(LIMITS.fileLines + 1))],
    ["a dense YAML file", "yamlTokens", "compose.yaml", () => compose(`a: [${"1,".repeat(LIMITS.yamlTokens / 2)}]`)],
    ["deep brackets", "yamlDepth", "compose.yaml", () => compose("[".repeat(100_000))],
    ["deep indentation", "yamlDepth", "compose.yaml", () => compose(times(300, (depth) => `${" ".repeat(depth)}a:\n`))],
    ["depth through aliases", "yamlDepth", "compose.yaml", () => compose(anchors(300, 1))],
    [
      "countless documents",
      "yamlDocuments",
      "compose.yaml",
      () => compose("---\na: 1\n".repeat(LIMITS.yamlDocuments + 1)),
    ],
    ["an alias bomb", "aliasValues", "compose.yaml", () => compose(anchors(20, 9))],
    ["a bomb spread over documents", "aliasValues", "compose.yaml", () => compose(`---\n${anchors(5, 10)}`.repeat(20))],
    [
      "a large value that aliases repeat",
      "totalLength",
      "compose.yaml",
      () => compose(`x-a: &a ${"a".repeat(100_000)}\nx-b: [${times(1000, () => "*a", ",")}]`),
    ],
    ["deep defaults", "templateDepth", ".env", () => dotEnv(`A=${"${B:-".repeat(10_000)}${"}".repeat(10_000)}`)],
    ["countless references", "dollars", ".env", () => dotEnv(`A=${"$B".repeat(LIMITS.dollars + 1)}`)],
    ["countless definitions", "definitions", ".env", () => dotEnv("A=1\n".repeat(LIMITS.definitions + 1))],
    ["a value that doubles", "valueLength", ".env", () => dotEnv(`A=a\n${"A=$A$A\n".repeat(100)}`)],
    ["deep includes", "chainDepth", "99.yaml", () => includes(150, 1)],
    ["a diamond of includes", "includes", ".yaml", () => includes(30, 2)],
    [
      "a chain of extends",
      "chainDepth",
      "compose.yaml",
      () => compose(`services:\n${times(200, (index) => `  s${index}: {extends: s${index + 1}}\n`)}  s200: {image: a}`),
    ],
    [
      "many huge ranges of ports",
      "ports",
      "compose.yaml",
      () => compose(app(`ports: [${times(100, (index) => `"10.0.0.${index}::1-65535"`, ",")}]`)),
    ],
  ])("%s", async (_, limit, file, files) => {
    expectRefusal(await composenv("config", { files: files() }), file, limit);
  });

  test.each(["-f", "--env-file"])("an endless file given to %s", async (flag) => {
    const cwd = onDisk(compose(app()));
    expectRefusal(await composenv(`${flag} /dev/zero config`, { cwd }), " /dev/zero", "fileBytes");
  });

  test("endless standard input", async () => {
    const read = (buffer) => buffer.fill(0).length;
    expectRefusal(await composenv("-f - config", { files: {}, read }), "<stdin>", "fileBytes");
  });
});

describe("below the limits", () => {
  test("20,000 variables resolve, each made from the one before", () => {
    const chain = `V0=a\n${times(20_000, (index) => `V${index + 1}=$V${index}\n`)}`;
    expect(at(resolve({ ".env": chain, ...compose(app("user: $V20000")) }), "services.app.user").value).toBe("a");
  });

  test("a command of 50,000 references gives each word its own", () => {
    const words = at(
      resolve(compose(app(`command: ${"$A ".repeat(50_000)}`)), { env: { A: "a" } }),
      "services.app.command",
    );
    const starts = words.value.map(({ insertions }) =>
      insertions.map(({ reference }) => reference.start - words.start),
    );
    expect(starts.join(" ")).toBe(times(50_000, (index) => index * 3, " "));
  });

  // In a process of its own: V8 stops optimizing patterns once it has compiled many, as it has for the other tests.
  test.each(['"', ""])("a password inside a value of nearly the greatest length is masked: %s", (quote) => {
    const files = { ".env": `A='password=${quote}${"s3cret".repeat(2_500_000)}${quote}'`, ...compose(app("user: $A")) };
    const { status, stdout } = shell("composenv config --mask", files);
    expect([status, stdout.includes("password="), stdout.includes("s3cret")]).toEqual([0, true, false]);
  });

  test("an alias can be used 1,000 times", () => {
    const text = `x-a: &a {image: $A}\nservices:\n${times(1000, (index) => `  s${index}: {<<: *a}\n`)}`;
    expect(at(resolve(compose(text), { env: { A: "a" } }), "services.s999.image").value).toBe("a");
  });

  test("each file is read once, as a pipe requires", () => {
    const unread = new Map([
      ["/pipe/1", "COMPOSE_PROFILES=a\nA=piped\n"],
      ["/pipe/2", app("user: $A", "env_file: /pipe/1")],
    ]);
    const read = (path) => {
      const text = unread.get(path) ?? "";
      unread.delete(path);
      return Buffer.from(text);
    };
    const fileSystem = { read, kind: () => "file", list: () => [] };
    const resolution = resolve({}, { fileSystem, envFiles: ["/pipe/1"], files: ["/pipe/2"] });
    expect(["user", "environment.A"].map((path) => at(resolution, `services.app.${path}`).value)).toEqual([
      "piped",
      "piped",
    ]);
  });
});

test("the manual states every limit", () => {
  const stated = readFileSync("docs/limits.md", "utf8").match(/(?<=\| )[\d,]+(?: MiB)?(?= \|$)/gm);
  expect(stated).toEqual(expect.arrayContaining(Object.values(LIMITS).map(formatLimit)));
});
