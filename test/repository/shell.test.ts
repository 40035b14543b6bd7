import { describe, expect, test } from "vitest";
import { callsIn, flagsIn, notFollowed, placeOf, projectsOf, withFiles } from "./tree";

/** `DC` stands for `docker compose`. */
const script = (text) => text.replaceAll("DC ", "docker compose ");
const expectFlags = (text, wanted, more = {}) => expect(flagsIn("up.sh", script(text), more)).toEqual([wanted].flat());

describe("a call of Docker", () => {
  test.each([
    ["DC up", "in ."],
    ["docker-compose -f a.yml up", "-f a.yml"],
    ["/usr/bin/podman-compose --file=a.yml -fb.yml -f=c.yml up", "-f a.yml -f b.yml -f c.yml"],
    ["docker.exe --context x compose --file a.yml -f a.yml up", "-f a.yml"],
    [
      "DC --env-file a.env --profile x --profile=y --project-directory sub up",
      "in . -E a.env --profile x --profile y --project-directory sub",
    ],
    ["DC --project-directory x --project-directory sub up", "in . --project-directory sub"],
    [
      "DC -p a --project-name b --ansi c --progress d --parallel 1 --log-level e -H f --context g -f a.yml up",
      "-f a.yml",
    ],
    ["DC --verbose -f a.yml logs -f web", "-f a.yml"],
    ["DC constructor -f a.yml", "in ."],
    ["docker --context dry-run --config builder compose -f a.yml up", "-f a.yml"],
    ["$DOCKERCOMPOSE -f a.yml up; $MY_COMPOSE -f b.yml up; $COMPOSE_DIR -f c.yml up", "-f a.yml"],
    ["docker stack deploy --resolve-image never -c a.yml --compose-file b.yml shop", "-f a.yml -f b.yml"],
    ["COMPOSE_FILE=b.yml docker stack up -c a.yml $NAME", "-f a.yml"],
    ["COMPOSE_ENV_FILES=dev.env docker run --rm $IMAGE", "in ."],
    ["docker run --env-file a.env x; docker create --env-file dev.env x", ["in . -E a.env", "in . -E dev.env"]],
    [
      "COMPOSE_FILE=a.yml:b.yml COMPOSE_ENV_FILES=a.env,dev.env COMPOSE_PROFILES=x,y DC up",
      "-f a.yml -f b.yml -E a.env -E dev.env --profile x --profile y",
    ],
    ["COMPOSE_PATH_SEPARATOR=, COMPOSE_FILE=c.yml COMPOSE_FILE=a.yml,b.yml DC up", "-f a.yml -f b.yml"],
    ["export COMPOSE_FILE=a.yml; DC -f b.yml up", "-f b.yml"],
    ["COMPOSE_FILE=a.yml; DC up", "in ."],
    ["export COMPOSE_FILE; DC up", "?"],
    ["sudo -E env A=1 timeout 10s nice nohup exec command time eval npx cross-env winpty DC -f a.yml up", "-f a.yml"],
    ["$SUDO DC -f a.yml up; $BIN/docker-compose -f b.yml up", ["-f a.yml", "-f b.yml"]],
    [
      "$COMPOSE -f a.yml up; $DOCKER compose -f b.yml up; ${docker_compose_cmd} -f c.yml up",
      ["-f a.yml", "-f b.yml", "-f c.yml"],
    ],
    ['DC -f a.yml "$@"; DC -f b.yml $1 $2', ["-f a.yml", "-f b.yml"]],
    ["DC -f a.yml --profile $P up", "-f a.yml"],
    ...["DC $X up", "DC $X -f a.yml", "DC -f $X up", "DC -f", "DC -f - up", "DC --env-file $X up"].map((text) => [
      text,
      "?",
    ]),
    ...["DC --project-directory $X up", "cd $X; DC up", "cd $X; DC -f a.yml up", "DC -f *.yml up"].map((text) => [
      text,
      "?",
    ]),
    ["cd $X; DC -f /project/a.yml up", "-f a.yml"],
    ["cd $X; DC -f /project/a.yml --env-file a.env up", "?"],
    ...["DC version", "DC ls", "DC help", "DC --version", "DC up --help", "docker compose", "docker ps"].map((text) => [
      text,
      [],
    ]),
    ...["docker stack rm a", "docker exec compose up", "echo DC up", "# DC up", "mydocker compose up"].map((text) => [
      text,
      [],
    ]),
    ...["docker-composer up", "$MY_COMPOSE up", "$COMPOSE_DIR up"].map((text) => [text, []]),
  ])("%s", (text, wanted) => expectFlags(text, wanted));

  test.each("down stop kill rm logs ps exec top port cp images events restart".split(" "))(
    "%s starts nothing",
    (word) => {
      const calls = callsIn("up.sh", script(`DC ${word}; DC up; DC ${word}x; DC x${word}`));
      expect(calls.map(({ deploys }) => deploys)).toEqual([false, true, true, true]);
    },
  );

  test("has its tool, its line and the words before it", () => {
    const calls = callsIn("up.sh", "\nA=1 sudo docker compose up\ndocker stack deploy -c a.yml x\ndocker run a");
    expect(calls.map(({ tool, span, prefix }) => [tool, placeOf(span), prefix])).toEqual([
      ["compose", "up.sh:2", ["A=1", "sudo"]],
      ["stack", "up.sh:3", []],
      ["run", "up.sh:4", []],
    ]);
  });
});

describe("words", () => {
  test.each([
    ["F='-f a.yml   -f b.yml'; DC $F up", "-f a.yml -f b.yml"],
    ["F='-f a.yml'; DC ${F} up", "-f a.yml"],
    ["F='a b.yml'; DC -f \"$F\" -f \"${F}\" -f 'a b'.yml up", "-f a b.yml"],
    ['F=(-f "a.yml"); F+=(-f b.yml); DC "${F[@]}" up', "-f a.yml -f b.yml"],
    ["F=a; F+=.yml; G+=b.yml; DC -f $F -f $G up", "-f a.yml -f b.yml"],
    ["F=a.yml; F=b.yml; DC -f $F up", "-f b.yml"],
    ["DC -f ${F:-a.yml} -f ${1-b.yml} up", "-f a.yml -f b.yml"],
    ["F=b.yml; G=; DC -f ${F:-a.yml} -f ${G:-c.yml} up", "-f b.yml -f c.yml"],
    ["F=$1; DC -f ${F:-a.yml} up", "-f a.yml"],
    [": ${F:=a.yml}; DC -f $F up", "-f a.yml"],
    [": ${F:-a.yml}; DC -f $F up", "?"],
    ["F=a.yml; DC -f ${F:?} ${F:+-f b.yml} ${G:+-f c.yml} up", "-f a.yml -f b.yml"],
    ["F=a.yml; DC -f ${#F} up", "?"],
    ["F=a.yml; DC -f ${F/a/b} up", "?"],
    ["DC -f ${F%/*} up", "?"],
    ["F=a.yml; read -r F; DC -f $F up", "?"],
    ["local F=a.yml; readonly G=b.yml; typeset H=c.yml; DC -f $F -f $G -f $H up", "-f a.yml -f b.yml -f c.yml"],
    ['for f in a b; do F="$F -f $f.yml"; done; DC $F up', "-f a.yml -f b.yml"],
    ["for f; do DC -f $f up; done", "?"],
    ["while true; do DC -f a.yml up; done; { DC -f b.yml up; } > log", ["-f a.yml", "-f b.yml"]],
    ["x=$(DC -f a.yml config) | DC -f b.yml up", ["-f a.yml", "-f b.yml"]],
    ["DC -f a.yml \\\r\n  -f b.yml up\r\n", "-f a.yml -f b.yml"],
    [`F=${"x".repeat(10_001)}; DC -f $F up`, "?"],
  ])("%#: %.60s", (text, wanted) => expectFlags(text, wanted));
});

describe("the folder", () => {
  test.each([
    ["cd sub && DC up", "in sub"],
    ["cd -- sub; DC -f a.yml up", "-f sub/a.yml"],
    ["cd sub || exit 1; DC up", "in sub"],
    ["cd sub; cd -; DC up", "in ."],
    ["(cd sub; DC up); DC up", ["in sub", "in ."]],
    ["x=$(cd sub); DC up", "in ."],
    ["pushd sub; pushd ..; popd; DC up; popd; DC up", ["in sub", "in ."]],
    ["cd sub; popd; DC up", "?"],
    ["cd $X; cd ..; DC up", "?"],
    ["cd $X; cd /project/sub; DC up", "in sub"],
    ['cd sub; DC -f "$PWD/a.yml" -f "$(pwd)/b.yml" up', "-f sub/a.yml -f sub/b.yml"],
    ['cd sub; cd "$(dirname "$0")"; DC up', "in ."],
    ['cd sub; cd "${BASH_SOURCE%/*}"; DC up', "in ."],
    ['D=$(cd "$(dirname "$0")/sub" && pwd); DC -f $D/a.yml up', "-f sub/a.yml"],
    ["A=$(realpath a.yml); B=$(readlink -f b.yml); cd sub; DC -f $A -f $B up", "-f a.yml -f b.yml"],
    ["cd sub; cd $(git rev-parse --show-toplevel); DC up", "in ."],
    ["cd $(git branch); DC up", "?"],
    ["cd $(echo --show-toplevel); DC up", "?"],
    ["cd sub; DC -f $GITHUB_WORKSPACE/a.yml -f $CI_PROJECT_DIR/b.yml up", "-f a.yml -f b.yml"],
  ])("%s", (text, wanted) => expectFlags(text, wanted));

  test.each([
    ["sub/up.sh", "DC -f a.yml up", "-f sub/a.yml"],
    ["sub/up.sh", "DC -f c.yml up", "-f c.yml"],
    ["sub/up.sh", "DC -f gone.yml up", "-f sub/gone.yml"],
    ["sub/up.sh", "DC -f gone.yml up; DC -f gone.yml -f c.yml up", ["-f gone.yml", "-f gone.yml -f c.yml"]],
    ["sub/up.sh", "DC up", "in sub"],
    ["bin/up.sh", "DC up", "in ."],
    ["bin/up.sh", "docker run --env-file dev.env a", "in . -E dev.env"],
    ["bin/up.sh", "docker run a", "in bin"],
  ])("%s starts where its files are: %s", (name, text, wanted) => {
    expect(flagsIn(name, script(text))).toEqual([wanted].flat());
  });
});

describe("each arm is a run of its own", () => {
  test.each([
    [
      'if [ "$1" = prod ]; then F=prod.yml; E=prod.env; else F=dev.yml; E=dev.env; fi; DC -f $F --env-file $E up',
      ["-f dev.yml -E dev.env", "-f prod.yml -E prod.env"],
    ],
    [
      "if [[ $1 == a ]]; then F=a; elif test $1 = b; then F=b; else F=c; fi; DC -f $F.yml up",
      ["-f c.yml", "-f a.yml", "-f b.yml"],
    ],
    ["if [ $1 != prod ]; then F=dev; else F=$1; fi; DC -f $F.yml up", ["-f dev.yml", "-f prod.yml"]],
    ["if [ $N -ne 1 ]; then F=a; fi; if [ $N -eq 1 ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["case $1 in prod|dev) F=$1;; *) exit 1;; esac; DC -f $F.yml up", ["-f prod.yml", "-f dev.yml"]],
    ["case $1 in p*) F=prod;; *) F=dev;; esac; DC -f $F.yml up", ["-f dev.yml", "-f prod.yml"]],
    [
      "case $(uname) in Linux) F=a;; Darwin) F=b;; *) F=c;; esac; DC -f $F.yml up",
      ["-f c.yml", "-f a.yml", "-f b.yml"],
    ],
    ['P=b; case b in a) F=a;; "$P") F=b;; *) F=c;; esac; DC -f $F.yml up', "-f b.yml"],
    ["case $1 in a) DC -f a.yml up;; b) DC -f b.yml up;; esac", ["-f a.yml", "-f b.yml"]],
    [
      'E=${1:-dev}; N=$E.env; if [ "$E" = prod ]; then DC -f prod.yml --env-file $N up; exit; fi; DC --env-file $N up',
      ["in . -E dev.env", "-f prod.yml -E prod.env"],
    ],
    [
      "case $1 in x) M=live; E=prod;; *) M=test; E=dev;; esac; if [ $M = live ]; then F='-f b.yml'; fi; DC -f a.yml $F --env-file $E.env up",
      ["-f a.yml -E dev.env", "-f a.yml -f b.yml -E prod.env"],
    ],
    [
      "if gpu; then F='-f b.yml'; fi; if gpu; then E='--env-file a.env'; fi; DC -f a.yml $F $E up",
      ["-f a.yml", "-f a.yml -f b.yml -E a.env"],
    ],
    [
      'F=; if x; then F="$F -f b.yml"; fi; if y; then F="$F -f c.yml"; fi; DC -f a.yml $F up',
      ["-f a.yml", "-f a.yml -f b.yml", "-f a.yml -f c.yml", "-f a.yml -f b.yml -f c.yml"],
    ],
    ["F=a; if x; then if y; then F=b; else F=c; fi; fi; DC -f $F.yml up", ["-f a.yml", "-f c.yml", "-f b.yml"]],
    ['F=a; [ "$1" = b ] && F=b; DC -f $F.yml up', ["-f a.yml", "-f b.yml"]],
    ['[ "$1" = b ] && F=b || F=c; DC -f $F.yml up', ["-f c.yml", "-f b.yml"]],
    ["F=a; build || F=b; DC -f $F.yml up", "-f a.yml"],
    ["build || DC -f b.yml up", "-f b.yml"],
    ['F=a; if [ -n "$GPU" ]; then F=b; fi; DC -f $F.yml up', ["-f b.yml", "-f a.yml"]],
    ['G=${GPU:-}; F=a; if [ -z "$G" ]; then F=b; fi; DC -f $F.yml up', ["-f a.yml", "-f b.yml"]],
    ['G=x; F=a; if [ -z "$G" ]; then F=b; fi; if [ -n "$G" ]; then F=$F.yml; fi; DC -f $F up', "-f a.yml"],
    ["G=; F=a; if [[ -z $G ]]; then F=b; fi; DC -f $F.yml up", "-f b.yml"],
    ['F=a; if [ "$A" = "$B" ]; then F=b; fi; DC -f $F.yml up', ["-f a.yml", "-f b.yml"]],
    ["F=a; if [ -f b.yml ]; then F=b; fi; DC -f $F.yml up", "-f b.yml"],
    ["F=a; if [ x = x -a $1 = b ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; if [ -z x -o $1 ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; if [[ x =~ x ]]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; if [ x '<=' x ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; if [ b.yml -ef a.yml ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; if [ ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; G='x y'; if [ $G = 'x y' ]; then F=b; fi; DC -f $F.yml up", "-f b.yml"],
    ["F=a; G=; if [ -z $G ]; then F=b; fi; DC -f $F.yml up", "-f b.yml"],
    ["F=a; if [ -d b.yml ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; if [ -e server.flag ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["F=a; if [ x = y ]; [ x = x ]; then F=b; fi; DC -f $F.yml up", ["-f a.yml", "-f b.yml"]],
    ["if DC -f a.yml config; then :; fi", "-f a.yml"],
    ["if x; then cd sub; fi; DC up", ["in .", "in sub"]],
    ["if x; then P=a; else P=b; fi; DC --profile $P up", ["in . --profile b", "in . --profile a"]],
    ["if x; then D=docker-compose; else D='docker compose'; fi; $D -f a.yml up", "-f a.yml"],
    ["if x; then F='-f docker-compose.yml'; else F='-f b.yml'; fi; DC $F up", ["-f b.yml", "-f docker-compose.yml"]],
    ["if x; then D=podman-compose; else D=docker-compose; fi; $D -f a.yml up", "-f a.yml"],
    ["if x; then D=docker/a; else D=b; fi; $D -f a.yml up", []],
    ["if x; then exit; fi; DC up; exit; DC -f a.yml up", "in ."],
  ])("%s", (text, wanted) => expectFlags(text, wanted));

  const optional = (count) =>
    Array.from({ length: count }, (_, n) => `if t${n}; then P="$P --profile p${n}"; fi\n`).join("");

  test("for up to 32 combinations, the single arms first", () => {
    const files = (count) => withFiles({ "up.sh": `${optional(count)}docker compose $P up` });
    expect([notFollowed(files(5)), notFollowed(files(6))]).toEqual([
      [],
      ["up.sh has more than 32 combinations of branches"],
    ]);
    const flags = flagsIn("up.sh", `${optional(20)}docker compose $P up`);
    expect([flags.length, flags[20]]).toEqual([32, "in . --profile p19"]);
  });

  test("branches that choose no file count for nothing", () => {
    expect(notFollowed(withFiles({ "up.sh": `${optional(50)}echo $P; docker compose up $P` }))).toEqual([]);
  });
});

describe("functions and sourced files", () => {
  const lib = { "lib.sh": script("F=b.yml\r\nunused() { DC -f c.yml up; }\nstart() { DC -f $F up; }\n. ./lib.sh") };
  test.each([
    ['dc() { DC -f a.yml "$@"; }; dc -f b.yml up', "-f a.yml -f b.yml"],
    ["dc() { DC -f $1 $* $9; }; dc a.yml up", "-f a.yml"],
    ['dc() { f=$1; shift; DC -f $f "$@"; }; dc a.yml -f b.yml up', "-f a.yml -f b.yml"],
    ['dc() { shift 2; DC "$@"; }; dc x y -f b.yml up', "-f b.yml"],
    ["dc() { DC -f $F up; }; F=a.yml; dc; F=b.yml; dc; F=c.yml", ["-f a.yml", "-f b.yml"]],
    ["dc() { DC up; }; COMPOSE_FILE=a.yml dc", "-f a.yml"],
    ['up() { DC -f $F up; }; F=a.yml; "$@"; exit', "-f a.yml"],
    ["one() { cd sub; }; two() { DC up; }", "in ."],
    ["pick() { F=a.yml; return; F=b.yml; }; pick; DC -f $F up", "-f a.yml"],
    ["die() { exit 1; }; die; DC up", []],
    ["again() { again; DC up; }; again", "in ."],
    [". ./lib.sh; DC -f $F up", "-f b.yml"],
    ["source lib.sh; F=a.yml; start # docker", "-f a.yml"],
    ["source $X; source gone.sh; DC -f $F up", "?"],
  ])("%s", (text, wanted) => expectFlags(text, wanted, lib));
});

describe("what is exported", () => {
  const files = { "vars.env": "A=1\n", ".env.example": "A=\n" };
  const exportsA = (text) => callsIn("up.sh", script(text), files)[0].exports("A");
  test.each([
    "A=1 DC up",
    "env A=1 DC up",
    "export A=1; DC up",
    "A=1; export B A; DC up",
    "export A; export B; export A; DC up",
    "declare -rx A=1; DC up",
    "set -ea; A=1; set +a; DC up",
    "set -o allexport; . ./vars.env; DC up",
    "set -a; . ./.env; DC up",
    "export $(grep -v '^#' vars.env | xargs); DC up",
    "export A=1; sudo -E DC up",
    "export A=1; sudo -n -HnEkP DC up",
    "export A=1; sudo --preserve-env DC up",
    "export A=1; sudo --preserve-env=B,A DC up",
    "export A=1; sudo --preserve-env=$NAMES DC up",
  ])("%s exports it", (text) => expect(exportsA(text)).toBe(true));

  test.each([
    "A=1; DC up",
    "AB=1 DC up",
    "DC up A=1",
    "A=1 echo; DC up",
    "DC up; export A=1",
    "declare -r A=1; DC up",
    "set -e; A=1; DC up",
    "set -a; set +a; A=1; DC up",
    ". ./vars.env; DC up",
    "local $(cat vars.env); DC up",
    "export $(cat dev.env); A=1; DC up",
    'if [ -z "$A" ]; then echo; fi; DC up',
    "export A=1; sudo DC up",
    "export A=1; sudo -n --x-E -E=1 DC up",
    "export A=1; sudo --preserve-env=AB,B DC up",
  ])("%s does not", (text) => expect(exportsA(text)).toBe(false));
});

test.each([
  ["echo A=1 > .env", true],
  ["cat >> .env <<END\nA=1\nEND", true],
  ["{ echo A=1; } > .env", true],
  ...["cp a .env", "mv a .env", "ln -s a .env", "echo | tee -a .env", "touch .env"].map((text) => [text, true]),
  ["cd sub; F=../.env; echo > $F", true],
  ...["cat < .env # docker", "cp .env a", "scp a .env # docker", "echo > $DIR/.env", "echo > sub/.env"].map((text) => [
    text,
    false,
  ]),
])("%j writes .env: %s", (text, writes) => {
  const writer = projectsOf({ "setup.sh": `\n${text}` }).repository.scripts.writerOf("/project/.env");
  expect(writer && placeOf(writer)).toBe(writes ? "setup.sh:2" : undefined);
});

test("the line that has a shell read an env file is found, among scripts that read none", () => {
  const files = withFiles({ "a.sh": "docker compose up", "b.sh": "ls\n. ./dev.env" });
  const { scripts } = projectsOf(files).repository;
  expect(placeOf(scripts.sourcerOf("/project/dev.env"))).toBe("b.sh:2");
  expect(scripts.sourcerOf("/project/prod.env")).toBeUndefined();
});
