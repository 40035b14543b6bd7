import { expect, test } from "vitest";
import { diffProjects } from "../../../src/commands/diff/diff";
import { inMemory, PROJECT } from "../../harness";
import { db, sync } from "./syncing";

function upgraded(before, after, own = "OLD=mine\n", more = {}, options = {}) {
  const older = { "compose.yaml": db(before), ".env.example": "OLD=sample\n" };
  return sync(
    { "compose.yaml": db(after), ".env.example": "NEW=sample\n", ".env": own, ...more },
    { older, ...options },
  );
}

test.each([
  ["a value", "user: $OLD", 'user: "${NEW:-x}"'],
  ["a list that became a mapping", "environment: [A=1, K=$OLD]", "environment: {K: $NEW}"],
  ["a part of a URL", 'environment: {K: "x://$U:$OLD@h/a"}', 'environment: {K: "x://$U:$NEW@h/a?b"}'],
  ["a port that moved down its list", 'ports: ["$OLD:80"]', 'ports: ["1:1", "$NEW:80"]'],
  ["a mount", 'volumes: ["$OLD:/d"]', 'volumes: ["${NEW:?}:/d"]'],
  ["a default", 'user: "${U:-$OLD}"', 'user: "${U:-$NEW}"'],
  ["a value that falls back on it", "user: $OLD", 'user: "${NEW:-$OLD}"'],
  ["one of its two uses", "user: $OLD, hostname: $OLD", "user: $NEW, hostname: $OLD"],
])("a key takes the old value where it stands in its place: %s", (name, before, after) => {
  const value = name.includes("port") ? "8080" : "/mine";
  const { text, renamed } = upgraded(before, after, `OLD='${value}' # why\n`);
  expect(text).toBe(`OLD='${value}' # why\n\nNEW='${value}'\n`);
  expect(renamed).toEqual([{ from: "OLD", to: "NEW", isCertain: true, isCarried: true, alsoIn: [] }]);
});

test.each([
  ["a key that is passed on", "environment: [OLD]", "environment: [NEW]"],
  ["another key", "environment: {A: $OLD}", "environment: {B: $NEW}"],
  ["another part of the value", "user: $OLD", 'user: "a:$NEW"'],
  ["another option", "command: [--host, $OLD]", "command: [--port, $NEW]"],
  ["another mount", 'volumes: ["./$OLD:/a"]', 'volumes: ["./$NEW:/b"]'],
])("a rename is only suggested, and its key not made live, for %s", (_, before, after) => {
  const older = { "compose.yaml": db(before), ".env.example": "# The relay\nOLD=sample\n" };
  const files = { "compose.yaml": db(after), ".env.example": "# The relay\nNEW=sample\n", ".env": "OLD=mine\n" };
  const { text, renamed } = sync(files, { older });
  expect(text).toMatch(/probably the new name of OLD.*\n# NEW=sample\n$/);
  expect(renamed).toEqual([{ from: "OLD", to: "NEW", isCertain: false, isCarried: false, alsoIn: [] }]);
});

test.each([
  [
    "a line of an env_file",
    (name) => ({ "compose.yaml": db("env_file: app.list"), "app.list": `RELAY=\${${name}}:25` }),
  ],
  [
    "the content of a secret",
    (name) => ({ "compose.yaml": db("secrets: [s]", `secrets: {s: {environment: ${name}}}`) }),
  ],
])("%s is a place too", (_, using) => {
  const files = { ...using("NEW"), ".env.example": "NEW=sample", ".env": "OLD=mine" };
  expect(sync(files, { older: { ...using("OLD"), ".env.example": "OLD=sample" } }).text).toContain("NEW=mine");
});

test("two old names in the places of one new name are no certain rename", () => {
  const { added } = upgraded("user: $OLD, hostname: $B", "user: $NEW, hostname: $NEW", "OLD=1\nB=2");
  expect(added).toEqual([]);
});

test.each([
  ["share only a prefix and a letter", "APP_APP_SDK_PATH=a", "APP_WORKER_TIMEOUT_S=b", "", ""],
  ["share the prefix of a family", "PORT_A=1\nPORT_B=2\nPORT_WIKI=30", "PORT_A=1\nPORT_B=2\nPORT_CHAT=40", "", ""],
  ["hold values of different kinds", "APP_HOST=a", "APP_WORKERS=4", "", ""],
  ["have the same index in a list", "OLD=a", "NEW=b", "environment: [A=$OLD]", "environment: [B=$NEW]"],
])("keys that %s are no rename", (_, old, added, before, after) => {
  const older = { "compose.yaml": db(before), ".env.example": old };
  expect(sync({ "compose.yaml": db(after), ".env.example": added, ".env": old }, { older }).renamed).toEqual([]);
});

test("a likely rename holds no key back that would get the user's value anyway", () => {
  const update = sync(
    { ".env.example": "SMTP_HOST=", ".env": "MAIL_HOST=" },
    { older: { ".env.example": "MAIL_HOST=" } },
  );
  expect([update.added, update.renamed.length]).toEqual([["SMTP_HOST"], 1]);
});

test("a revision that had no example yet still tells of renames", () => {
  const older = { "compose.yaml": db("user: $OLD"), ".env.example": undefined };
  const files = { "compose.yaml": db("user: $NEW"), ".env.example": "NEW=sample", ".env": "OLD=mine" };
  expect(sync(files, { older }).text).toContain("NEW=mine");
});

test("without an old value, the key gets the example's", () => {
  expect(upgraded("user: $OLD", "user: $NEW", "")).toMatchObject({ text: "NEW=sample\n", renamed: [] });
});

test("a key that the example lacks takes the old value too", () => {
  expect(upgraded("user: $OLD", "user: $NEW", undefined, { ".env.example": "# NEW=" }).text).toMatch(/^NEW=mine$/m);
});

test("the old value of another file is referred to if it can be, and never replaced by a sample", () => {
  const options = { envFiles: [".env", ".env.prod"] };
  expect(upgraded("user: $OLD", "user: $NEW", undefined, { ".env.prod": "" }, options).text).toBe("NEW=${OLD}\n");
  const later = upgraded("user: $OLD", "user: $NEW", "", { ".env.prod": "OLD=live" }, { ...options, path: ".env" });
  expect(later.reasons.NEW).toMatch(/it is the new name of OLD/);
});

test("a new name hides in a layer what the old one hid", () => {
  const options = { envFiles: [".env", ".env.prod"] };
  const { text } = upgraded("user: $OLD", "user: $NEW", "OLD=dev\nNEW=dev", { ".env.prod": "OLD=live\n" }, options);
  expect(text).toBe("OLD=live\n\nNEW=live\n");
});

test("a layer that still has the old name is pointed out, with the value that it loses", () => {
  const options = { envFiles: [".env", ".env.prod"], path: ".env" };
  const { said } = upgraded("user: $OLD", "user: $NEW", "OLD=dev", { ".env.prod": "OLD=live" }, options);
  expect(said).toMatch(/live → dev.*OLD is set in \.env\.prod: sync that too/s);
});

test("a secret stays masked under a harmless new name", () => {
  const older = { "compose.yaml": db("user: $A_PASSWORD"), ".env.example": "A_PASSWORD=" };
  const update = sync({ "compose.yaml": db("user: $B"), ".env.example": "B=", ".env": "A_PASSWORD=pear" }, { older });
  expect([update.text, update.said]).toEqual([expect.stringContaining("B=pear"), expect.not.stringContaining("pear")]);
});

test("diff finds the same renames", () => {
  const older = { "compose.yaml": db("user: $A, env_file: .env"), ".env.example": "A=\nMAIL_HOST=\nGONE=" };
  const now = { "compose.yaml": db("user: $B, env_file: .env"), ".env.example": "B=\nSMTP_HOST=\nCOME=" };
  const own = { ".env": "A=1\nMAIL_HOST=a\nGONE=1" };
  const openRevision = () => ({ ...inMemory(older), tracks: (path) => !path.endsWith("/.env") });
  const host = { fileSystem: inMemory({ ...now, ...own }), cwd: PROJECT, openRevision };
  const { needs } = diffProjects({ ...host, left: "git:old", right: "." });
  const expected = [
    ["A", "B", true],
    ["MAIL_HOST", "SMTP_HOST", false],
  ];
  expect(needs.map(({ from, name, isCertain }) => [from, name, isCertain])).toEqual(expected);
  expect(sync({ ...now, ...own }, { older }).renamed.map(({ from, to, isCertain }) => [from, to, isCertain])).toEqual(
    expected,
  );
});
