import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { shell } from "../../built";
import { web } from "../check/run";

const files = {
  "compose.yaml": web("image: a", "environment: {A: '$B and $$HOME', PATH: /app, LD_PRELOAD: /a.so, GONE: }"),
  ".env": "B=b",
};

test("the command gets the service's variables and its arguments as they are, and the host keeps its own", () => {
  const run = shell(`composenv run web -- sh -c 'echo "$A|$1|$LD_PRELOAD"; exit 7' sh '$A --json *'`, files);
  expect(run).toMatchObject({
    status: 7,
    stdout: "b and $HOME|$A --json *|\n",
    stderr: expect.stringContaining("PATH and LD_PRELOAD"),
  });
});

test.each([
  ["run -- sh -c 'test $B = b'", 0],
  ["run gone -- true", 125],
  ["run web true", 125],
  ["run -- ./compose.yaml", 126],
  ["run -- no-such-command", 127],
  ["run -- sh -c 'kill -TERM $$'", 143],
])("%s exits with %i", (args, status) => {
  expect(shell(`composenv ${args}; exit $?`, files).status).toBe(status);
});

const IDLE = "while :; do sleep 0.05; done";

test.each(["TERM", "HUP", "USR1", "USR2", "ALRM", "WINCH"])("SIG%s is passed on", (signal) => {
  const command = `sh -c 'trap "exit 9" ${signal}; kill -${signal} $PPID; ${IDLE}'`;
  expect(shell(`composenv run -- ${command}`, files)).toMatchObject({ status: 9, stderr: "" });
});

test.each(["USR1", "PIPE", "ALRM", "KILL"])("SIG%s, which ends the command, ends composenv too", (signal) => {
  const line = `exec composenv run -- sh -c 'kill -${signal} $$'`;
  expect(shell(line, files)).toMatchObject({ signal: `SIG${signal}`, stderr: "" });
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  const RUN = "composenv run --";

  test.each([
    ["nohup, started by bash", (line) => `bash -c 'nohup ${line}; :'`],
    ["a script that ignores it", (line) => `trap "" HUP; ${line}; :`],
  ])("under %s, a hang-up ends nothing, and the command is out of its way", (_, start) => {
    const job = "kill -HUP $PPID; [ $(cut -d' ' -f5 /proc/$$/stat) = $$ ] && sleep 0.2 && echo finished";
    expect(shell(start(`${RUN} sh job`), { ...files, job }).stdout).toBe("finished\n");
  });

  test("under nohup, other signals are still passed on", () => {
    const job = `trap "exit 9" TERM; kill -TERM $PPID; ${IDLE}`;
    expect(shell(`trap "" HUP; ${RUN} sh job; exit $?`, { ...files, job }).status).toBe(9);
  });

  test("the command has the descriptors that it would have under env", () => {
    const list = (start) => shell(`echo | ${start} ls /proc/self/fd 3<.env 4>&1 5<&0 9>out`, files).stdout;
    expect(list(RUN)).toBe(list("env"));
    expect(shell(`${RUN} sh -c 'cat <&3 >&9' 3<.env 9>out; cat out`, files).stdout).toBe("B=b");
  });

  describe.runIf(spawnSync("script", ["--version"]).status === 0)("in a terminal", () => {
    const inTerminal = (keys, job) =>
      shell(
        `{ ${keys}; until [ -e done ]; do sleep 0.05; done; } | { script -qec 'exec ${RUN} "$NODE" job' /dev/null; touch done; }`,
        {
          ...files,
          job,
        },
      ).stdout;

    test("Ctrl-C reaches the command once", () => {
      const job = `process.on("SIGINT", () => { console.log("got it"); setTimeout(process.exit, 300); });
        setInterval(() => {}, 99); require("fs").writeFileSync("up", "");`;
      expect(inTerminal("until [ -e up ]; do sleep 0.05; done; printf '\\003'", job).match(/got it/g)).toHaveLength(1);
    });

    test("SIGINT from kill ends a command that has no handler for it", () => {
      const job = `process.on("SIGINT", () => {}).removeAllListeners("SIGINT"); console.log("started");
        process.kill(process.ppid, "SIGINT"); setTimeout(console.log, 5000, "survived");`;
      expect(inTerminal(":", job).trim()).toBe("started");
    });
  });
});
