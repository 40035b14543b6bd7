// What this process was given by the one that started it, and what Node hides. Only Linux tells, in /proc.

import { constants, lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { constants as os } from "node:os";
import { basename } from "node:path";
import { isatty } from "node:tty";
import { groupBy } from "../source/groups";
import { orElse } from "./disk";

const about = (pid: number, file: string): string => orElse("", () => readFileSync(`/proc/${pid}/${file}`, "latin1"));

/** Whether a process ignores a signal, or has a handler for it. Undefined where the system does not tell. */
export function treats(pid: number, signal: NodeJS.Signals, how: "SigIgn" | "SigCgt"): boolean | undefined {
  const mask = new RegExp(`^${how}:\\s*(\\w+)`, "m").exec(about(pid, "status"))?.[1];
  return mask === undefined ? undefined : ((BigInt(`0x${mask}`) >> BigInt(os.signals[signal] - 1)) & 1n) === 1n;
}

/** Whether a key such as Ctrl-C would signal this process. */
export function isInForeground(): boolean {
  const status = about(process.pid, "stat");
  const [, , group, , , foregroundGroup] = status.slice(status.lastIndexOf(")") + 2).split(" ");
  return status ? group === foregroundGroup : isatty(0);
}

/**
 * Node stops ignoring SIGHUP as it starts, so `nohup` is known by its traces: bash and zsh put the program that they
 * started into `_`, and a script that runs under it ignores the signal itself.
 */
export function isUnderNohup(): boolean {
  if (process.platform === "win32" || [0, 1, 2].some((descriptor) => isatty(descriptor))) return false;
  const isIgnored = [process.pid, process.ppid].some((pid) => treats(pid, "SIGHUP", "SigIgn"));
  return isIgnored || basename(process.env._ ?? "") === "nohup";
}

interface Descriptor {
  readonly number: number;
  /** A path, or a text such as `pipe:[123]`. */
  readonly target: string;
  readonly isWritable: boolean;
}

function descriptorsOf(pid: number): Descriptor[] {
  const folder = `/proc/${pid}/fd`;
  const read = (name: string): Descriptor => ({
    number: Number(name),
    target: readlinkSync(`${folder}/${name}`),
    isWritable: (lstatSync(`${folder}/${name}`).mode & constants.S_IWUSR) !== 0,
  });
  return orElse([], () => readdirSync(folder)).flatMap((name) => orElse([], () => [read(name)]));
}

/**
 * The open descriptors, but for those of the runtime's event loop: its anonymous ones, and the pipes of which it has
 * both ends. make gives both ends of a pipe too, and holds them itself.
 */
export function inheritedDescriptors(): number[] {
  const parents = new Set(descriptorsOf(process.ppid).map(({ target }) => target));
  return [...groupBy(descriptorsOf(process.pid), ({ target }) => target)].flatMap(([target, ends]) => {
    const hasBothEnds = target.startsWith("pipe:") && new Set(ends.map(({ isWritable }) => isWritable)).size === 2;
    const isOwn = target.startsWith("anon_inode:") || (hasBothEnds && !parents.has(target));
    return isOwn ? [] : ends.map(({ number }) => number);
  });
}
