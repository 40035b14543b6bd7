// Which runs of the plan become env sets, and under which names.

import { variantOf } from "../../loader/examples";
import type { Plan } from "../../repository/plan";
import { identityOf } from "../../repository/projects";
import type { Run } from "../../repository/run";
import type { Paths } from "../../source/files/paths";

/** A name for an env set, from the folder and the files that set it apart. */
function nameFor({ set: { files, envFiles }, folder }: Run, home: string, paths: Paths): string {
  const last = files.at(-1);
  const own = [last, envFiles.at(-1)].map((path) => variantOf(paths.basename(path ?? "")));
  const place = variantOf(paths.portable(home, last ? paths.dirname(last) : folder));
  return [...new Set([place, ...own])].filter(Boolean).join("-") || "default";
}

/**
 * The runs that say more than `check` finds by itself, with the default runs whose place those would take. `assumes`
 * tells whether a run has variables of its own to assume.
 */
export function newEnvSets(runs: readonly Run[], plan: Plan, assumes: (run: Run) => boolean): Run[] {
  const { open } = plan.projects;
  const defaults = new Map(plan.defaults.map((run) => [identityOf(open(run)), run]));
  const defaultOf = (run: Run): Run | undefined => defaults.get(identityOf(open(run)));
  const saysMore = (run: Run): boolean =>
    !defaultOf(run) || run.set.fragment === true || run.set.profiles.length > 0 || assumes(run);
  const directoryOf = (run: Run): string => open(run).analysis.resolution.directory;
  const added = runs.filter(({ origin }) => origin !== "settings");
  const taken = new Set(added.filter(saysMore).map(directoryOf));
  const kept = added.filter((run) => taken.has(directoryOf(run)));
  return kept.sort((a, b) => Number(!defaultOf(a)) - Number(!defaultOf(b)));
}

export function namesFor(runs: readonly Run[], taken: Iterable<string>, home: string, paths: Paths): Map<Run, string> {
  const used = new Set(taken);
  return new Map(
    runs.map((run) => {
      const stem = nameFor(run, home, paths);
      let name = stem;
      for (let number = 2; used.has(name); number++) name = `${stem}-${number}`;
      used.add(name);
      return [run, name];
    }),
  );
}
