import { isEnvFileName } from "../../../loader/examples";
import { isYamlName } from "../../../repository/compose-content";
import type { Project, Projects } from "../../../repository/projects";
import { runIn } from "../../../repository/run";
import { type DetailedFinding, findIn } from "../findings";
import { committedSecret } from "../rules/committed-secret";
import type { Sides } from "./reach";

/** The secrets that some changed files add. Each env file is opened by itself, since no run need read it. */
export function secretsAddedBy(
  paths: readonly string[],
  checked: readonly Project[],
  { before, after }: Sides<Projects>,
): DetailedFinding[] {
  const { workspace, scripts } = after.repository;
  const read = new Set(checked.flatMap(({ analysis }) => analysis.envFiles.map(({ source }) => source.path)));
  const envFiles = paths.filter(
    (path) => read.has(path) || (isEnvFileName(workspace.paths.basename(path)) && !scripts.open(path)),
  );
  if (envFiles.length === 0) return [];
  const earlier = [...envFiles, ...paths.filter(isYamlName)].map((path) => before.repository.folders.text(path));
  const wasCommitted = (value: string): boolean => earlier.some((text) => text.includes(value));
  return envFiles.flatMap((path) => {
    const project = after.open(runIn("guess", workspace.paths.dirname(path), { envFiles: [path] }));
    const found = findIn({ ...project, siblings: () => [], wasCommitted }, { rules: [committedSecret] });
    return found.filter(({ span }) => span?.file.path === path);
  });
}
