import { describe, expect, test } from "vitest";
import { web } from "../commands/check/run";
import { editor } from "./client";

const COMPOSE = web("image: app:${TAG}");
const PROJECT = { "compose.yaml": COMPOSE, ".env": "TAG=1\n" };
const settings = (...lines) => ({ ".composenv.yaml": ["version: 1", ...lines, ""].join("\n") });

/** The new texts, after TAG is renamed in the first of the files. */
async function renamed(files, { newName = "VERSION", links = {} } = {}) {
  const client = await editor(files, {}, { links });
  return client.applied(await client.ask("rename", Object.keys(files)[0], "${TA", { newName }));
}

/** Asserts that TAG is replaced everywhere in the files, apart from those that `stay`. */
async function expectRenamed(files, stay: string[] = [], options = {}) {
  const changed = Object.entries<string>(files).filter(([name, text]) => text.includes("TAG") && !stay.includes(name));
  const expected = changed.map(([name, text]) => [name, text.replaceAll("TAG", "VERSION")]);
  expect(await renamed(files, options)).toEqual(Object.fromEntries(expected));
}

test("changes the name alone, in Compose files, env files and examples", async () => {
  const files = {
    "compose.yaml": `${COMPOSE}secrets: {s: {environment: TAG}}\n`,
    ".env": "TAG=0\nTAG=1\n",
    ".env.example": "TAG=\n# TAG=2\n",
    ".env.prod": "TAG=9\nB=${TAG}\n",
  };
  await expectRenamed(files);
  const overlaid = await renamed({ ...PROJECT, "compose.prod.yaml": web("environment: {TAG: $TAG}") });
  expect(overlaid["compose.prod.yaml"]).toBe(web("environment: {TAG: $VERSION}"));
});

describe("follows every run that reads a file that it edits", () => {
  const apart = { "other/compose.yaml": COMPOSE, "other/.env": "TAG=3\n" };

  test("through a shared env file, and on from there", () =>
    expectRenamed(
      {
        "api/compose.yaml": COMPOSE,
        "worker/compose.yaml": COMPOSE,
        "shared.env": "TAG=1\n",
        "live/worker.conf": "TAG=2\n",
        ...apart,
        ...settings(
          "env_sets:",
          "  api: {directory: api, env_files: [shared.env]}",
          "  worker: {directory: worker, env_files: [shared.env]}",
          "  live: {directory: worker, env_files: [live/worker.conf]}",
        ),
      },
      Object.keys(apart),
    ));

  test("through a shared extends file", () => {
    const extending = web("extends: {file: ../common/base.yaml, service: web}", "hostname: h${TAG}");
    const files = { "api/compose.yaml": extending, "worker/compose.yaml": extending, "common/base.yaml": COMPOSE };
    return expectRenamed({ ...files, "api/.env": "TAG=1\n", "worker/.env": "TAG=2\n", ...apart }, Object.keys(apart));
  });

  test("through a linked .env, which is edited once", () =>
    expectRenamed({ "api/compose.yaml": COMPOSE, "worker/compose.yaml": COMPOSE, "vars/all": "TAG=1\n" }, [], {
      links: { "api/.env": "../vars/all", "worker/.env": "../vars/all" },
    }));

  test("through a profile that is off, and the file that a script copies to .env", () =>
    expectRenamed({
      "compose.yaml": web("image: app:${TAG}", "profiles: [off]"),
      "conf/defaults": "TAG=1\n",
      "up.sh": "cp conf/defaults .env\ndocker compose up\n",
    }));

  test.each([
    ["up.sh", "set -a\n. ./.env\ndocker compose -f worker/compose.yaml up\n"],
    ["Makefile", "include .env\nexport\nup:\n\tdocker compose -f worker/compose.yaml up\n"],
  ])("through an env file that %s exports", (name, text) =>
    expectRenamed({ ...PROJECT, "worker/compose.yaml": COMPOSE, [name]: text }),
  );

  test("through the Compose files of one folder", () =>
    expectRenamed({ "compose.yaml": COMPOSE, "compose.other.yaml": `${COMPOSE}  db:\n    image: db\n` }));

  test("but not into the env_file of a container", () =>
    expectRenamed({ ...PROJECT, "compose.prod.yaml": web("env_file: app.env"), "app.env": "TAG=own\n" }, ["app.env"]));
});

describe("edits what check is told", () => {
  test("in the settings, the baseline and the comments", () =>
    expectRenamed({
      "compose.yaml": web("image: app:${TAG} # composenv-ignore TAG"),
      ...settings("assume: [A, TAG]", "secrets:", "  - TAG", "env_sets:", "  dev: {assume: ['B,TAG']}"),
      ".composenv-baseline.json":
        '{"version": 1, "findings": [{"project": ".", "file": "compose.yaml", "rule": "unset-variable", "variable": "TAG"}]}',
    }));

  test.each([
    ["a pattern", "assume:\n  - TA*", {}, "assume:\n  - VERSION\n  - TA*"],
    ["a name that another project needs", "assume: [TAG]", { "other/compose.yaml": COMPOSE }, "assume: [VERSION, TAG]"],
  ])("and keeps %s", async (_, before, more, after) => {
    const texts = await renamed({ "api/compose.yaml": COMPOSE, ...settings(before), ...more });
    expect(texts).toEqual({ "api/compose.yaml": COMPOSE.replace("TAG", "VERSION"), ...settings(after) });
  });
});

describe("in scripts", () => {
  test.each([
    ["Makefile", "up:\n\tTAG=1.2 docker compose up -d\ndown:\n\tA=1 TAG=0 \\\n\t  docker compose down\n"],
    ["up.sh", "#!/bin/sh\r\n\r\nTAG=$(git describe) docker compose up\r\n"],
    ["package.json", '{"scripts": {\n"up": "TAG=1 docker compose up"}}'],
    [".github/workflows/ci.yml", "jobs:\n  a:\n    steps:\n      - run: TAG=1 docker compose up\n"],
    ["README.md", "```sh\nexport TAG=1\necho $TAG\ndocker compose up\n```\n"],
  ])("edits what %s gives to Compose alone", (name, text) => expectRenamed({ ...PROJECT, [name]: text }));

  test.each([
    ["up.sh", "export TAG=1\n./migrate\ndocker compose up\n", 1],
    ["up.sh", ". ./.env\necho $TAG\n", 2],
    ["bin/push.sh", 'source "$ROOT/.env"\necho $TAG\n', 2],
    ["up.sh", "echo TAG=1 >> .env\n", 1],
    ["up.sh", "TAG=1 ./other.sh\n", 1],
    ["up.sh", "docker run --env-file .env app\n", 1],
    ["Makefile", "include .env\npush:\n\tdocker push app:$(TAG)\n", 3],
    ["Makefile", "TAG ?= 1\nup:\n\tTAG=$(TAG) docker compose up\n", 1],
    [".github/workflows/ci.yml", "env:\n  TAG: 1\njobs:\n  a:\n    steps:\n      - run: make up\n", 2],
    [".envrc", "export TAG=1\n", 1],
  ])("refuses, and names the line of %s (%#)", (name, text, line) =>
    expect(renamed({ ...PROJECT, [name]: text })).rejects.toThrow(`TAG cannot be renamed: ${name}:${line} `),
  );

  test.each([
    ["Makefile", "up:\n\tcd other && TAG=1 docker compose up\n"],
    ["up.sh", "export TAG=1\ndocker compose -f other/compose.yaml up\n"],
    ["release.sh", "TAG=$(git describe)\ngit push origin $TAG\n"],
    ["README.md", "Run `TAG=1 npm start`.\n"],
  ])("leaves another variable of that name in %s", (name, text) => {
    const others = { "other/compose.yaml": COMPOSE, [name]: text };
    return expectRenamed({ "api/compose.yaml": COMPOSE, "api/.env": "TAG=1\n", ...others }, Object.keys(others));
  });

  test("goes by unsaved text", async () => {
    const client = await editor({ ...PROJECT, Makefile: "" });
    await client.type("Makefile", "up:\n\tTAG=1 docker compose up\n");
    const edit = await client.ask("rename", "compose.yaml", "${TA", { newName: "V" });
    expect(client.applied(edit).Makefile).toBe("up:\n\tV=1 docker compose up\n");
  });
});

test.each([
  ["ZONE", { ".env.example": "ZONE=\n" }, /ZONE is taken at .env.example:1/],
  ["ZONE", { "up.sh": "ZONE=1 docker compose up\n" }, /ZONE is taken at up.sh:1/],
  ["1A", {}, /letters/],
  ["NEW", { "compose.yaml": web("image: a:${TAG}", "environment: [TAG]") }, /passes it on/],
  ["NEW", { "compose.yaml": web("image: a:${TAG}", "env_file: .env") }, /a container would get another name/],
  ["NEW", { "b/compose.yaml": web("image: a", "env_file: ../.env") }, /a container would get another name/],
  ["NEW", { ".env": "", "versions/all.env": "TAG=1\n" }, /seems to come from versions.all.env:1/],
  ["NEW", { "compose.override.yaml": "services: [" }, /does not parse/],
])("to %s is refused (%#)", (newName, files, reason) =>
  expect(renamed({ ...PROJECT, ...files }, { newName })).rejects.toThrow(reason),
);

test("is refused where the example is that of an absent env_file", () =>
  expect(
    renamed({ "compose.yaml": web("image: a:${TAG}", "env_file: .env"), ".env.example": "TAG=\n" }),
  ).rejects.toThrow(".env is an env_file too"));

describe("proves itself", () => {
  test("against a use that it cannot edit", () =>
    expect(renamed({ ...PROJECT, "compose.yaml": web("image: a:${TAG}", 'user: "${T\\x41G}"') })).rejects.toThrow(
      /would no longer resolve as it does at compose.yaml:4/,
    ));

  test("against a value from the shell", async () => {
    const client = await editor(PROJECT, { shell: true }, { env: { TAG: "2" } });
    await expect(client.ask("rename", "compose.yaml", "${TA", { newName: "V" })).rejects.toThrow(/no longer resolve/);
  });
});
