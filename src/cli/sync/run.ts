import { planSync } from "../../commands/sync/sync";
import { formatSync } from "../../commands/sync/text";
import { openRevision } from "../../node/commit";
import { writeFiles } from "../../node/writer";
import { Workspace } from "../../source/files/workspace";
import type { Invocation } from "../invocation";
import { projectOptions, styleFor } from "../invocation";
import type { SyncFlags } from "./flags";
export function runSync(invocation: Invocation<SyncFlags>): number {
  const { args, flags, io } = invocation;
  const { from, since, generate } = flags;
  const plan = planSync({ ...projectOptions(invocation), path: args[0], from, since, generate, openRevision });
  const isNeeded = !plan.update.isCurrent;
  const writes = !flags.dryRun && !flags.check;
  if (writes && isNeeded) writeFiles([plan.write], io);
  io.stdout.write(formatSync(plan, writes, new Workspace(io), styleFor(io.stdout, invocation)));
  return flags.check && isNeeded ? 1 : 0;
}
