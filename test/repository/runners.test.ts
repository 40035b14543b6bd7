import { describe, expect, test } from "vitest";
import { callsIn, flagsIn, notFollowed, placeOf, whole, withFiles } from "./tree";

const script = (text) => text.replaceAll("DC ", "docker compose ");
const table = (name, rows, more = {}) =>
  test.each(rows)(`${name} %j`, (text, wanted) => expect(flagsIn(name, script(text), more)).toEqual([wanted].flat()));
const exported = (name, text, more = {}) => callsIn(name, script(text), more).map(({ exports }) => exports("A"));
const places = (name, text) => callsIn(name, script(text)).map(({ span, label }) => `${placeOf(span)} ${label}`);

describe("make", () => {
  const more = { "vars.mk": "F = b.yml\ninclude vars.mk\n", ".env.example": "F=c.yml\n" };
  table(
    "Makefile",
    [
      ["up:\n\t@-+DC -f a.yml \\\n\t  -f b.yml up", "-f a.yml -f b.yml"],
      ["up: ; DC -f a.yml up; DC up", ["-f a.yml", "in ."]],
      ["up down::\n\n# note\n\tDC up", "in ."],
      ["\tDC up\n", []],
      ["F = a.yml # note\nG ::= b\nup:\n\tDC -f $(F) -f ${G}.yml up", "-f a.yml -f b.yml"],
      ["F = a.yml\nup:\n\tX=b.yml; DC -f $F -f $$X up", "-f a.yml -f b.yml"],
      ["F = $(G)\nG = a.yml\nH := $(G)\nG = b.yml\nup:\n\tDC -f $(F) -f $(H) up", "-f b.yml -f a.yml"],
      ["F := $$X\nup:\n\tX=a.yml; DC -f $(F) up", "-f a.yml"],
      ["F ?= a.yml\nF ?= b.yml\noverride G = c.yml\nup:\n\tDC -f $(F) -f $(G) up", "-f a.yml -f c.yml"],
      ["F += -f a.yml\nF += -f b.yml\nup:\n\tDC $(F) up", "-f a.yml -f b.yml"],
      ["F != ls\nup:\n\tDC -f $(F) up", "?"],
      ["up:\n\tDC $(FLAGS) up", "?"],
      ["F = $(F)\nup:\n\tDC -f $(F) up\n\tDC -f a.yml up", ["?", "-f a.yml"]],
      ["N = F\nF = a.yml\nup:\n\tDC -f $($(N)) up", "-f a.yml"],
      ["up:\n\t$(DOCKER_COMPOSE) -f a.yml up", "-f a.yml"],
      ["C := $(shell which docker-compose)\nup:\n\t$(C) -f a.yml up", "-f a.yml"],
      ["F := $(foreach f,$(wildcard docker-compose*.yml),-f $f)\nup:\n\tDC $(F) up", "?"],
      ["C := $(shell cat docker-compose.yml)\nup:\n\t$(C) -f a.yml up", []],
      ["up:\n\tDC $(addprefix -f ,a.yml b.yml) -f $(strip  c.yml ) up", "-f a.yml -f b.yml -f c.yml"],
      ["up:\n\tcd sub; DC -f $(CURDIR)/a.yml -f $(PWD)/b.yml -f $(shell pwd)/c.yml up", "-f a.yml -f b.yml -f c.yml"],
      ["up:\n\tcd sub; DC -f $(abspath a.yml) -f $(realpath b.yml) up", "-f a.yml -f b.yml"],
      [
        "up:\n\tcd sub; DC -f $(dir $(lastword $(MAKEFILE_LIST)))a.yml -f $(firstword b.yml) up",
        "-f a.yml -f sub/b.yml",
      ],
      ["up:\n\tDC -f $(or $(F),,a.yml) up\n\tDC -f $(or $(F)) up", ["-f a.yml", "?"]],
      ["up:\n\tDC -f $(wildcard a.yml) up\n\tDC -f $(shell ls) up", "?"],
      ["define dc\n\t@DC -f $(1) $2 ${3}\nendef\nup:\n\t$(call dc,a.yml, -f b.yml up)", "-f a.yml -f b.yml"],
      ["define note\nup:\n\tDC up\nendef\n", []],
      ["include vars.mk\nup:\n\tDC -f $(F) up", "-f b.yml"],
      ["-include gone $(X) .env\nup:\n\tDC -f $(F) up", "-f c.yml"],
      ["export COMPOSE_FILE = $(F)\nF = a.yml\nup:\n\tDC up", "-f a.yml"],
      ["F = a.yml\nup:\n\tDC -f $${F:-b.yml} up", "-f b.yml"],
      ["up:\n\tcd sub\n\tDC up", "in ."],
      [".ONESHELL:\nup:\n\tcd sub\n\tDC up", "in sub"],
      ["F = a.yml\none: F = b.yml\none:\n\tDC -f $(F) up\ntwo:\n\tDC -f $(F) up", ["-f b.yml", "-f a.yml"]],
      [
        "one: F = a.yml\none: all\ntwo: F = b.yml\ntwo: up\nall: go\ngo:\nup:\n\tDC -f $(F) up\ngo: up",
        ["-f a.yml", "-f b.yml", "-f up"],
      ],
      ["F = dev\nifeq ($(ENV),prod)\nF = prod\nendif\nup:\n\tDC -f $(F).yml up", ["-f dev.yml", "-f prod.yml"]],
      [
        "ENV = dev\nifneq (prod, $(ENV))\nF = a\nelse\nF = b\nendif\nup:\n\tDC -f $(F).yml --env-file $(ENV).env up",
        ["-f a.yml -E dev.env", "-f b.yml -E prod.env"],
      ],
      [
        "ifeq \"$(E)\" 'a' # note\nF = a\nelse ifeq ($(E),b)\nF = b\nelse\nF = c\nendif\nup:\n\tDC -f $(F).yml up",
        ["-f c.yml", "-f a.yml", "-f b.yml"],
      ],
      [
        "ifeq ($(A),1)\n ifeq ($(B),1)\nF = a\n else\nF = b\n endif\nelse\nF = c\nendif\nup:\n\tDC -f $(F).yml up",
        ["-f c.yml", "-f b.yml", "-f a.yml"],
      ],
      ["GPU ?=\nifdef GPU\nF = -f b.yml\nendif\nup:\n\tDC -f a.yml $(F) up", ["-f a.yml -f b.yml", "-f a.yml"]],
      [
        "X = $(CURDIR)\nF = a\nifndef X\nF = b\nendif\nifdef X\nF += -f c\nendif\nup:\n\tDC -f $(subst x,y,z)$(F) up\n\tDC --profile $(F).yml up",
        ["?", "-f c.yml --profile a"],
      ],
      [
        "ifeq ($(E),x)\nM = live\nV = prod\nelse\nM = test\nV = dev\nendif\nifeq ($(M),live)\nF = -f b.yml\nendif\nup:\n\tDC -f a.yml $(F) --env-file $(V).env up",
        ["-f a.yml -E dev.env", "-f a.yml -f b.yml -E prod.env"],
      ],
      ["up:\nifeq ($(E),a)\n\tDC -f a.yml up\nelse\n\tDC -f b.yml up\nendif", ["-f a.yml", "-f b.yml"]],
    ],
    more,
  );

  test.each([
    ["export A = 1\nup:\n\tDC up", [true]],
    ["A = 1\nexport B A\nup:\n\tDC up", [true]],
    ["A = 1\nexport B\nup:\n\tDC up", [false]],
    ["A = 1\nexport\nup:\n\tDC up", [true]],
    ["B = 1\nexport\nup:\n\tDC up", [false]],
    ["A = 1\n.EXPORT_ALL_VARIABLES:\nup:\n\tDC up", [true]],
    ["A = 1\nexport B $(KEYS)\nup:\n\tDC up", [true]],
    ["one: export A = 1\none:\n\tDC up\ntwo: A = 1\ntwo:\n\tDC up", [true, false]],
    ["one: export A = 1\none: up\nup:\n\tDC up", [true, false]],
    ["up:\n\texport A=1\n\tDC up", [false]],
  ])("%j exports A: %j", (text, wanted) => expect(exported("Makefile", text, more)).toEqual(wanted));

  test("a call has its line and its target", () => {
    expect(places("GNUmakefile", ".ONESHELL:\nup start:\n\techo\n\tDC up\n\tDC up\n")).toEqual([
      "GNUmakefile:4 up",
      "GNUmakefile:5 up",
    ]);
  });
});

describe("just", () => {
  table("justfile", [
    ["up:\n  @-DC -f a.yml \\\n    -f b.yml up", "-f a.yml -f b.yml"],
    ['d := "sub" # note\nf := d / \'a\' + ".yml"\n@up:\n  DC -f {{ f }} up', "-f sub/a.yml"],
    [
      'f := env("F", "a.yml")\ng := env_var_or_default("G", \'b.yml\')\nup:\n  DC -f {{f}} -f {{g}} up',
      "-f a.yml -f b.yml",
    ],
    ["up:\n  cd sub; DC -f {{justfile_directory()}}/a.yml -f {{justfile_dir()}}/b.yml up", "-f a.yml -f b.yml"],
    [
      'e := "dev"\nup e="prod" f=e:\n  DC -f {{e}}.yml -f {{f}}.yml up\nnext:\n  DC -f {{e}}.yml up',
      ["-f prod.yml -f dev.yml", "-f dev.yml"],
    ],
    ["up f:\n  DC -f {{f}} up", "?"],
    ['export COMPOSE_FILE := "a.yml"\nup:\n  DC up', "-f a.yml"],
    ["up:\n  cd sub\n  DC up", "in ."],
    ["up:\n  #!/bin/sh\n  cd sub\n  DC up\nnext:\n  DC up", ["in sub", "in ."]],
    ["DC up", []],
  ]);

  test.each([
    ['export A := "1"', true],
    ['A := "1"', false],
    ['set export\nA := "1"', true],
    ['set export := false\nA := "1"', false],
  ])("%j exports A: %j", (head, wanted) => expect(exported("a.just", `${head}\nup:\n  DC up`)).toEqual([wanted]));

  test("a call has its line and its recipe", () => {
    expect(places(".justfile", "one:\n  echo\n  DC up\n")).toEqual([".justfile:3 one"]);
  });
});

describe("package.json and devcontainer.json", () => {
  table("package.json", [
    ['{"scripts": {"a": "cd sub && DC up", "b": "DC up", "c": 1,}}', ["in sub", "in ."]],
    ['{"description": "DC up"}', []],
    ['{"a": [1,], "scripts": {"a": "DC up"}}', "in ."],
  ]);
  table("sub/.devcontainer.json", [
    ['{"dockerComposeFile": "a.yml"}', "-f sub/a.yml"],
    ['// note\n{"dockerComposeFile": ["../a.yml", 1, "it\'s a.yml"]}', "-f a.yml -f sub/its a.yml"],
    ['{"image": "docker"}', []],
  ]);

  test("a call has its line and its name", () => {
    expect(places("package.json", '{"up": 1,\n"scripts": {\n"up": "DC up"}}')).toEqual(["package.json:3 up"]);
    expect(places("devcontainer.json", '{\n"dockerComposeFile": "a.yml"}')).toEqual([
      "devcontainer.json:2 devcontainer",
    ]);
  });
});

describe("CI and task files", () => {
  const job = (body) => `jobs:\n  test: {${body}}`;
  table(".github/workflows/a.yml", [
    [job("steps: [{run: DC up}]"), "in ."],
    [job("steps: [{run: cd sub}, {run: DC up}]"), "in ."],
    [job("steps: [{run: DC up, working-directory: sub}]"), "in sub"],
    [job("defaults: {run: {working-directory: sub}}, steps: [{run: DC up}]"), "in sub"],
    [
      `env: {COMPOSE_FILE: a.yml}\n${job("steps: [{run: DC up}, {env: {COMPOSE_FILE: b.yml}, run: DC up}]")}`,
      ["-f a.yml", "-f b.yml"],
    ],
    [job("env: {F: a.yml}, steps: [{run: 'DC -f ${{ env.F }} up'}]"), "-f a.yml"],
    [job("steps: [{run: 'DC -f ${{ matrix.file }} up'}]"), "?"],
    [job("env: {F: $G.yml}, steps: [{run: DC -f $F up}]"), "?"],
    [job("env: {F: {sh: ls}}, steps: [{run: DC -f $F up}]"), "?"],
    [
      job("steps: [{run: DC up}, {run: 'echo COMPOSE_FILE=a.yml >> \"${GITHUB_ENV}\"'}, {run: DC up}]"),
      ["in .", "-f a.yml"],
    ],
    [job("steps: [{run: 'echo \"COMPOSE_FILE=$F\" >>$GITHUB_ENV'}, {run: DC up}]"), "?"],
    [`${job("steps: [{run: echo COMPOSE_FILE=a.yml >> $GITHUB_ENV}]")}\n  next: {steps: [{run: DC up}]}`, "in ."],
  ]);
  table(".gitlab-ci.yml", [
    [
      "variables: {F: a.yml}\ntest: {script: [DC -f $F up], before_script: [cd sub], after_script: DC up}",
      ["-f sub/a.yml", "in sub"],
    ],
  ]);
  table(".circleci/config.yml", [
    ["a: {environment: [F=a.yml], command: DC -f $F up, commands: [DC up]}", ["-f a.yml", "in ."]],
  ]);
  table("cloudbuild.yaml", [
    ["steps: [{name: docker/compose, args: [-f, a b.yml, up]}, {name: node, args: [up]}]", "-f a b.yml"],
    ["steps: [{name: docker/compose, args: [[x], -f, a.yml, up]}, {args: [up]}]", "-f a.yml"],
  ]);
  table("Taskfile.yml", [
    [
      "vars: {D: sub}\ntasks: {up: {dir: '{{.D}}', vars: {F: a}, cmds: ['DC -f {{ .F }}.yml up', {cmd: DC up}]}}",
      ["-f sub/a.yml", "in sub"],
    ],
    ["vars: {F: a.yml}\nenv: {COMPOSE_FILE: '{{.F}}'}\ntasks: {up: {cmds: [DC up]}}", "-f a.yml"],
    ["vars: {COMPOSE_FILE: a.yml}\ntasks: {up: {cmds: [DC up]}}", "in ."],
  ]);

  test("a call has its line and its job", () => {
    const text = "jobs:\n  test:\n    steps:\n      - run: echo\n      - run: DC up\n";
    expect(places(".forgejo/actions/a/action.yaml", text)).toEqual([".forgejo/actions/a/action.yaml:5 test"]);
    expect(places(".gitlab-ci.yml", "script: DC up")).toEqual([".gitlab-ci.yml:1 "]);
  });
});

describe("a README", () => {
  table("README.md", [
    ...["sh", "bash", "zsh", "Shell", "console", "terminal", ""].map((language) => [
      `\`\`\`${language}\nDC up\n\`\`\``,
      "in .",
    ]),
    ["```yaml\nDC up\n```\nRun DC up\n```fish\nDC up\n```\n```sheet\nDC up\n```", []],
    ["1. Run\n   ~~~ sh title\n   $ cd sub\n   $ DC up\n   ~~~\n> ```\n> DC up\n> ```", ["in sub", "in ."]],
    ["```\ngit clone https://example.com/a/shop.git\ncd shop/sub\nDC up\n```", "in sub"],
    ["```\nDC -f 'a > b.yml' up\n```", "-f a > b.yml"],
    ["```\ngit clone https://example.com/a/shop && cd shop\ncd sub\nDC up\n```", "in sub"],
  ]);

  test("a call has its line", () => {
    expect(places("README", "# Shop\n```sh\n$ ls\n$ DC up\n```")).toEqual(["README:4 undefined"]);
    const text = "```\ngit clone x/shop\ncd shop\ndocker compose up\n```";
    const at = text.indexOf("docker");
    expect(callsIn("README.md", text).map(({ span }) => [span.start, span.end])).toEqual([[at, at]]);
  });
});

test.each([
  ...["a.sh", "a.bash", "a.zsh", "run-all"].map((name) => [name, "DC up", true]),
  ["Makefile.prod", "up:\n\tDC up", true],
  ["a.mk", "up:\n\tDC up", true],
  ["README-prod.markdown", "```\nDC up\n```", true],
  ...[".travis.yml", "bitbucket-pipelines.yml", "taskfile.dist.yaml", ".gitea/workflows/a.yaml"].map((name) => [
    name,
    "script: DC up",
    true,
  ]),
  ["run", "docker-compose -f a.yml up", true],
  ["run", "#!/usr/bin/env bash\nD=docker; $D compose up", true],
  ["run", "#!/bin/dash -e\nDC up", true],
  ["run", "#!/usr/bin/env fish\nDC up", false],
  ["NOTES", "docker compose is needed\n# docker compose up", false],
  ...["Dockerfile", "a.py", "a.sh.txt", "a.ps1", "a.mk.old"].map((name) => [name, "DC up", false]),
  ["CHANGES.md", "```\nDC up\n```", false],
  ["tasks.yml", "script: DC up", false],
])("%s with %j is a script that calls Compose: %s", (name, text, wanted) => {
  expect(callsIn(name, script(text)).length > 0).toBe(wanted);
});

describe("what was not followed is said", () => {
  const example = { ".gitignore": "*.secret\n", ".env.example": "" };
  test.each([
    [{ "up.sh": "\nDC $X up" }, "up.sh:2 chooses its files as it runs"],
    [{ "up.sh": "DC -f a.yml -f gone.yml up" }, "up.sh:1 names a Compose file that is not in the repository"],
    [{ "up.sh": "cd gone; DC up" }, "up.sh:1 runs in a folder that has no Compose file"],
    [{ "up.sh": "cd /; DC up" }, "up.sh:1 runs in a folder that has no Compose file"],
    [
      { "up.sh": "DC --env-file a.env --env-file gone.env up", ...example },
      "up.sh:1 names an env file that is not in the repository, and has no example",
    ],
    [
      { "up.sh": "DC --env-file a.secret up", ".gitignore": "*.secret" },
      "up.sh:1 names an env file that is not in the repository, and has no example",
    ],
    [
      { "up.sh": "F=a.yml; if x; then F=$(pick); fi; DC -f $F up" },
      "up.sh:1 chooses its files as it runs, in some arms",
    ],
    [{ "up.sh": "#".repeat(256 * 1024 + 1) }, "up.sh is larger than 256 KiB"],
    [
      { "package.json": `{"docker":${"[".repeat(1e5)}${"]".repeat(1e5)}}` },
      "package.json is too long or too deeply nested to follow",
    ],
    [
      { "up.sh": `${"for a in 1 2 3 4 5 6 7 8; do ".repeat(8)}: docker${"; done".repeat(8)}` },
      "up.sh is too long or too deeply nested to follow",
    ],
    [{ "up.sh": "DC --env-file a.secret up", ...example }, []],
    [{ "up.sh": "DC --env-file live.env up", "live.env.example": "" }, []],
    [{ "up.sh": "docker run --env-file gone a; cd sub/deep; DC up", "sub/deep/a": whole() }, []],
    ...[
      ["up.sh", "ssh host 'DC -f a.yml up'"],
      ["up.ps1", "DC --env-file a.env up"],
      ["Taskfile.yml", "tasks:\n\tup: DC --file a.yml up"],
    ].map(([name, text]) => [{ [name]: text }, `${name} names files to Compose in a form that is not read`]),
    [{ "up.sh": "# DC -f a.yml up\necho DC up" }, []],
    [{ "up.sh": "echo Now run DC -f a.yml up\n  printf 'DC -f b.yml up' > next.txt" }, []],
    [{ "up.sh": "#".repeat(256 * 1024) }, []],
  ])("%#", (files, wanted) => {
    const texts = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, script(text)]));
    expect(notFollowed(withFiles(texts))).toEqual([wanted].flat());
  });
});
