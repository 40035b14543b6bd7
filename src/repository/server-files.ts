import { withoutExampleWord } from "../loader/examples";
import { typosOf } from "../source/text/similar";
import type { Repository } from "./repository";

function isTypo(path: string, { folders, ignored, workspace: { paths } }: Repository): boolean {
  const [folder, name] = [paths.dirname(path), paths.basename(path)];
  const lines = folders.upwardFrom(folder).flatMap((above) => ignored.linesIn(above));
  const listed = lines.map((line) => line.trim().replace(/.*\//, "")).filter((line) => !/[*?[!#]/.test(line));
  const present = folders.entries(folder).map((entry) => withoutExampleWord(entry.name));
  return !listed.includes(name) && typosOf(name, [...present, ...listed]).length > 0;
}

/**
 * Whether an absent env file is one that only a server has: git ignores it, a script writes it, or its folder lies
 * outside and is absent too. It is no typo of a file that is there, or that `.gitignore` names.
 */
export function isServerFile(path: string, repository: Repository): boolean {
  const { workspace, folders, ignored, scripts } = repository;
  const isOutside = workspace.isGitRoot(folders.root) && !workspace.paths.contains(folders.root, path);
  if (isOutside) return workspace.kind(workspace.paths.dirname(path)) === "missing";
  return (ignored.byRules(path) && !isTypo(path, repository)) || scripts.writerOf(path) !== undefined;
}
