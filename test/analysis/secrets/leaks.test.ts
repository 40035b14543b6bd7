// Plants a secret in every position, makes each command talk about that place, and looks for it in every format.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { web } from "../../commands/check/run";
import { composenv } from "../../harness";

// It has no digit, so that it is found by provenance and not as a copy of a known value.
const SECRET = "zqxjkvw";
const compose = (...lines) => ({ "compose.yaml": web("image: a", ...lines) });
const dotEnv = (text, ...lines) => ({ ...compose(...lines), ".env": text });

const POSITIONS = {
  "a variable in an invalid port": dotEnv(`TOKEN=${SECRET}\n`, 'ports: ["$TOKEN:80"]'),
  "a variable in a number": dotEnv(`TOKEN=${SECRET}\n`, "scale: $TOKEN"),
  "a variable in a volume's name": dotEnv(`TOKEN=${SECRET}\n`, 'volumes: ["$TOKEN:/a"]'),
  "a variable in a path": dotEnv(`TOKEN=${SECRET}\n`, 'volumes: ["./a/../$TOKEN/b:/a"]'),
  "a variable in a missing file's name": dotEnv(`TOKEN=${SECRET}\n`, "env_file: $TOKEN.env"),
  "a variable in a missing include": { "compose.yaml": "include: [$TOKEN.yaml]\n", ".env": `TOKEN=${SECRET}\n` },
  "a variable in a network's name": dotEnv(`TOKEN=${SECRET}\n`, "networks: [$TOKEN]"),
  "a variable in the project's name": {
    "compose.yaml": `name: $TOKEN\n${web("image: a")}`,
    ".env": `TOKEN=${SECRET}\n`,
  },
  "a variable as a key": dotEnv(`TOKEN=${SECRET}\n`, "environment: [$TOKEN, a$TOKEN=1]"),
  "a variable in a message": dotEnv(`TOKEN=${SECRET}\n`, "user: ${A:?not $TOKEN}"),
  "a variable made from one": dotEnv(
    `TOKEN=${SECRET}\nA=x$TOKEN\nB=$A\n`,
    "user: $B",
    "command: run $B",
    "environment: [B=1]",
  ),
  "a variable that is used as a password": dotEnv(
    `A=${SECRET}\nA=${SECRET}x\n`,
    "environment: {PASSWORD: $A}",
    "user: $A",
  ),
  "an overridden definition": dotEnv(`TOKEN=${SECRET}\nTOKEN=other\n`, "user: $TOKEN"),
  "a definition that the shell overrides": [dotEnv(`TOKEN=${SECRET}\n`, "user: $TOKEN"), { TOKEN: "other" }],
  "the shell": [dotEnv("TOKEN=other\n", "user: $TOKEN"), { TOKEN: SECRET }],
  "an unused variable": dotEnv(`API_KEY="${SECRET}" # ${SECRET}\n`),
  "a default": compose(`user: \${TOKEN:-${SECRET}}$A`, `hostname: \${TOKEN:-${SECRET}x}`),
  "a nested default": compose(`user: \${TOKEN:-\${B:-${SECRET}}}$A`),
  "a default under a secret key": compose(`environment: {PASSWORD: "\${B:-${SECRET}}$A"}`, "user: ${B:-x}"),
  "a literal": compose(`environment: {PASSWORD: ${SECRET}, B: $A}`),
  "a literal in a list": compose(`environment: ["PASSWORD=a ${SECRET}\${A}", "PASSWORD=${SECRET}"]`),
  "a literal in a block": compose("environment:", "  PRIVATE_KEY: |", `    ${SECRET} \${A}`),
  "a literal behind an anchor": {
    "compose.yaml": `x-a: &a ${SECRET}\${A}\n${web("image: a", "environment: {TOKEN: *a}")}`,
  },
  "a URL": compose(`environment: {URL: "mysql://u:${SECRET}@\${A}/db"}`),
  "a URL in an env file": dotEnv(`URL=mysql://u:${SECRET}@$A/db\n`, "user: $URL"),
  "a query": compose(`user: https://example.com/?a=$A&token=${SECRET}`),
  "a flag": compose(`command: run --password ${SECRET} --api-key=${SECRET} $A`),
  "a flag in a list": compose(`command: [run, --password, ${SECRET}, $A]`),
  "a flag of mysql": compose("healthcheck:", `  test: mysqladmin ping -h $A -p${SECRET}`),
  "a flag of mysql in a list": compose(`healthcheck: {test: [CMD, mysqladmin, ping, -p${SECRET}, $A]}`),
  "a flag of redis-cli": compose(`command: redis-cli -a ${SECRET} $A`),
  "a flag of curl": compose(`command: curl -fsS -u me:${SECRET} $A`),
  "a header": compose(`command: 'curl -H "Authorization: Bearer ${SECRET}" $A'`),
  "a key that was meant as an assignment": compose(`DB_PASSWORD=${SECRET}:`),
  "the second line of base64": {
    ...dotEnv(`SIGNING_KEY=abc\n${SECRET}AbCdEf12==\n`),
    ".env.example": "SIGNING_KEY=\n",
  },
  "the second line of base64 in an env_file": dotEnv(`SIGNING_KEY=abc\n${SECRET}AbCdEf12==\n`, "env_file: .env"),
  "a known token format": compose(`user: ghp_${SECRET.repeat(5)} $A`),
  "a private key": dotEnv(`A="-----BEGIN PRIVATE KEY-----\n${SECRET} \${B}\n-----END PRIVATE KEY-----"\n`, "user: $A"),
  "a build arg": {
    "compose.yaml": web(`build: {args: {NPM_TOKEN: ${SECRET}}}`),
    Dockerfile: `FROM a\nENV API_KEY=${SECRET} B=$C\n`,
  },
  "an env_file": { ...compose("env_file: a.env"), "a.env": `PASSWORD=${SECRET}\${A}\n` },
  "a config's content": {
    "compose.yaml": `${web("image: a", "configs: [c]")}configs: {c: {content: "password: ${SECRET} $A"}}\n`,
  },
  "the piece after a $": dotEnv(`PASSWORD=a$${SECRET}\n`, "user: $PASSWORD"),
  "the piece after a $ in YAML": compose(`environment: [PASSWORD=$${SECRET}]`),
  "the piece after a $ in a URL": compose(`user: mysql://u:a$${SECRET}@db`),
  "the piece of a hash": dotEnv(`A=$2y$10$${SECRET}.${SECRET}\n`, "user: $A"),
  "a piece that ends a port": dotEnv(`PASSWORD=a$${SECRET}\n`, 'ports: ["$PASSWORD"]'),
  "a bad ${": dotEnv(`PASSWORD=a\${${SECRET}\n`),
  "a line that does not parse": dotEnv(`A=first half\n${SECRET} +/\n${SECRET}==\n`),
  "an open quote": dotEnv(`A="${SECRET}\n`),
  "YAML that does not parse": compose("environment:", `  PASSWORD: @${SECRET}: x`),
  "a password that YAML takes for an alias": compose("environment:", `  PASSWORD: *${SECRET}`),
  "a name from the settings": {
    ...dotEnv(`DSN=${SECRET}\n`, "scale: $DSN"),
    ".composenv.yaml": "version: 1\nsecrets: [DS*]\n",
  },
  "a Dockerfile's ENV": {
    "compose.yaml": web("build: {args: {X: $A}}"),
    ".env": `A=${SECRET}\n`,
    Dockerfile: "FROM a\nARG X\nENV DB_PASSWORD=$X\n",
  },
  "an inactive service": {
    "compose.yaml": `${web("image: a", "user: $A")}  b: {image: b, profiles: [b], environment: {TOKEN: $A}}\n`,
    ".env": `A=${SECRET}\n`,
  },
  "a secret of Compose": {
    "compose.yaml": `${web("image: a", "user: $A", "secrets: [s]")}secrets: {s: {environment: A}}\n`,
    ".env": `A=${SECRET}\n`,
  },
  "an entry with a colon for its =": compose("environment:", `  - PASSWORD:${SECRET}`),
  "a line that lacks a space": compose("environment:", `  PASSWORD:${SECRET}`, "  A: b"),
  "a small program": compose(`command: [python, -c, "connect(password='${SECRET}', a='$A')"]`),
  "escaped JSON": compose(`environment: {CONF: "{\\"token\\":\\"${SECRET}\\",\\"a\\":\\"$A\\"}"}`),
  "quotes that are kept": compose("environment:", `  - PASSWORD="${SECRET}"`),
  "another reader": { ...dotEnv(`PASSWORD=${SECRET}#a\nURL=x://u:${SECRET}#a@h\n`), "package.json": '{"dotenv": "1"}' },
};

const withFormats = (commands, formats) =>
  commands.flatMap((command) => formats.map((format) => `${command} --format ${format}`));

const COMMANDS = [
  ...withFormats(["check"], ["text", "json", "sarif", "github", "gitlab"]),
  "check --fix --dry-run",
  ...["", " --format json", " --environment", " --no-interpolate", " --variables", " --images", " --stack"].map(
    (flags) => `config --mask${flags}`,
  ),
  ...withFormats(
    ["explain", "explain A", "explain TOKEN", "explain web", "explain services", "vars", "vars --empty"],
    ["text", "json"],
  ),
  "vars --write-example --dry-run",
  ...withFormats(["env web", "env web --build"], ["text", "json", "dotenv", "shell", "docker"]),
  ...withFormats(["diff empty .", "diff none.env .", "diff empty none.env ."], ["text", "json", "markdown"]),
  "diff none.env . --keys",
  "diff empty . --recursive",
  "sync --dry-run",
  "sync none.env --from .env --dry-run",
  "init --dry-run",
  "subst -E .env --check",
  "completion bash --line=composenv\texplain\t",
];

async function outputs(files, env, flags = []) {
  const all = { "empty/compose.yaml": "services: {}\n", "none.env": "", ...files };
  const runs = COMMANDS.map((args) =>
    composenv([...args.split(" "), ...flags], { files: all, env, stdin: "$A ${B:?$TOKEN}" }),
  );
  return (await Promise.all(runs)).map(({ stdout, stderr }, index) => ({
    args: COMMANDS[index],
    text: stdout + stderr,
  }));
}

const leaking = (all) => all.filter(({ text }) => text.includes(SECRET)).map(({ args }) => args);

/** These are kept out by quoting nothing of their line, so not even `--show-secrets` shows them. */
const NEVER_QUOTED = ["a line that does not parse", "an open quote"];

describe.each(Object.entries(POSITIONS))("a secret in %s", (name, position) => {
  const [files, env = {}] = [position].flat();

  test("is in no masked output", async () => {
    expect(leaking(await outputs(files, env))).toEqual([]);
  });

  test(`is ${NEVER_QUOTED.includes(name) ? "still not" : "indeed"} shown when masking is off`, async () => {
    const shown = leaking(await outputs(files, env, ["--show-secrets"]));
    expect(shown.length > 0).toBe(!NEVER_QUOTED.includes(name));
  });
});

test("a secret is in no error of a plain config", async () => {
  const runs = await Promise.all(
    Object.values(POSITIONS).map((position) => composenv("config", { files: [position].flat()[0] })),
  );
  const errors = runs.filter(({ status }) => status !== 0).map(({ stderr }) => stderr);
  expect(errors.length).toBeGreaterThan(10);
  expect(errors.filter((text) => text.includes(SECRET))).toEqual([]);
});

/** A rule's fixture, in which every variable is a secret, and each value of an env file or of `environment` holds ours. */
function planted(rule) {
  const folder = `fixtures/rules/${rule}`;
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(`${folder}/${name}`).isFile());
  const plant = (text) =>
    text
      .replace(/^(\s*(?:- |ENV |ARG )?[A-Z]\w*(?:=|: )["']?)(?=[^\s$"'#])/gm, `$1${SECRET}`)
      .replace(/(\$\{[A-Z_]+:-)/g, `$1${SECRET}`);
  const files = Object.fromEntries(
    names.map((name) => [name, Buffer.from(plant(readFileSync(`${folder}/${name}`, "latin1")), "latin1")]),
  );
  return { ".env": `TOKEN=${SECRET}\n`, ...files, ".composenv.yaml": "version: 1\nsecrets: ['*']\n" };
}

test.each(readdirSync("fixtures/rules"))("a secret in the fixture of %s is in no masked output", async (rule) => {
  expect(leaking(await outputs(planted(rule), { TOKEN: SECRET }))).toEqual([]);
  expect(leaking(await outputs(planted(rule), { TOKEN: SECRET }, ["--show-secrets"]))).not.toEqual([]);
});

test("--show-secrets shows them", async () => {
  const files = POSITIONS["a variable in a number"];
  for (const command of ["check", "config"]) {
    const { stdout, stderr } = await composenv(`${command} --show-secrets`, { files });
    expect(stdout + stderr).toContain(SECRET);
  }
});

test("plain config names the piece of a password, as Compose does", async () => {
  const { stderr } = await composenv("config", { files: POSITIONS["the piece after a $"] });
  expect(stderr).toContain(`The "${SECRET}" variable is not set`);
});

test("nothing tells the length of a secret", async () => {
  const outputs = ["ab", "a much longer one"].map(async (secret) => {
    const files = dotEnv(`TOKEN=${secret}\n`, `user: \${API_KEY:-${secret}}`);
    return (await composenv("check --format sarif", { files })).stdout + (await composenv("check", { files })).stdout;
  });
  const [short, long] = await Promise.all(outputs);
  expect(short).toBe(long);
});
