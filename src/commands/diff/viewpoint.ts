import { type Analysis, secretsOf } from "../../analysis/analysis";
import type { Viewpoint } from "../../analysis/message";
import type { SecretNames } from "../../analysis/secrets/names";
import { Projects } from "../../repository/projects";
import { runIn } from "../../repository/run";
import { type ConfiguredOptions, configure } from "../../settings/env-sets";
import type { Settings } from "../../settings/settings";
import { Workspace } from "../../source/files/workspace";
import type { Side } from "./side";

/** What one side keeps secret stays so, whatever the other says. */
function secretNames(all: readonly Settings[]): SecretNames {
  const written = [...new Set(all)].filter(({ root }) => root);
  const exempt = written.map(({ notSecrets }) => notSecrets);
  return {
    secrets: written.flatMap(({ secrets }) => secrets),
    notSecrets: exempt[0]?.filter((name) => exempt.every((names) => names.includes(name))),
  };
}

/** The other ways to run the project of a side: its env sets, and what Compose finds by itself. */
export function otherRunsOf({ project, analysis, resolution }: Side): Analysis[] {
  if (analysis.settings.envSets.size === 0) return [];
  const { fileSystem, cwd, platform, env, home } = project.projects.options;
  const projects = new Projects({ fileSystem, cwd, platform, env, home, assumesNothing: true });
  const { directory } = resolution;
  const sharing = projects
    .envSetsAt(directory)
    .filter(({ set }) => set.envFiles.some((path) => analysis.roles.has(path)));
  const runs = new Set([runIn("default", directory), ...projects.envSetsIn(directory), ...sharing]);
  return Array.from(runs, (run) => projects.open(run).analysis);
}

/** How to show some sides together. What is secret in one of them, or in `others`, is secret in all. */
export function viewOf(
  sides: readonly Side[],
  options: ConfiguredOptions,
  others: readonly Analysis[] = [],
): Viewpoint {
  const analyses = sides.map(({ analysis }) => analysis);
  const names = secretNames([configure(options).settings, ...analyses.map(({ settings }) => settings)]);
  return { secrets: secretsOf([...analyses, ...others], names), workspace: new Workspace(options) };
}
