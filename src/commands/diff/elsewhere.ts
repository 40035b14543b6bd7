import { hasComposeName } from "../../repository/compose-content";
import { byBytes } from "../../source/provenance/values";
import { both, type Pair, SIDE_NAMES, type Side } from "./side";

/** The Compose files below the working folder that differ between two sides, and that neither has read. */
export function changedElsewhere(sides: Pair<Side>): string[] {
  const repositories = both((side) => sides[side].project.projects.repository);
  const { folders, workspace, ignored } = repositories.right;
  const paths = SIDE_NAMES.flatMap((side) => {
    const own = repositories[side].folders;
    return own.below(workspace.host.cwd).flatMap((folder) => own.files(folder, hasComposeName));
  });
  const isRead = (path: string): boolean => SIDE_NAMES.some((side) => sides[side].analysis.roles.has(path));
  const differs = (path: string): boolean => folders.text(path) !== repositories.left.folders.text(path);
  return [...new Set(paths)].filter((path) => !isRead(path) && differs(path) && !ignored.includes(path)).sort(byBytes);
}
