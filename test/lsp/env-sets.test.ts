import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { web } from "../commands/check/run";
import { editor } from "./client";

const project = (folder) => ({
  [`${folder}/compose.yaml`]: web("image: a:${TAG}", "user: ${DEV}${PROD}${SAME}"),
  [`${folder}/.env`]: "TAG=1\nDEV=1\nSAME=s\n",
  [`${folder}/.env.prod`]: "TAG=9\nPROD=1\nSAME=s\n",
  [`${folder}/.composenv.yaml`]: "version: 1\nenv_sets:\n  dev: {}\n  prod: {env_files: [.env.prod]}\n",
});
const FILES = { ...project("api"), ...project("shop") };
const [API, SHOP] = ["api/compose.yaml", "shop/compose.yaml"];

/** Asserts that the status, the hints and the errors of a file are all those of the given env sets. */
async function expectShown(client, name, sets) {
  const { shown, tag, errors } = {
    all: { shown: null, tag: "= 1 (dev) | 9 (prod)", errors: ["prod", "dev"] },
    dev: { shown: "dev", tag: "= 1", errors: ["dev"] },
    prod: { shown: "prod", tag: "= 9", errors: ["prod"] },
  }[sets];
  expect((await client.ask("composenv/envSets", name)).shown).toBe(shown);
  const labels = (await client.ask("inlayHint", name)).map(({ label }) => label);
  expect([labels[0], labels.at(-1)]).toEqual([tag, "= s"]);
  await client.diagnosed(name, (all) =>
    expect(all.map(({ message }) => /\(env set (.*)\)/.exec(message)?.[1])).toEqual(errors),
  );
}

test("all env sets are shown until one is chosen, which holds for its own project", async () => {
  const client = await editor(FILES);
  for (const name of [API, SHOP]) await client.type(name);
  await expectShown(client, API, "all");
  await client.choose("prod", API);
  await expectShown(client, API, "prod");
  await expectShown(client, SHOP, "all");
  expect(await client.ask("composenv/runs", API)).toEqual([
    { project: "api", envSet: "prod", label: "prod", isShown: true },
    { project: "api", envSet: "dev", label: "dev", isShown: false },
  ]);
  await client.choose(null, API);
  await expectShown(client, API, "all");
});

test("an open file of another env set does not bring that set's errors back", async () => {
  const client = await editor(FILES);
  await client.choose("prod", API);
  for (const name of ["api/.env", API]) await client.type(name);
  await expectShown(client, API, "prod");
  expect(await client.ask("composenv/envSets", "api/.env")).toEqual({ names: ["dev"], shown: "dev" });
});

test("the setting holds where nothing is chosen, and a client can give the choices back", async () => {
  const first = await editor(FILES, { envSet: "prod" });
  for (const name of [API, SHOP]) await first.type(name);
  const chosenEnvSets = await first.choose(null, API);
  await expectShown(first, API, "all");
  await expectShown(first, SHOP, "prod");

  const second = await editor({}, { envSet: "dev", chosenEnvSets });
  const shown = async (name) =>
    (await second.ask("composenv/envSets", relative(second.root, join(first.root, name)))).shown;
  expect([await shown(API), await shown(SHOP)]).toEqual([null, "dev"]);
});
