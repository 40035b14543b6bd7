import { planSettings, type SettingsUpdate } from "../../commands/init/init";
import { writeFiles } from "../../node/writer";
import { atMost, plural, visible } from "../../report/style";
import { formatPlace } from "../../source/diagnostics/place";
import { listed } from "../../source/diagnostics/problem";
import { usageError } from "../../source/diagnostics/usage-error";
import { groupBy } from "../../source/groups";
import type { Invocation } from "../invocation";

/** The flags that choose one project. */
const UNUSED_FLAGS = {
  file: "-f",
  envFile: "--env-file",
  envSet: "--env-set",
  projectName: "--project-name",
  projectDirectory: "--project-directory",
  workdir: "--workdir",
  profile: "--profile",
  allResources: "--all-resources",
  composeVersion: "--compose-version",
} as const;

const formatNotFollowed = ({ notFollowed }: SettingsUpdate): string =>
  Array.from(
    groupBy(notFollowed, ({ reason }) => reason),
    ([reason, all]) => {
      const places = [...new Set(all.map(({ file, line }) => formatPlace({ file, line })))];
      return `note: not followed, since it ${reason}: ${visible(listed(atMost(places, 10)))}\n`;
    },
  ).join("");

export function runInit({ flags, io }: Invocation<object>): number {
  const [, unused] = Object.entries(UNUSED_FLAGS).find(([key]) => Object.hasOwn(flags, key)) ?? [];
  if (unused)
    throw usageError(
      `init does not use ${unused}`,
      "It reads all below the working folder. Run it there without the flag, and edit the settings that it writes.",
    );
  const { update, write } = planSettings(io);
  const { exists, envSets, assumed, addition } = update;
  const name = visible(write.name);
  if (flags.dryRun) io.stdout.write(addition.split("\n").map(visible).join("\n"));
  else if (addition === "") io.stdout.write(`${name} lacks nothing.\n`);
  else {
    writeFiles([write], io);
    const counts = `${plural(envSets.length, "env set")} and ${plural(assumed.length, "assumed variable")}`;
    io.stdout.write(`${exists ? `Added ${counts} to ${name}` : `Wrote ${name} with ${counts}`}.\n`);
    io.stdout.write('Read it, then run "composenv check --recursive --all-env-sets".\n');
  }
  io.stderr.write(formatNotFollowed(update));
  return 0;
}
