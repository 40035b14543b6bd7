import { describe, expect, test } from "vitest";
import { db, sync } from "./syncing";

const RANDOM = "[A-Za-z0-9]{32}";

describe("sample secrets", () => {
  const example = "URL=postgres://app:samplepw@db/app\nDSN=x://app:${PW:-fallback}@db\nPG=horse\nPLAIN=1\n";
  const files = { "compose.yaml": db("environment: {POSTGRES_PASSWORD: $PG}"), ".env.example": example };

  test("are listed in a new file, also inside a URL or a default", () => {
    const { text, unfilled } = sync(files);
    expect([text, unfilled.map(({ name }) => name)]).toEqual([example, ["URL", "DSN", "PG"]]);
  });

  test("are left out of a file that exists", () => {
    expect(sync({ ...files, ".env": "" })).toMatchObject({
      text: "URL=\nDSN=x://app:${PW:-}@db\nPG=\nPLAIN=1\n",
      blanked: ["URL", "DSN", "PG"],
    });
  });

  test("are not seen in a path that is made from a variable", () => {
    const path = { ".env.example": 'HOST=a\nTLS_KEY="/etc/certs/${HOST}-key.pem"\n' };
    expect([sync(path).unfilled, sync({ ...path, ".env": "" }).text]).toEqual([[], path[".env.example"]]);
  });

  test("are all listed, however many", () => {
    const many = Array.from({ length: 30 }, (_, index) => `S${index}_PASSWORD=pear\nE${index}_SALT=\n`).join("");
    expect(sync({ ".env.example": many }).said.match(/_PASSWORD|_SALT/g)).toHaveLength(60);
  });
});

describe("an example that is filled from a live file", () => {
  const live = [
    "# OLD_PASSWORD=zq1",
    "",
    "# The database",
    "DB_PASSWORD=zq2 # was zq3",
    "URL=x://app:zq4@db",
    "DSN=${API_TOKEN:-zq5}",
    "PG=zq6",
    "SFTP_USERS=ann:zq7",
    'TLS_KEY="-----BEGIN PRIVATE KEY-----\nzq8\n-----END PRIVATE KEY-----"',
    "TAG=1",
    "# API_KEY=zq9",
  ].join("\n");
  const files = { "compose.yaml": db("environment: {POSTGRES_PASSWORD: $PG}"), ".env": live };

  test.each([
    ["is new", ".env.example", {}],
    ["exists", "sample.env", { "sample.env": "A=1" }],
    ["the settings name", "keys", { keys: "", ".composenv.yaml": "version: 1\nassume_from: [keys]" }],
  ])("gets no secret if it %s", (_, path, more) => {
    const { text } = sync({ ...files, ...more }, { path, from: ".env" });
    expect(text).not.toContain("zq");
    expect(text).toMatch(/# The database\nDB_PASSWORD=\n.*TAG=1/s);
  });

  test("gets no random one either", () => {
    expect(() => sync(files, { path: ".env.example", from: ".env", generate: ["PG"] })).toThrow(/is an example/);
  });
});

describe("--generate", () => {
  const generating = (names, own, example, options = {}) =>
    sync(
      { "compose.yaml": db('env_file: .env, user: "${K:-x}"'), ".env.example": example, ...(own && { ".env": own }) },
      { generate: [names], ...options },
    );

  test.each([
    ["a key that is lacking", "A=1\n", "S_KEY=pear", "A=1\n\nS_KEY=R\n"],
    ["an empty key, where it stands", "export S_KEY='' # mine\r\nA=1", "S_KEY=", "export S_KEY=R # mine\r\nA=1"],
    ["one before a CR, or a comment", "S_A=\r\nS_B= # c\r\n", "S_A=", "S_A=R\r\nS_B=R # c\r\n"],
    ["the example's secret", "S_KEY=pear\n", "S_KEY=pear", "S_KEY=R\n"],
    ["a placeholder", "S_KEY=CHANGE_ME\n", "S_KEY=", "S_KEY=R\n"],
    ["the keys of a new file", undefined, "S_A=\nB=\nS_KEY=pear # c\n", "S_A=R\nB=\nS_KEY=R # c\n"],
    ["the password of a URL", undefined, 'S_URL="x://a:pear@db"\n', 'S_URL="x://a:R@db"\n'],
  ])("fills %s", (_, own, example, expected) => {
    expect(generating("S_*", own, example).text.replace(new RegExp(RANDOM, "g"), "R")).toBe(expected);
  });

  test.each(["S_KEY=mine", "S_KEY=ChangeMe2024", "S_KEY=$OTHER", "S_KEY", "# S_KEY=", "S_KEY=x\nS_TIMEOUT=30"])(
    "leaves %j alone",
    (own) => {
      const example = own.includes("TIMEOUT") ? "S_KEY=\nS_TIMEOUT=30" : "S_KEY=pear";
      expect(generating("S_*", own, example)).toMatchObject({ text: own, isCurrent: true, generated: [] });
    },
  );

  test("gives each key a value of its own, but a URL the password of its key", () => {
    const { text } = generating("A_KEY,B_KEY,URL", undefined, "A_KEY=pear\nB_KEY=pear\nURL=x://a:pear@db");
    const [a, b, inUrl] = text.match(new RegExp(RANDOM, "g"));
    expect([a === b, a === inUrl]).toEqual([false, true]);
  });

  test("prints no value, even with --show-secrets", () => {
    const { said, text } = generating("K", "A=1", "K=", { showSecrets: true });
    expect([text, said]).toEqual([expect.stringMatching(RANDOM), expect.not.stringMatching(RANDOM)]);
    expect(said).toContain("x → ********");
  });

  test("hides no value of another file, and moves nothing", () => {
    const files = { "compose.yaml": db('volumes: ["./${D:-a}:/d"]'), a: "K=live", b: "D=\n", "b.example": "K=\nD=" };
    const { text, reasons } = sync(files, { envFiles: ["a", "b"], generate: ["*"] });
    expect(Object.keys(reasons).sort()).toEqual(["D", "K"]);
    expect(text).toMatch(/^D=\n\n#.*\n# K=\n$/);
  });

  test("refuses a name that no file has", () => {
    expect(() => generating("SESION_KEY", "A=1", "SESSION_KEY=")).toThrow(/matches no key/);
    expect(generating("*_KEY,*_SALT", "A=1", "SESSION_KEY=").generated).toEqual(["SESSION_KEY"]);
  });
});
