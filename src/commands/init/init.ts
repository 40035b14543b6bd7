import { withoutIgnored } from "../../repository/ignored";
import { planBelow } from "../../repository/plan";
import { Projects } from "../../repository/projects";
import type { Run } from "../../repository/run";
import { notFollowedIn } from "../../repository/script-runs";
import { parseSettings, SETTINGS_FILE } from "../../settings/settings";
import { UsageError, usageError } from "../../source/diagnostics/usage-error";
import { layered } from "../../source/files/file-system";
import type { FileWrite } from "../../source/files/file-write";
import { rewriting } from "../../source/files/file-write";
import { type Host, Workspace } from "../../source/files/workspace";
import { encode, UTF8 } from "../../source/text/encoding";
import { lineOf, SourceFile } from "../../source/text/span";
import { assumptionsFor } from "./assumed";
import { namesFor, newEnvSets } from "./env-sets";
import { settingsItems } from "./items";
import { settingsText } from "./settings-text";

/** What `.composenv.yaml` should become. Nothing is written yet. */
export interface SettingsUpdate {
  /** Absolute. */
  readonly path: string;
  readonly exists: boolean;
  /** The names of the new env sets. */
  readonly envSets: readonly string[];
  /** The variables that are newly assumed, in any env set or in all. */
  readonly assumed: readonly string[];
  /** The scripts and the commands that gave no env set, since they could not be read exactly. */
  readonly notFollowed: readonly { readonly file: string; readonly line: number | null; readonly reason: string }[];
  /** The new lines. Empty if there is nothing to add. */
  readonly addition: string;
  /** Its whole new content. */
  readonly bytes: Uint8Array;
}

/** The settings must hold in every clone, so neither the shell counts nor what git ignores, but for the settings. */
function projectsOf(host: Host): Projects {
  const { fileSystem, cwd, platform } = host;
  const committed = withoutIgnored(host);
  const isSettings = (path: string): boolean => new Workspace(host).paths.basename(path) === SETTINGS_FILE;
  const read: typeof committed.read = (path, limit) => (isSettings(path) ? fileSystem : committed).read(path, limit);
  return new Projects({ fileSystem: layered(committed, { read }), cwd, platform, useExamples: true, isExact: true });
}

export function planSettings(host: Host): { update: SettingsUpdate; write: FileWrite } {
  const projects = projectsOf(host);
  const { repository, open } = projects;
  const { workspace } = repository;
  const { paths } = workspace;
  const settings = repository.settings.at(host.cwd);
  if (settings.problems.length > 0) throw new UsageError(settings.problems);
  const plan = planBelow(host.cwd, projects);
  if (repository.composeFilesIn(plan.extent.folders).length === 0)
    throw usageError("no Compose file was found", "Run this in a folder that has Compose files below it.");
  const before = settings.file;
  const path = before?.path ?? paths.join(host.cwd, SETTINGS_FILE);
  const home = paths.dirname(path);
  // A project that has settings of its own is left to those.
  const isOurs = (run: Run): boolean => {
    const { directory } = open(run).analysis.resolution;
    return paths.contains(host.cwd, directory) && open(run).analysis.settings === settings;
  };
  const runs = plan.runs.filter(isOurs);
  const opened = runs.map((run) => ({ ...open(run), run }));
  const assumptions = assumptionsFor(opened);
  const added = newEnvSets(runs, plan, (run) => assumptions.byRun.has(run));
  const names = namesFor(added, settings.envSets.keys(), home, paths);
  const items = settingsItems({ projects: opened, names, assumptions }, home, paths);
  const { text, addition } = settingsText(items, before?.text ?? "", settings.root);
  if (parseSettings(new SourceFile(path, text), workspace).problems.length > 0) {
    throw usageError(
      `cannot add to ${workspace.show(path)} as it is laid out`,
      "Write each of its top-level keys on a line of its own.",
    );
  }
  const update = {
    path,
    exists: before !== undefined,
    envSets: [...names.values()],
    assumed: [...new Set([assumptions.everywhere, ...assumptions.byRun.values()].flat().map(({ name }) => name))],
    notFollowed: notFollowedIn(plan.scripts, repository).map(({ path: file, span, reason }) => ({
      file: workspace.show(span?.file.path ?? file),
      line: span ? lineOf(span) : null,
      reason,
    })),
    addition,
    bytes: encode(text, before?.encoding ?? UTF8),
  };
  return { update, write: rewriting(path, before, text, workspace) };
}

/** Works out the settings that `composenv init` would write, from the scripts and the files below the working folder. */
export const updateSettings = (host: Host): SettingsUpdate => planSettings(host).update;
