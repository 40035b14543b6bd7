import { identityOf, type Project } from "../../repository/projects";
import { groupBy } from "../../source/groups";
import type { CheckedProject } from "./rule";

/** Gives a project the other runs of its folder: those that are checked with it, the env sets, and the default run. */
export function withSiblings(checked: readonly Project[]): (project: Project) => CheckedProject {
  const byDirectory = groupBy(checked, ({ analysis }) => analysis.resolution.directory);
  return (project) => ({
    ...project,
    siblings() {
      const { projects, analysis } = project;
      const { directory } = analysis.resolution;
      // Flags would apply to every run, and make them all alike.
      const isPlain = !projects.options.files?.length && !projects.options.envFiles?.length;
      const hasDefault = projects.options.envSet === undefined && projects.repository.folders.isProject(directory);
      const runs = isPlain
        ? [...projects.envSetsIn(directory), ...(hasDefault ? [projects.defaultRun(directory)] : [])]
        : [];
      const all = new Set([...(byDirectory.get(directory) ?? []), ...runs.map(projects.open)]);
      return [...all].filter((other) => identityOf(other) !== identityOf(project));
    },
  });
}
