import type { ChildProcess, StdioOptions } from "node:child_process";
import { constants as osConstants } from "node:os";
import spawn from "cross-spawn";
import type { Environment } from "../loader/variables";
import { codeOf, orElse } from "./disk";
import { inheritedDescriptors, isInForeground, isUnderNohup, treats } from "./inheritance";
import { ENDING_SIGNALS } from "./signals";

/** What one program sends to another. The rest tell of a fault, stop a job, or serve the runtime itself. */
const FORWARDED: readonly NodeJS.Signals[] =
  process.platform === "win32"
    ? ["SIGINT"]
    : [...ENDING_SIGNALS, "SIGQUIT", "SIGUSR1", "SIGUSR2", "SIGALRM", "SIGVTALRM", "SIGABRT", "SIGPIPE", "SIGWINCH"];

/** Ctrl-C and Ctrl-\ signal every process in the foreground. */
const hasKey = (signal: NodeJS.Signals): boolean => signal === "SIGINT" || signal === "SIGQUIT";

/**
 * Node does not tell who sent a signal. One from the keyboard has reached the command already, and to a command that
 * handles it, a second one often means "stop at once".
 */
function forward(signal: NodeJS.Signals, pid: number): void {
  const wouldRepeat = hasKey(signal) && isInForeground() && treats(pid, signal, "SigCgt") !== false;
  if (!wouldRepeat) process.kill(pid, signal);
}

/** Node cannot start a command that ignores a hang-up, so under nohup it has a session of its own, where none comes. */
function forwardToSession(signal: NodeJS.Signals, pid: number): void {
  if (signal !== "SIGHUP") process.kill(hasKey(signal) ? -pid : pid, signal);
}

function streams(): StdioOptions {
  const open = new Set([0, 1, 2, ...inheritedDescriptors()]);
  return Array.from({ length: Math.max(...open) + 1 }, (_, number) => (open.has(number) ? number : "ignore"));
}

/**
 * Runs a command with this process's own descriptors, and no shell. Resolves to its exit status, or to the code of the
 * error that kept it from starting. If a signal ends it, the same signal ends this process.
 */
export function runChild(
  [program = "", ...args]: readonly string[],
  cwd: string,
  env: Environment,
): Promise<number | string> {
  return new Promise((done) => {
    let child: ChildProcess | undefined;
    const detached = isUnderNohup();
    const passOn = (signal: NodeJS.Signals): void => {
      const pid = child?.pid;
      // The command may have ended, or belong to another user by now.
      if (pid) orElse(undefined, () => (detached ? forwardToSession : forward)(signal, pid));
    };
    const release = (): void => {
      for (const signal of FORWARDED) process.off(signal, passOn);
    };
    const fail = (error: unknown): void => {
      release();
      done(codeOf(error) ?? "");
    };
    // Before the command starts: a signal in between would end this process, and leave the command running.
    for (const signal of FORWARDED) process.on(signal, passOn);
    try {
      // On Windows, cross-spawn finds npm's .cmd shims, and quotes the arguments for them.
      child = spawn(program, args, { cwd, env, stdio: streams(), detached });
    } catch (error) {
      return fail(error);
    }
    child.on("error", fail);
    child.on("exit", (status, signal) => {
      // Once it has had a listener, even SIGUSR1 or SIGPIPE ends Node as it ends other programs.
      release();
      if (signal) process.kill(process.pid, signal);
      done(status ?? 128 + (signal ? osConstants.signals[signal] : 0));
    });
  });
}
