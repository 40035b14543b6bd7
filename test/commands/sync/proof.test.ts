import { describe, expect, test } from "vitest";
import { db, sync } from "./syncing";

const adding = (compose, example, more = {}, options = {}) =>
  sync({ "compose.yaml": compose, ".env.example": example, ".env": "OWN=1\n", ...more }, options);
const changesOf = ({ changes }) => changes.map(({ path, before, after }) => `${path}: ${before} → ${after}`);
const VOLUME = db("volumes: [data:/d]", "volumes: {data: }");
const SETS = "version: 1\nenv_sets: {prod: {files: [compose.yaml, prod.yaml]}, both: {env_files: [.env, .env.prod]}}";

describe("a key is added commented out, with the reason, if it would", () => {
  test.each([
    ["rename the project", VOLUME, "COMPOSE_PROJECT_NAME=acme", /volumes and networks, from project to acme/],
    ["rename it through name", `name: \${K:-a}\n${VOLUME}`, "K=b", /rename the project/],
    ["rename a volume", db("volumes: [vol:/d]", 'volumes: {vol: {name: "${K:-a}"}}'), "K=b", /volume vol from a to b/],
    [
      "move a volume",
      db("volumes: [vol:/d]", 'volumes: {vol: {driver_opts: {device: "${K:-/a}"}}}'),
      "K=/b",
      /volume vol$/,
    ],
    ["move a mount", db('volumes: ["${K:-./a}:/d"]'), "K=/srv", /mount \/d of db from \.\/a to \/srv/],
    ["move one that a blank left at the root", db('volumes: ["${K}/a:/d"]'), "K=/srv", /from \/a to \/srv\/a/],
    ["move a mount's target", db('volumes: ["./a:${K:-/d}"]'), "K=/e", /mount \/d of db/],
    ["move a mount of an inactive service", db('profiles: [x], volumes: ["${K:-./a}:/d"]'), "K=./b", /mount/],
    ["rename a network", db("", 'networks: {default: {name: "${K:-a}"}}'), "K=b", /network default from a to b/],
    ["leave a network", db('networks: ["${K:-a}"]', "networks: {a: , b: }"), "K=b", /off the network a/],
    ["move a secret's file", db("secrets: [s]", 'secrets: {s: {file: "${K:-./a}"}}'), "K=./b", /secret s/],
    ["make Compose refuse", db('ports: ["${K:-80}:80"]'), "K=<port>", /Compose would refuse/],
  ])("%s", (_, compose, line, reason) => {
    const { text, reasons, added } = adding(compose, `A=1\n${line}\nB=2\n`);
    expect(Object.values(reasons)).toEqual([expect.stringMatching(reason)]);
    expect([added, text]).toEqual([["A", "B"], expect.stringContaining(`${Object.values(reasons)[0]}.\n# ${line}\n`)]);
  });

  test("do so in another run only", () => {
    const more = { ".composenv.yaml": SETS, "prod.yaml": db('volumes: ["${K:-./a}:/d"]') };
    expect(adding(db(), "K=./b", more).reasons).toEqual({ K: expect.stringContaining("mount") });
  });

  test.each([
    ["a script", { "up.sh": "docker compose -f compose.yaml -f prod.yaml up" }],
    ["a guess", {}],
    ["settings that assume the key", { ".composenv.yaml": `${SETS}\nassume: [K]` }],
  ])("do so in the run of %s", (_, files) => {
    const more = { ...files, "prod.yaml": 'services:\n  db: {volumes: ["${K:-./a}:/d"]}' };
    expect(adding(db(), "K=./b", more).reasons.K).toMatch(/from \.\/a to \.\/b/);
  });

  test("do so in a shell that does not set it", () => {
    const env = { COMPOSE_PROJECT_NAME: "live" };
    expect(adding(VOLUME, "COMPOSE_PROJECT_NAME=acme", {}, { env }).added).toEqual([]);
  });

  test("drop the override that has a mount", () => {
    const more = { "compose.override.yaml": db("volumes: [/srv:/d]") };
    expect(adding(db(), "COMPOSE_FILE=compose.yaml", more).reasons.COMPOSE_FILE).toMatch(/mount \/d/);
  });

  test("refer to a key that is held back", () => {
    expect(adding(db('volumes: ["${K:-./a}:/d"]'), "K=./b\nL=${K}/c").reasons.L).toMatch(/refers to K/);
  });

  test.each([
    ["an earlier env file", db(), { envSet: "both" }],
    ["an earlier env_file", db("env_file: [.env, .env.prod]"), { path: ".env.prod" }],
  ])("hide a value of %s, also in a file that is new", (_, compose, options) => {
    for (const more of [{ ".env.prod": "" }, {}]) {
      const settings = "envSet" in options ? { ".composenv.yaml": SETS, "prod.yaml": db() } : {};
      const { reasons, added } = adding(compose, "OWN=2\nNEW=1", { ...settings, ...more }, options);
      expect([reasons, added]).toEqual([{ OWN: "it would hide the value at .env:1" }, ["NEW"]]);
    }
  });

  test("hide a value of an included project", () => {
    const more = { "sub/compose.yaml": db("user: $K"), "sub/.env": "K=mine" };
    expect(adding("include: [sub/compose.yaml]", "K=sample", more).reasons.K).toMatch(/sub\/\.env:1/);
  });

  test("be garbled", () => {
    expect(adding(db(), Buffer.from("K=caf\xe9", "latin1")).reasons.K).toMatch(/not UTF-8/);
  });
});

describe("a key is made live if", () => {
  test.each([
    ["it names the project as it is named", VOLUME, "COMPOSE_PROJECT_NAME=project"],
    ["it repeats the default", db('volumes: ["${K:-./a}:/d"]'), "K=./a"],
    ["Compose cannot run without it", db('volumes: ["${K:?}/a:/d", "${L}:/e"]'), "K=/srv\nL=/srv"],
  ])("%s", (_, compose, example) => {
    expect(adding(compose, example).held).toEqual([]);
  });

  test("it does harm only without another new key", () => {
    const compose = db('volumes: ["${K-/a}${L-/b}:/d"]');
    expect(adding(compose, "K=/a/b\nCOMPOSE_PROJECT_NAME=acme\nL=").added).toEqual(["K", "L"]);
  });

  test("only a guess lays its file over another", () => {
    const more = { ".env": "A=1\nB=1", ".env.prod": "A=2" };
    expect(adding(db("user: $A$B"), "A=\nB=3", more, { path: ".env.prod" }).added).toEqual(["B"]);
  });

  test("a later file wins over it", () => {
    const more = { ".composenv.yaml": SETS, "prod.yaml": db(), ".env.prod": "K=live" };
    expect(adding(db("user: $K"), "K=1", more).added).toEqual(["K"]);
  });

  test("the project could not start before its first env file", () => {
    const files = { "compose.yaml": db('user: $U, volumes: ["${K:-./a}:/d"]'), ".env.example": "U=1\nK=./b" };
    expect(sync(files)).toMatchObject({ text: "U=1\nK=./b", changes: [] });
    expect(sync({ ...files, "compose.yaml": db('volumes: ["${K:-./a}:/d"]') }).added).toEqual(["U"]);
  });

  test.each([
    ["it gives back what the older revision had", db("volumes: [/srv/a:/d]")],
    ["the older revision had no such mount", db()],
  ])("%s", (_, compose) => {
    const options = { older: { "compose.yaml": compose, ".env.example": "" } };
    const example = "K=/srv\nL=a\nCOMPOSE_PROJECT_NAME=acme";
    expect(adding(db('volumes: ["${K}/${L}:/d"]'), example, {}, options).added).toEqual(["K", "L"]);
  });
});

test("the older revision tells of a move that a failing project cannot", () => {
  const options = { older: { "compose.yaml": db("volumes: [./a:/d]"), ".env.example": "" } };
  expect(adding(db('volumes: ["${K:?}:/d"]'), "K=/srv", {}, options).reasons.K).toMatch(/from \.\/a to \/srv/);
});

test("any other change to a live value is listed, but not a blank that is filled", () => {
  const compose = db('user: "${U:-a}", hostname: $H, command: "run ${FLAGS:-}", environment: {TOKEN: "${T:-old}"}');
  const update = adding(compose, "U=b\nH=h\nFLAGS=-v\nT=${API_KEY}\nAPI_KEY=x", { ".env": "API_KEY=mine" });
  expect(changesOf(update).sort()).toEqual([
    "services.db.command[1]: null → -v",
    "services.db.environment.TOKEN: ******** → ********",
    "services.db.user: a → b",
  ]);
  expect(update.said).toMatch(/Live values that change\n.*FLAGS/s);
});

test("services that a key turns on are listed", () => {
  const compose = `${db()}  extra: {image: x, profiles: [x]}`;
  expect(changesOf(adding(compose, "COMPOSE_PROFILES=x"))).toEqual(["services: db → db, extra"]);
});

test("it says so when there is nothing to prove the edit against", () => {
  const update = sync({ ".env": "", ".env.example": "A=1\nCOMPOSE_PROJECT_NAME=acme" });
  expect([update.added, update.said]).toEqual([["A"], expect.stringContaining("could not all be read")]);
});

test("a blank is not to be filled in if every use has a default, or if the example has dropped its key", () => {
  const older = { ".env.example": "GONE=" };
  const more = { ".env": "GONE=" };
  const { unfilled } = adding(db('user: "${OPTIONAL:-a}", hostname: $NEEDED'), "OPTIONAL=\nNEEDED=", more, { older });
  expect(unfilled.map(({ name }) => name)).toEqual(["NEEDED"]);
});

test("a project in another folder that reads the file is proof enough", () => {
  const files = { "a/compose.yaml": db("env_file: ../.env"), ".env": "", ".env.example": "A=1" };
  expect(sync(files).isProved).toBe(true);
});

test("a file that a run reads is proved, though it is named like an example", () => {
  const files = { "compose.yaml": db(), "default.env": "", from: "COMPOSE_PROJECT_NAME=acme" };
  expect(sync(files, { envFiles: ["default.env"], from: "from" }).added).toEqual([]);
});
