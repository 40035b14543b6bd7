import { describe, expect, it } from "vitest";
import { composenv } from "../../harness";
import { app } from "./comparing";

const printed = async (attributes, a, b, flags = "") =>
  (await composenv(`diff a b${flags}`, { files: { "compose.yaml": app(attributes), a, b } })).stdout;

describe("text", () => {
  it("gives the answer, the variables, the changes with their causes, and the notes", async () => {
    expect(await printed('ports: ["${PORT:-8080}:80"], user: $U', "U=dev", "U=prod\nPORT=80")).toBe(
      [
        "a → b: 2 variables differ; 2 changes in app",
        "",
        "variables",
        "  PORT  (not set) → 80",
        "  U     dev → prod",
        "",
        "services.app",
        "  ports[0].published  8080 → 80   by PORT",
        "  user                dev → prod  by U",
        "",
        "note: PORT is missing from a, and takes its default.",
        "",
      ].join("\n"),
    );
  });

  it("says so when nothing differs", async () => {
    expect(await printed("user: $U", "U=1", "U='1'")).toBe("a → b: no differences\n");
  });

  it("keeps the difference between two long values in sight, within the width", async () => {
    const value = (middle) => `U=${"x".repeat(200)}${middle}${"y".repeat(200)}`;
    const text = await printed("user: $U", value("LEFT"), value("RIGHT"));
    expect(text).toMatch(/- …x+LEFTy+…\n +\+ …x+RIGHTy+…/);
    expect(text.split("\n").filter((line) => line.length > 80)).toEqual([]);
  });

  it("puts many variables that change nothing after the changes", async () => {
    const many = (value) => [..."ABCDEFGHIJKLMU"].map((name) => `${name}=${value}`).join("\n");
    const text = await printed("user: $U", many(1), many(2));
    expect(text.match(/^(?:variables|services).*/gm)).toEqual([
      "variables",
      "services.app",
      "variables that change nothing",
    ]);
  });

  it("lets no control character through", async () => {
    expect(await printed("user: $U", "U=1", 'U="a\x1b[2J\\nb"')).toContain('1 → "a\\u001b[2J\\nb"');
  });

  it("says once, and briefly, what Compose refuses on both sides alike", async () => {
    const text = await printed('user: "${U:?}", hostname: "${H:?}", domainname: $D', "D=1", "D=2");
    expect(text).toMatch(/refuse a and b:\n.*\n.*help.*\n… and 1 more error/);
  });

  it("names the side that Compose would refuse", async () => {
    expect(await printed('user: "${U:?}"', "U=1", "")).toMatch(/Compose would refuse b:\ncompose.yaml:2:\d+: error:/);
  });
});

describe("markdown", () => {
  it.each([
    ["@team #1 *a* [b](c)", "`@team #1 *a* [b](c)`"],
    ["a|b", "<code>a&#124;b</code>"],
    ["`@a`", "<code>&#96;&#64;a&#96;</code>"],
    ["<img>&lt;", "<code>&#60;img&#62;&#38;lt&#59;</code>"],
    ["a\n# b", '`"a\\n# b"`'],
  ])("keeps %j as text", async (value, cell) => {
    const text = await printed("user: $U", "U=1", `U='${value}'`, " --format markdown");
    expect(text).toContain(`\n| \`U\` | \`1\` | ${cell} |\n`);
    expect(text).toContain(`\n| \`user\` | \`1\` | ${cell} | \`U\` |\n`);
  });
});

describe.each(["text", "markdown"])("in %s, a change that reaches many services", (format) => {
  const printedFor = async (compose, a, b) =>
    (await composenv(`diff a b --format ${format}`, { files: { "compose.yaml": compose, a, b } })).stdout;

  it("is said once, with all of them", async () => {
    const workers = Array.from({ length: 12 }, (_, index) => `  w${index}: *base\n`).join("");
    const text = await printedFor(`x-base: &base {image: "app:$TAG"}\nservices:\n${workers}`, "TAG=1", "TAG=2");
    expect(text.match(/app:2/g)).toHaveLength(1);
    expect(text).toMatch(/services w0, w1, w10, .* and\s+w9/s);
  });

  it("is said once wherever it stands in their lists", async () => {
    const compose = 'services: {a: {image: a, dns: [$D]}, b: {image: b, dns: ["::1", $D]}}';
    expect(await printedFor(compose, "D=one", "D=two")).toMatch(/services a and b.*dns\[\]/s);
  });

  it("is said for each where the values differ", async () => {
    const text = await printedFor('services: {a: {image: "a:$TAG"}, b: {image: "b:$TAG"}}', "TAG=1", "TAG=2");
    expect(text).toMatch(/services\.a.*a:2.*services\.b.*b:2/s);
  });

  it("is said once if it turns them on", async () => {
    const compose = "services: {a: {image: one, profiles: [x]}, b: {image: two, profiles: [x]}}";
    const text = await printedFor(compose, "", "COMPOSE_PROFILES=x");
    expect([text.includes("services a and b"), text.includes("image")]).toEqual([true, false]);
  });
});
