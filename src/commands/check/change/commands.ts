import { Marked } from "../../../analysis/secrets/marked";
import type { Projects } from "../../../repository/projects";
import { obstacleTo } from "../../../repository/script-runs";
import { isReadme } from "../../../repository/scripts/kinds";
import type { Script } from "../../../repository/scripts/scripts";
import { placeOf } from "../../../source/diagnostics/place";
import { slipsOf } from "../../../source/text/similar";
import type { DetailedFinding } from "../findings";
import type { Sides } from "./reach";

/** The commands that name a file which the change took away, or misspelt. They give no run any more, so nothing else would say so. */
export function commandsBroken(scripts: readonly Script[], sides: Sides<Projects>): DetailedFinding[] {
  const { repository } = sides.after;
  const { workspace, settings } = repository;
  const isDeleted = (path: string): boolean =>
    workspace.kind(path) === "missing" && sides.before.repository.workspace.kind(path) === "file";
  /** The file that a name which is new to a script is a typo of. */
  const meantBy = (path: string, script: string): string | undefined => {
    const name = workspace.paths.basename(path);
    const isNew = workspace.kind(path) === "missing" && !sides.before.repository.folders.text(script).includes(name);
    return isNew ? slipsOf(name, workspace.host.fileSystem.list(workspace.paths.dirname(path)))[0] : undefined;
  };
  return scripts
    .flatMap(({ commands }) => commands)
    .flatMap((command): DetailedFinding[] => {
      const { tool, files, envFiles, unknown, span } = command;
      const path =
        tool === "run" || unknown
          ? undefined
          : [...files, ...envFiles].find((one) => isDeleted(one) || meantBy(one, span.file.path));
      if (path === undefined || !obstacleTo(command, repository)) return [];
      const rule = files.includes(path) ? "compose-file-missing" : "env-file-missing";
      // A stale line of a README breaks nothing.
      const severity =
        settings.at(workspace.paths.dirname(span.file.path)).rules.get(rule) ??
        (isReadme(span.file.path) ? "warning" : "error");
      const place = placeOf(span, workspace);
      const meant = isDeleted(path) ? undefined : meantBy(path, span.file.path);
      const message = new Marked(
        `this command names ${workspace.show(path)}, which ${meant ? "does not exist" : "the change takes away"}`,
      );
      const help = new Marked(meant ? `Did you mean "${meant}"?` : "Change the command too, or keep the file.");
      const end = { endLine: place.line, endColumn: place.column };
      const details = { span, excerpt: undefined, fix: undefined };
      return severity === "off"
        ? []
        : [{ rule, severity, message, help, variable: null, path: null, ...place, ...end, envSets: [], ...details }];
    });
}
