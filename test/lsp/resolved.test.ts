import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { web } from "../commands/check/run";
import { editor } from "./client";

const ASSUMING = { ".composenv.yaml": "version: 1\nassume: ['A*', DB_PASSWORD]\nuse_examples: true\n" };
const resolved = async (files, options = {}) =>
  (await editor({ ...ASSUMING, ...files }, options)).ask("composenv/resolved", "compose.yaml");

describe("the resolved file has a reference in the place of a stand-in", () => {
  test.each([
    ['volumes: ["${HOME}/.ssh:/root/.ssh"]', { volumes: ["${HOME}/.ssh:/root/.ssh"] }],
    ["volumes: [{type: bind, source: $A/x, target: /x}]", { volumes: [{ source: "$A/x", target: "/x" }] }],
    ['ports: ["${A}:${KNOWN}", "${KNOWN}:80"]', { ports: ["${A}:1", { published: "1" }] }],
    ["build: $A", { build: { context: "$A" } }],
    ["privileged: $A", { privileged: "$A" }],
    ["command: run $A $$B", { command: "run $A $$B" }],
    ["user: ${A:+x}${UNSET:-$A}${KNOWN:-$A}", { user: "${A:+x}${UNSET:-$A}1" }],
    ["user: ${UNSET:?}", { user: "${UNSET:?}" }],
    ["user: ${DATA}", { user: "${DATA}" }],
    ["environment: [A, B=x$A, $A2=1]", { environment: { A: "${A}", B: "x$A", $A2: "1" } }],
    ["environment: {DB_PASSWORD: $DB_PASSWORD}", { environment: { DB_PASSWORD: "$DB_PASSWORD" } }],
    ['environment: {URL: "pg://u:zqxjkvw@$A/d"}', { environment: { URL: "pg://u:********@$A/d" } }],
    ["labels: [$A]", { labels: { $A: "" } }],
    ["networks: [$A]", { networks: { $A: null } }],
    ["depends_on: [$A]", { depends_on: { $A: { condition: "service_started" } } }],
    ["env_file: app.env", { environment: { B: "(set elsewhere)" } }],
  ])("%s", async (line, service) => {
    const files = { ".env": "KNOWN=1\nDATA=$HOME/data\n", "app.env.example": "B=sample\n" };
    const text = await resolved({ "compose.yaml": web("image: a", line), ...files });
    expect(parse(text).services.web).toMatchObject(service);
    expect(text).not.toMatch(/assumed|sample/);
  });

  test.each([
    "command: mysql -pzqxjkvw $A",
    'command: [mysql, --password, "zqxjkvw$A"]',
    "environment: [DB_PASSWORD=zqxjkvw$A]",
    "environment: {DB_PASSWORD: '${A:-zqxjkvw}'}",
    "environment: {DB_PASSWORD: $PHRASE, URL: $A/$PHRASE}",
    "env_file: app.env",
  ])("and masks the secret in %s", async (line) => {
    const files = {
      "compose.yaml": web("image: a", line),
      ".env": "PHRASE=zqxjkvw\n",
      "app.env": "TOKEN=zqxjkvw${A}\n",
    };
    expect(await resolved(files)).not.toContain("zqxjkvw");
    expect(await resolved(files, { showSecrets: true })).toContain("zqxjkvw");
  });

  test("and in the names that are made from it", async () => {
    const text = await resolved({ "compose.yaml": `name: $A\n${web("image: a", "user: $COMPOSE_PROJECT_NAME")}` });
    expect(parse(text)).toMatchObject({ name: "$A", networks: { default: { name: "$A_default" } } });
    expect(text).not.toContain("assumed");
  });

  test("also where an example has a value, and says so", async () => {
    const example = "TAG=sample\nCOMPOSE_PROJECT_NAME=sample\n";
    const text = await resolved({ "compose.yaml": web("image: a:${TAG}"), ".env.example": example });
    expect(text).toContain(
      "# Not here, and known only by an example: .env\n# Set elsewhere, and left as written: TAG\n",
    );
    expect(text).toContain("image: a:${TAG}");
    expect(text).toContain("name: ${COMPOSE_PROJECT_NAME}_default");
    expect(text).not.toContain("sample");
  });
});

test("no hint, hover or completion shows a stand-in", async () => {
  const client = await editor({
    ...ASSUMING,
    "compose.yaml": web("build: {args: {V: $DATA}}", "user: ${UNSET:-$HOME}", "env_file: app.env"),
    ".env": "DATA=${HOME}/data\n",
    Dockerfile: "FROM a\nARG V\nWORKDIR ${V%a}\n",
    "app.env.example": "B=\nC=$B\n",
  });
  const labels = async (name) => (await client.ask("inlayHint", name)).map(({ label }) => label);
  expect(await labels("compose.yaml")).toEqual(["= ${HOME}/data", "= (set elsewhere)"]);
  expect(await labels("Dockerfile")).toEqual(["= (set elsewhere)", "= (set elsewhere)"]);
  expect(await labels("app.env.example")).toEqual(["= (set elsewhere)"]);
  await client.type("compose.yaml");
  for (const marker of ["$DA", "${UN"])
    for (const method of ["hover", "completion"]) expect(await client.ask(method, "compose.yaml", marker)).toBeTruthy();
  expect(client.traffic.join("")).not.toContain("assumed");
});
