import { describe, expect, test } from "vitest";
import { check } from "../../../src/api/core";
import { inMemory, PROJECT } from "../../harness";
import { part, whole } from "../../repository/tree";

/** Checks the change that `edits` make to some files, with no git. A null deletes a file. */
function changing(files, edits, options = {}) {
  const now = Object.fromEntries(Object.entries({ ...files, ...edits }).filter(([, text]) => text !== null));
  const [before, after] = [files, now].map((all) =>
    Object.assign(inMemory({ ".git/HEAD": "", ...all }), { tracks: () => true }),
  );
  const paths = Object.keys(edits).map((name) => `${PROJECT}/${name}`);
  const openChange = () => ({ root: PROJECT, base: "HEAD", paths, before, after });
  return check({ fileSystem: after, cwd: PROJECT, staged: true, env: { A: "from the shell" }, openChange, ...options });
}

/** Errors and warnings, but for the example's, as "severity rule variable". */
const verdict = (files, edits, options = {}) =>
  changing(files, edits, options)
    .findings.filter(
      ({ severity, rule }) => severity !== "note" && !/^(?:example-drift|unused-variable|lost-in-script)$/.test(rule),
    )
    .map(({ severity, rule, variable }) => [severity, rule, variable?.text].filter(Boolean).join(" "));

const table = (rows) =>
  test.each(rows)("%s", (_, files, edits, wanted, options = {}) =>
    expect(verdict(files, edits, options)).toEqual([wanted].flat()),
  );

const uses = (text, name = "web") => whole(`user: '${text}'`, name);
const main = (text = "") => ({ "compose.yaml": uses(text) });
const up = (...lines) => ({ "up.sh": lines.map((line) => `${line.replace("DC", "docker compose")} up\n`).join("") });
const settings = (text) => ({ ".composenv.yaml": `version: 1\n${text}\n` });
const FAILS = "error unset-variable A";

describe("a newly used variable", () => {
  const held = {
    ...main("$B"),
    ".env.dev": "B=1",
    ".env.prod": "B=1",
    ...up("DC --env-file .env.dev", "DC --env-file .env.prod"),
  };
  table([
    ["is an error, whatever the shell has", main(), main("$A"), FAILS],
    ["also where it is required", main(), main("${A:?}"), "error required-variable A"],
    ["or in a profile that is off", main(), { "compose.yaml": whole("user: $A, profiles: [x]") }, FAILS],
    ["or where the blank makes a value invalid", main(), { "compose.yaml": whole("scale: $A") }, FAILS],
    ["or in a new overlay", main(), { "compose.prod.yaml": part("user: $A") }, FAILS],
    ["or in a new project", {}, { "a/compose.yaml": uses("$A") }, FAILS],
    [
      "or in a file that another folder includes",
      { "a/compose.yaml": "include: [../lib/a.yml]", "lib/a.yml": whole() },
      { "lib/a.yml": uses("$A") },
      FAILS,
    ],
    ["or where it only now reaches", { "compose.yaml": `x-a: $A\n${whole()}` }, main("$A"), FAILS],
    [
      "or beside an env file that CI lacks",
      { ...main("$B"), ...settings("env_sets: {x: {env_files: [x.env]}}") },
      main("$B$A"),
      FAILS,
    ],
    ["but not where it reaches nothing", main(), { "compose.yaml": `x-a: $A\n${whole()}` }, []],
    ["nor with a default", main(), main("${A:-1}"), []],
    ["nor if the example gets it", main(), { ...main("$A"), ".env.example": "A=" }, []],
    ["nor if it is declared", { ...main(), "README.md": "A=1" }, main("$A"), []],
    ["also beside a use with a default", { ...main("${A:-1}"), "README.md": "A=1" }, main("${A:-1}$A"), []],
    ["nor if it is exported", { ...main(), ...up("A=1 DC") }, main("$A"), []],
    [
      "nor if a command's env file has it",
      {
        ...main(),
        ".env.example": "",
        "sub/compose.yaml": whole(),
        "sub/a.env": "A=1",
        ...up("DC --env-file sub/a.env"),
      },
      main("$A"),
      [],
    ],
    [
      "is an error where a committed env file lacks it",
      held,
      { ...main("$B$A"), ".env.dev": "B=1\nA=1", ".env.example": "A=" },
      FAILS,
    ],
    ["also in a new run", { ...main("$A"), ".env": "A=1" }, { "b.env": "", ...up("DC --env-file b.env") }, FAILS],
    [
      "unless that env file lacked it before",
      { ...main("$A"), ".env": "", ".env.example": "A=", "b.yml": part() },
      up("DC -f compose.yaml -f b.yml"),
      [],
    ],
    [
      "or where another project has a default for it",
      { "b/compose.yaml": uses("${A:-1}") },
      { "a/compose.yaml": uses("$A") },
      FAILS,
    ],
    [
      "or in a new env file's run, though another env file lacks it too",
      { ...held, ...main("$A$B"), ".env.dev": "A=1\nB=1" },
      { ".env.live": "B=1", "live.sh": "docker compose --env-file .env.live up" },
      FAILS,
    ],
    [
      "or where it only now reaches a run whose env file lacks it",
      { ...held, "compose.yaml": `x-a: $A\n${uses("$B")}`, ".env.dev": "A=1\nB=1" },
      main("$A$B"),
      FAILS,
    ],
    [
      "is no fault if another project takes it from outside",
      { "b/compose.yaml": uses("$A") },
      { "a/compose.yaml": uses("$A") },
      [],
    ],
    [
      "or if the same env file lacked it for another run",
      { ...held, ...main("$A$B"), ".env.dev": "A=1\nB=1" },
      {
        "gpu.yml": part("hostname: $A"),
        "gpu.sh": "docker compose -f compose.yaml -f gpu.yml --env-file .env.prod up",
      },
      [],
    ],
    [
      "or has it assumed",
      { "b/compose.yaml": uses("$A"), ...settings("env_sets: {b: {directory: b, assume: [A]}}") },
      { "a/compose.yaml": uses("$A") },
      [],
    ],
    [
      "but is one if that project has it",
      { "b/compose.yaml": uses("$A"), "b/.env": "A=1" },
      { "a/compose.yaml": uses("$A") },
      FAILS,
    ],
    [
      "or declares it for itself",
      { "b/compose.yaml": uses("$A"), "b/README": "A=1" },
      { "a/compose.yaml": uses("$A") },
      FAILS,
    ],
    [
      "or the change itself brings both",
      {},
      { "a/compose.yaml": uses("$A"), "b/compose.yaml": uses("$A") },
      [FAILS, FAILS],
    ],
  ]);
});

describe("a variable that a run has lost is an error", () => {
  const declared = { "README.md": "A=1" };
  table([
    ["a key", { ...main("$A"), ".env": "A=1", ...declared }, { ".env": "" }, FAILS],
    ["one that is commented out", { ...main("$A"), ".env.example": "A=1" }, { ".env.example": "#A=1" }, FAILS],
    ["a value that is required", { ...main("${A:?}"), ".env": "A=1" }, { ".env": "A=" }, "error required-variable A"],
    ["an example", { ...main("$A"), ".env.example": "A=", ...declared }, { ".env.example": null }, FAILS],
    [
      "an env file that a move leaves behind",
      { ...main("$A"), ".env": "A=1" },
      { "compose.yaml": null, "b/compose.yaml": uses("$A") },
      FAILS,
    ],
    [
      "a key, while the folder moves",
      { "a/compose.yaml": uses("$A"), "a/.env": "A=1", ...declared },
      { "a/compose.yaml": null, "a/.env": null, "b/a/compose.yaml": uses("$A", "site"), "b/a/.env": "" },
      FAILS,
    ],
    [
      "an export, though another script has one",
      { ...main("$A"), ...up("A=1 DC"), "dev.sh": "A=1 docker compose up" },
      up("DC"),
      FAILS,
    ],
    [
      "a key of an env file like a command's",
      { ...main("$A$B"), "env/a.env": "A=1\nB=1", "env/b.env": "A=1\nB=1", ...up("DC --env-file env/a.env") },
      { "env/b.env": "B=1" },
      FAILS,
    ],
    ["a default", { ...main("${A:-1}"), ...declared }, main("$A"), FAILS],
    ["an export", { ...main("$A"), ...up("export A=1; DC") }, up("A=1; DC"), FAILS],
    [
      "also of a script above",
      { "a/compose.yaml": uses("$A"), ...up("A=1 DC -f a/compose.yaml") },
      up("A=1; DC -f a/compose.yaml"),
      FAILS,
    ],
    [
      "or one that runs it in its folder",
      { "a/compose.yaml": uses("$A"), ...up("cd a; A=1 DC") },
      up("cd a; A=1; DC"),
      FAILS,
    ],
    [
      "a declaration far away",
      { "a/b/compose.yaml": uses("$A"), "a.sh": "A=1", ...declared },
      { "a.sh": "", "README.md": "" },
      FAILS,
    ],
    [
      "one in a file that is copied",
      { "a/compose.yaml": uses("$A"), "start.conf": "A=1", "setup.sh": "cp start.conf a/.env" },
      { "start.conf": "" },
      FAILS,
    ],
    ["an assumption", { "a/compose.yaml": uses("$A"), ...declared, ...settings("assume: [A]") }, settings(""), FAILS],
    [
      "the env file of a command",
      { ...main("$A"), ".env.example": "A=", "a.env": "A=1", "c/b.env.example": "", ...up("DC --env-file a.env") },
      { ...up("DC --env-file c/b.env"), "a.env": null },
      FAILS,
    ],
    [
      "that of an env set",
      { ...main("$A"), ...declared, "a.env": "A=1", "b.env": "", ...settings("env_sets: {x: {env_files: [a.env]}}") },
      settings("env_sets: {x: {env_files: [b.env]}}"),
      FAILS,
    ],
    [
      "though an override comes with it",
      { ...main("$A"), ".env": "A=1", ...declared },
      { ".env": "", "compose.override.yaml": part() },
      FAILS,
    ],
    [
      "though other projects take it from outside",
      { "a/compose.yaml": uses("$A"), "a/.env": "A=1", "b/compose.yaml": uses("$A") },
      { "a/.env": "" },
      FAILS,
    ],
    [
      "though a command has more env files",
      { ...main("$A"), ".env": "A=1", "c/a.env": "A=1", ...up("DC --env-file .env --env-file c/a.env") },
      { ".env": "" },
      FAILS,
    ],
  ]);

  table([
    [
      "only a warning if a README had it",
      { ...main("$A"), ...declared },
      { "README.md": "" },
      "warning unset-variable A",
    ],
    [
      "or a key with no value passed it on",
      { "compose.yaml": whole("environment: [A, B]"), ".env": "A=1" },
      { ".env": "" },
      "warning unset-variable A",
    ],
    [
      "which an export makes up for",
      { "compose.yaml": whole("environment: [A]"), ".env": "A=1" },
      { ".env": "", ...up("A=1 DC") },
      [],
    ],
    [
      "not an export whose command is no longer read",
      { ...main("$A"), ...up("export A=1; DC") },
      up("export A=1; retry DC"),
      [],
    ],
    [
      "nor one that moves to another script",
      { ...main("$A"), ...up("export A=1; DC") },
      { ...up(". $LIB; DC"), "lib.sh": "export A=1" },
      [],
    ],
    [
      "nor a README's command that is reworded",
      { ...main("$A"), README: "```\nA=1 docker compose up\n```" },
      { README: "Set A=1\n```\ndocker compose up\n```" },
      [],
    ],
    [
      "nor a name of another project that went",
      { "a/compose.yaml": uses("$A"), "a/.env": "A=1", ...declared },
      { "a/compose.yaml": null, "a/.env": null, "b/compose.yaml": uses("x$A", "db") },
      [],
    ],
    ["but not one that is now exported", { ...main("$A"), ".env": "A=1" }, { ".env": "", ...up("A=1 DC") }, []],
    ["nor one that moves to the example", { ...main("$A"), ".env": "A=1" }, { ".env": null, ".env.example": "A=" }, []],
    [
      "nor one that moves to a new command's file",
      { ...main("$A"), ".env": "A=1" },
      { ".env": null, "c/a.env": "A=1", ...up("DC --env-file c/a.env") },
      [],
    ],
    ["nor one that is declared elsewhere too", { ...main("$A"), ...declared, "a.sh": "A=1" }, { "README.md": "" }, []],
    [
      "nor one of a project that becomes a part",
      { "a/compose.yaml": uses("$A"), "a/.env": "A=1" },
      { "compose.yaml": "include: [a/compose.yaml]", "a/.env": null, ".env": "A=1" },
      [],
    ],
  ]);
});

describe("a guessed pairing fails a change only if it had all variables", () => {
  const files = (keys) => ({ ...main("$B$C"), ".env": "B=1\nC=1", ".env.test": keys });
  const edits = { ...main("$B$C$A"), ".env": "B=1\nC=1\nA=1" };
  table([
    ["it had", files("B=1\nC=1"), edits, FAILS],
    ["it had not", files("B=1"), edits, []],
    ["it is new", { ...main("$B$A"), ".env": "A=1\nB=1" }, { ".env.test": "B=1" }, []],
    [
      "it loses so many that it is a pairing no more",
      { ...main("$A"), ".env": "A=1", ".env.test": "A=1" },
      { ".env.test": "" },
      FAILS,
    ],
    ["it is deleted", files("B=1\nC=1"), { ".env.test": null }, []],
    ["it had, and is broken now", files("B=1\nC=1"), { ".env.test": "B=1\nC=1\nD E" }, "error env-file-syntax"],
    ["it had not, and is broken now", files("B=1"), { ".env.test": "B=1\nD E" }, []],
    [
      "a typo is not the pairing's fault",
      { ...main("$B$C"), ".env": "B=1\nC=1", "prod.env": "B=1", "prod.yml": part() },
      { "prod.yml": part("hostname: $A") },
      FAILS,
    ],
  ]);

  test("and is a note otherwise", () => {
    expect(changing(files("B=1"), edits).findings).toMatchObject([{ severity: "note", variable: { text: "A" } }]);
  });
});

describe("only what is new is reported", () => {
  const faulty = (name = "web") => whole("user: $A, ttty: 1, environment: {V: 1.10}", name);
  const broken = { "compose.yaml": `${uses("$A")}  db: [\n` };
  table([
    ["a moved line", { "compose.yaml": faulty() }, { "compose.yaml": `# note\n${faulty()}` }, []],
    ["a renamed service", { "compose.yaml": faulty() }, { "compose.yaml": faulty("site") }, []],
    ["one that lacks an image", { "compose.yaml": part() }, { "compose.yaml": part("tty: true", "a.b") }, []],
    [
      "a renamed key on the same line",
      { "compose.yaml": whole("ttty: 1") },
      { "compose.yaml": whole("innit: 1") },
      "error invalid-model",
    ],
    ["a moved folder", { "a/compose.yaml": faulty() }, { "a/compose.yaml": null, "b/compose.yml": faulty() }, []],
    [
      "also with a committed env file",
      { "a/compose.yaml": uses("$A"), "a/.env": "", "a/.env.example": "A=" },
      {
        "a/compose.yaml": null,
        "a/.env": null,
        "a/.env.example": null,
        "b/compose.yaml": uses("$A"),
        "b/.env": "",
        "b/.env.example": "A=",
      },
      [],
    ],
    [
      "a copy",
      { "a/compose.yaml": whole("ttty: 1") },
      { "a/compose.yaml": `${whole("ttty: 1")}\n`, "b/compose.yaml": whole("ttty: 1") },
      "error invalid-model",
    ],
    [
      "a second fault of the kind",
      { "compose.yaml": part() },
      { "compose.yaml": `${part()}  db: {tty: true}` },
      "error invalid-model",
    ],
    [
      "a note that becomes a warning",
      { ...main(), ".env": "A=1\nA=1" },
      { ".env": "A=1\nA=2" },
      "warning duplicate-key A",
    ],
    ["a message that names another line", { ...main(), ".env": "A=1\nA=2" }, { ".env": "\nA=3\nA=2" }, []],
    ["an old syntax error", broken, { "compose.yaml": `\n${broken["compose.yaml"]}` }, []],
    ["what a syntax error hid", broken, { "compose.yaml": `${uses("$A")}  db: {image: $B}` }, "error unset-variable B"],
    ["a new syntax error", main(), broken, "error yaml-syntax"],
    [
      "a fault in a profile",
      main(),
      { "compose.yaml": whole("profiles: [x], env_file: gone.env") },
      "error env-file-missing",
    ],
    [
      "a clash of profiles that are off",
      main(),
      {
        "compose.yaml": `${whole("profiles: [x], container_name: aa, ports: ['${P:-80}:80']")}  b: {image: a, profiles: [y], container_name: aa, ports: ['80:80']}`,
      },
      [],
    ],
    [
      "a clash of those that are on",
      main(),
      {
        "compose.yaml": `${whole("container_name: aa")}  b: {image: a, container_name: aa}\n  c: {image: a, profiles: [y]}`,
      },
      "error invalid-model",
    ],
    [
      "an overlay that stops fitting",
      { ...main(), "a.yml": part() },
      { "a.yml": part("depends_on: [gone]") },
      "error invalid-model",
    ],
    [
      "a project that stops fitting",
      { "a/compose.yaml": whole(), ...main(), "a/compose.yaml.j2": whole() },
      { "a/compose.yaml": whole("depends_on: [gone]") },
      "error invalid-model",
    ],
    [
      "a part that takes a network from above",
      { "a.yml": "networks: {n: {external: true}}\ninclude: [$HOST/b.yml]", "x/b.yml": whole() },
      { "x/b.yml": whole("networks: [n]") },
      [],
    ],
    ["a stack that becomes an overlay", { ...main(), "a.yml": whole() }, { "a.yml": part() }, []],
    [
      "an ignore rule that went",
      { "a/compose.yaml": whole("env_file: a.env"), ".gitignore": "*.env" },
      { ".gitignore": "" },
      "error env-file-missing",
    ],
  ]);
});

describe("a command that names a deleted file", () => {
  const files = { ...main(), "a.yml": part(), "a.env": "", ...up("DC -f compose.yaml -f a.yml --env-file a.env") };
  const readme = { ...main(), "a.yml": part(), "README.md": "```\ndocker compose -f compose.yaml -f a.yml up\n```" };
  table([
    ["a Compose file", files, { "a.yml": null }, "error compose-file-missing"],
    ["an env file", files, { "a.env": null }, "error env-file-missing"],
    ["is no fault if an example takes its place", files, { "a.env": null, "a.env.example": "" }, []],
    ["or the command goes too", files, { "a.yml": null, "up.sh": null }, []],
    ["or it was never there", { ...main(), ...up("DC -f gone.yml") }, main("x"), []],
    ["or the rule is off", { ...files, ...settings("rules: {compose-file-missing: off}") }, { "a.yml": null }, []],
    [
      "or a typo of one that is there",
      { ...main(), "prod.yml": part(), ...up("DC -f prod.yml") },
      up("DC -f prdo.yml"),
      "error compose-file-missing",
    ],
    [
      "unless it stood there before",
      { ...main(), "prod.yml": part(), ...up("DC -f prdo.yml") },
      up("\nDC -f prdo.yml"),
      [],
    ],
    ["is a warning in a README", readme, { "a.yml": null }, "warning compose-file-missing"],
  ]);

  test("is named with its line", () => {
    expect(changing(files, { "a.yml": null }).findings).toMatchObject([
      {
        file: "up.sh",
        line: 1,
        endLine: 1,
        message: { text: "this command names a.yml, which the change takes away" },
        help: { text: expect.stringContaining("keep the file") },
      },
    ]);
  });
});

describe("a secret that the change commits", () => {
  const SECRET = "q8Zr41xTn0Vb77KdLm2p";
  const WARNS = "warning committed-secret TOKEN";
  table([
    ["in any env file", {}, { "app/.env.example": `TOKEN=${SECRET}` }, WARNS],
    [
      "in one of any name that a run reads",
      { "compose.yaml": whole("env_file: keys"), keys: "" },
      { keys: `TOKEN=${SECRET}` },
      WARNS,
    ],
    ["inside a URL", { ".env": "" }, { ".env": `TOKEN=postgres://me:${SECRET}@db` }, WARNS],
    ["in place of another", { ".env": "TOKEN=Zk39dLq82Mxw71Pb" }, { ".env": `TOKEN=${SECRET}` }, WARNS],
    ["not one that moves", { "a.env": `A_TOKEN=${SECRET}` }, { "a.env": null, "b.env": `TOKEN=${SECRET}` }, []],
    [
      "also from a Compose file",
      { "compose.yaml": whole(`environment: {TOKEN: ${SECRET}}`) },
      { ...main(), "b.env": `TOKEN=${SECRET}` },
      [],
    ],
    [
      "nor a sample",
      {},
      { ".env": `TOKEN=changeme-${SECRET}\nPASSWORD=postgres\nCOMMIT=9f2c1e7ab44d0c6583be\nKEY=\${X:-${SECRET}}` },
      [],
    ],
    [
      "nor in another kind of file",
      {},
      { "notes.txt": `TOKEN=${SECRET}`, "set-env": `#!/bin/sh\nTOKEN=${SECRET}` },
      [],
    ],
    ["nor one that a comment accepts", {}, { ".env": `# composenv-ignore committed-secret\nTOKEN=${SECRET}` }, []],
  ]);

  test("is not looked for by a plain check", () => {
    expect(
      check({ fileSystem: inMemory({ ...main("$TOKEN"), ".env": `TOKEN=${SECRET}` }), cwd: PROJECT }).findings,
    ).toEqual([]);
  });
});

describe("settings, a baseline and flags count", () => {
  const baseline = {
    ".composenv-baseline.json":
      '{"version": 1, "findings": [{"project": ".", "file": "compose.yaml", "rule": "unset-variable", "variable": "A"}]}',
  };
  const two = { "a/compose.yaml": whole(), "b/compose.yaml": whole() };
  const both = { "a/compose.yaml": uses("$A"), "b/compose.yaml": uses("$B"), "b/x.env": "TOKEN=q8Zr41xTn0Vb77KdLm2p" };
  const sets = {
    ...main(),
    "a.env": "A=1",
    "b.env": "",
    ...settings("env_sets: {a: {env_files: [a.env]}, b: {env_files: [b.env]}}"),
  };
  table([
    ["an assumption", { ...main(), ...settings("assume: [A]") }, main("$A"), []],
    [
      "a rule's level",
      { ...main(), ...settings("rules: {unset-variable: warning}") },
      main("$A"),
      "warning unset-variable A",
    ],
    ["a comment", main(), { "compose.yaml": `# composenv-ignore-file A\n${uses("$A")}` }, []],
    ["a baseline", { ...main(), ...baseline }, main("$A"), []],
    ["--no-baseline", { ...main(), ...baseline }, main("$A"), FAILS, { baseline: false }],
    [
      "settings that the change mends",
      { ...main("$A"), ".composenv.yaml": "version: 2" },
      { ...settings(""), ...main("$A$B") },
      "error unset-variable B",
    ],
    ["a path", two, both, FAILS, { paths: ["a"] }],
    ["the working folder", two, both, FAILS, { cwd: `${PROJECT}/a` }],
    ["-f", two, both, FAILS, { files: ["a/compose.yaml"], paths: ["a"] }],
    ["-f with an old fault", both, { "a/compose.yaml": uses("x$A") }, [], { files: ["a/compose.yaml"] }],
    ["an env set", sets, main("$A"), [], { envSet: "a" }],
    ["one that is new", main(), { ...sets, ...main("$A") }, FAILS, { envSet: "b" }],
  ]);

  test.each([
    [{ paths: ["gone"] }, "gone does not exist"],
    [{ since: "main" }, "--since cannot be combined with --staged"],
    [{ strict: true }, "--staged cannot be combined with --strict"],
    [{ changed: true }, "--staged cannot be combined with --changed"],
    [{ openChange: undefined }, "cannot be read without git"],
  ])("%j is refused", (options, message) => expect(() => changing(main(), main("$A"), options)).toThrow(message));

  test("an unknown rule is refused", () => {
    expect(() => changing({ ...main(), ...settings("rules: {nope: off}") }, main("$A"))).toThrow("no rule named nope");
  });
});

describe("the help", () => {
  const helpOf = (files, edits) =>
    changing(files, edits).findings.find(({ severity }) => severity === "error").help.text;
  const add = (name, file) => `Add ${name}= to ${file}, or give it a default.`;
  const region = { "a/compose.yaml": uses("$REGOIN") };
  test.each([
    [main(), main("$A"), add("A", ".env.example")],
    [{ ...main(), "env.sample": "" }, main("$A"), add("A", "env.sample")],
    [
      {
        ...main(),
        "a.env": "",
        "b.env": "",
        ...up("DC --env-file a.env --env-file b.env", "DC $X"),
        ".env.example": "A=",
      },
      main("$A"),
      add("A", "b.env"),
    ],
    [{ ...main("$A"), ".env": "\nA=1" }, { ".env": "" }, `Before this change, .env:2 gave it. ${add("A", ".env")}`],
    [{ ...main("$A"), ...up("A=1 DC") }, up("DC"), `Before this change, up.sh:1 gave it. ${add("A", ".env.example")}`],
    [
      { ...main("$A"), "a.sh": "A=1" },
      { "a.sh": "" },
      `Before this change, a.sh:1 declared it. ${add("A", ".env.example")}`,
    ],
    [
      { ...main("$A"), ...settings("assume: [A]") },
      settings(""),
      `Before this change, the settings assumed it. ${add("A", ".env.example")}`,
    ],
    [
      { "compose.yaml": "include: [{path: a.yml, env_file: a.env}]", "a.yml": uses("$A"), "a.env": "A=1" },
      { "a.env": "" },
      `Before this change, a.env:1 gave it. ${add("A", "a.env")}`,
    ],
    [main("${A:-1}"), main("$A"), `Before this change, it had a default. ${add("A", ".env.example")}`],
    [{ "a/.env": "REGION=1" }, region, `Did you mean REGION (a/.env:1)? ${add("REGOIN", "a/.env")}`],
    [
      { "a/.env": "#REGOIN=1", "a/prod.env": "", "up.sh": "cd a; docker compose --env-file prod.env up" },
      region,
      add("REGOIN", "a/prod.env"),
    ],
    [{ "a/.env": "regoin=1" }, region, expect.stringMatching(/^Did you mean regoin /)],
    [{ README: "REGION=1" }, region, `Did you mean REGION (README:1)? ${add("REGOIN", "a/.env.example")}`],
    [
      { "b/compose.yaml": uses("$REGION") },
      region,
      `Did you mean REGION, which b/compose.yaml uses? ${add("REGOIN", "a/.env.example")}`,
    ],
    [{ "b/compose.yaml": `${whole()}# $REGION`, "c.yml": "a: $REGION" }, region, add("REGOIN", "a/.env.example")],
    [
      main(),
      { "compose.yaml": whole("environment: {DB_PASSWORD: Zq8$rest}") },
      expect.stringContaining("part of a secret"),
    ],
  ])("%#", (files, edits, help) => expect(helpOf(files, edits)).toEqual(help));
});

describe("the result says what was looked at", () => {
  const files = {
    "a/compose.yaml": whole(),
    "b/compose.yaml": whole("env_file: ../b.env"),
    "b.env": "",
    "c/compose.yaml": "services: [",
  };
  const summary = (edits) => {
    const { checked, unchecked, change, projects } = changing(files, edits);
    return [projects, checked, unchecked.map(({ file, reason }) => `${file}: ${reason}`), change];
  };
  const change = (count) => ({ base: "HEAD", files: count });
  test.each([
    [{}, [0, [], [], change(0)]],
    [{ "notes.txt": "" }, [0, [], [], change(1)]],
    [{ "a/compose.yaml": uses("x"), "notes.txt": "" }, [1, ["a/compose.yaml"], [], change(2)]],
    [{ "b.env": "A=1" }, [1, ["b/compose.yaml"], [], change(1)]],
    [{ "a/compose.yaml": "services: [" }, [1, ["a/compose.yaml"], [], change(1)]],
    [
      { "c/compose.yaml": "\nservices: [" },
      [1, [], ["c/compose.yaml: a run of it cannot be read, which is no new fault"], change(1)],
    ],
    [
      { "compose.yml.j2": whole(), "a.yml": "a: 1" },
      [0, [], ["compose.yml.j2: it is a template of a Compose file"], change(2)],
    ],
    [up("DC $X"), [0, [], ["up.sh: a call of Compose in it is not followed"], change(1)]],
  ])("%j", (edits, wanted) => expect(summary(edits)).toEqual(wanted));

  test("a submodule that changes reaches the runs that read from it", () => {
    const before = { "compose.yaml": "include: [lib/a.yml]", "lib/a.yml": whole(), "b/compose.yaml": whole() };
    const openChange = () => ({
      root: PROJECT,
      base: "HEAD",
      paths: [`${PROJECT}/lib`],
      before: inMemory(before),
      after: undefined,
    });
    const fileSystem = inMemory({ ...before, ".git/HEAD": "", "lib/a.yml": uses("$A") });
    expect(check({ fileSystem, cwd: PROJECT, since: "HEAD", openChange })).toMatchObject({
      projects: 1,
      findings: [{ file: "lib/a.yml" }],
    });
  });
});
