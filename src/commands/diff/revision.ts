import type { Project } from "../../repository/projects";
import { borrowing, type FileSystem } from "../../source/files/file-system";
import type { Revision } from "../../source/files/revision";
import type { FileRole } from "../../source/files/workspace";

const ENV_ROLES: readonly FileRole[] = ["env", "include-env", "service-env"];

/**
 * A project of a revision, with the env files that git does not track taken from the work tree. Only resolving tells
 * which files are env files, and one of them may lead to more, so it goes on until none is missing.
 */
export function withLocalEnvFiles(
  opened: Project,
  revision: Revision,
  workTree: FileSystem,
): { project: Project; fromWorkTree: string[] } {
  const borrowed = new Set<string>();
  const fileSystem = borrowing(opened.projects.options.fileSystem, workTree, (path) => borrowed.has(path));
  for (let project = opened; ; project = opened.reopen({ fileSystem })) {
    const untracked = project.analysis.resolution.files
      .map((file) => ({ ...file, path: file.standsFor ?? file.path }))
      .filter(({ path, role }) => ENV_ROLES.includes(role) && workTree.kind(path) === "file" && !revision.tracks(path));
    const missing = untracked.filter(({ path }) => fileSystem.kind(path) === "missing");
    if (missing.length === 0)
      return { project, fromWorkTree: [...new Set(untracked.flatMap(({ path, source }) => (source ? path : [])))] };
    for (const { path } of missing) borrowed.add(path);
  }
}
