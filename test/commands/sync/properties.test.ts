// What sync promises, held over generated projects, examples and layers. The judge is the printed model alone.
import fc from "fast-check";
import { expect, test } from "vitest";
import { toData } from "../../../src/source/provenance/values";
import { resolve } from "../../harness";
import { sync } from "./syncing";

const NAMES = ["ALPHA", "BRAVO", "CHARLIE", "DB_PASSWORD", "ECHO", "COMPOSE_PROJECT_NAME"];
const name = fc.constantFrom(...NAMES.slice(0, -1));
const use = fc.tuple(name, fc.constantFrom("", ":-usual")).map(([key, rest]) => `\${${key}${rest}}`);

const composeFile = fc.tuple(use, use, use, use, use, use, fc.boolean()).map(
  ([bind, volume, network, user, a, b, hasEnvFile]) => `
services:
  db:
    image: db
    user: u${user}
    volumes: ["/srv/x${bind}:/bind", "data:/data"]
    environment: {A: "a${a}", URL: "x://app:p${b}@db"}
    env_file: [${hasEnvFile ? ".env, .env.prod" : ""}]
volumes: {data: {name: "v${volume}"}}
networks: {default: {name: "n${network}"}}`,
);

/** Its values tell whose they are, and a secret says so. */
const envFile = (owner, mayRefer) =>
  fc
    .tuple(
      fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), fc.nat(5), name), { selector: ([key]) => key }),
      fc.constantFrom("\n", "\r\n"),
      fc.boolean(),
    )
    .map(([lines, lineBreak, isEnded]) => {
      const texts = lines.map(([key, form, other]) => {
        const plain = key === "DB_PASSWORD" ? `${owner}secret` : `${owner}${key.toLowerCase()}`;
        // A name refers only to those before it in the alphabet, so no two refer to each other.
        const refers = mayRefer && other < key && other !== "DB_PASSWORD" && key !== "COMPOSE_PROJECT_NAME";
        const forms = [plain, `"${plain}" # note`, "usual", "", refers ? `r\${${other}}` : plain, `'${plain}'`];
        return `${form === 5 ? `# About it${lineBreak}export ` : ""}${key}=${forms[form]}`;
      });
      return texts.join(lineBreak) + (isEnded ? lineBreak : "");
    });

const projects = fc.record({
  "compose.yaml": composeFile,
  ".env.example": envFile("sample", true),
  ".env": envFile("base", false),
  ".env.prod": envFile("live", false),
  ".composenv.yaml": fc.constant("version: 1\nenv_sets: {dev: {}, prod: {env_files: [.env, .env.prod]}}"),
});
const targets = fc.constantFrom(".env", ".env.prod");
const RUNS = [{}, { envFiles: [".env", ".env.prod"] }];
const SEEDED = { seed: 1, numRuns: 100 };

function deployed(files, run) {
  const { model, variables, problems } = resolve(files, run);
  const { name, volumes, networks, services } = toData(model) as never;
  const { db } = services as { db: { volumes: unknown; user: string; environment: Record<string, string> } };
  const values = {
    user: db.user,
    ...Object.fromEntries(Object.entries(db.environment).map(([k, v]) => [`environment.${k}`, v])),
  };
  const errors = problems.filter(({ severity }) => severity === "error");
  return { places: [name, volumes, networks, db.volumes], values, variables, errors };
}

test("an update moves nothing, hides nothing, loses nothing, and lists what it changes", () => {
  const seen = { held: 0, changes: 0, generated: 0 };
  const property = fc.property(projects, targets, fc.boolean(), (files, path, generates) => {
    const generate = generates && files[".env.example"].includes("DB_PASSWORD=") ? ["DB_*"] : [];
    const update = sync(files, { path, generate, showSecrets: generates });
    const edited = { ...files, [path]: update.text };
    for (const run of RUNS) {
      const [before, after] = [deployed(files, run), deployed(edited, run)];
      expect([after.places, after.errors]).toEqual([before.places, []]);
      for (const key of NAMES) {
        const [old, now] = [before, after].map(({ variables }) => variables.get(key));
        const isFillable =
          (update.generated.includes(key) && old?.value === "") ||
          (update.generated.includes(key) && old?.value === "usual");
        if (old?.origin === "file" && !isFillable) expect(now.value, key).toBe(old.value);
        if (now?.span && update.added.includes(key) && now.span.file.path.endsWith(path))
          expect(
            now.insertions.filter(
              ({ reference }) => !reference.definition && files[".env.example"].includes(`${reference.name}=`),
            ),
          ).toEqual([]);
      }
      const listed = update.changes.map((change) => String(change.path).replace("services.db.", ""));
      for (const [place, value] of Object.entries(before.values))
        if (after.values[place] !== value) expect(listed).toContain(place);
    }
    expect(update.text).not.toContain("samplesecret");
    if (!generates) expect(update.said).not.toMatch(/(?:sample|base|live)secret/);
    for (const random of update.text.match(/[A-Za-z\d]{32}/g) ?? []) expect(update.said).not.toContain(random);
    if (update.generated.length === 0) expect(update.text.startsWith(files[path])).toBe(true);
    expect(sync(edited, { path, generate }).isCurrent).toBe(true);
    for (const kind of Object.keys(seen)) seen[kind] += Math.sign(update[kind].length);
  });
  fc.assert(property, SEEDED);
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
}, 30_000);

test("after a rename and an update, the same is deployed as before", () => {
  const property = fc.property(projects, name, (older, old) => {
    // A container that reads the file itself would get the new key as well.
    const before = { ...older, "compose.yaml": older["compose.yaml"].replace(".env, .env.prod", ""), ".env.prod": "" };
    before[".env.example"] = `${old}=sample`;
    fc.pre(before[".env"].includes(`${old}=`) && before["compose.yaml"].includes(old));
    const renamed = (file) => before[file].replaceAll(old, "ZULU");
    const files = { ...before, "compose.yaml": renamed("compose.yaml"), ".env.example": renamed(".env.example") };
    const { text } = sync(files, { older: before });
    const [was, is] = [before, { ...files, ".env": text }].map((one) => deployed(one, {}));
    expect([is.places, is.values]).toEqual([was.places, was.values]);
  });
  fc.assert(property, { ...SEEDED, numRuns: 50 });
});

test("a new file makes no sample secret live unlisted, and an example gets no live one", () => {
  const property = fc.property(projects, ({ ".env": live, ".env.example": example, ...files }) => {
    const started = sync({ ...files, ".env.example": example });
    const isLive = /^(?:export )?DB_PASSWORD=.?samplesecret/m.test(started.text);
    expect(started.unfilled.some(({ name, state }) => name === "DB_PASSWORD" && state === "sample") || !isLive).toBe(
      true,
    );
    expect(sync({ ...files, ".env": live }, { path: ".env.example", from: ".env" }).text).not.toContain("basesecret");
  });
  fc.assert(property, { ...SEEDED, numRuns: 50 });
});
