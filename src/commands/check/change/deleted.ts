import { Marked } from "../../../analysis/secrets/marked";
import type { Projects } from "../../../repository/projects";
import { obstacleTo } from "../../../repository/script-runs";
import type { Script } from "../../../repository/scripts/scripts";
import { placeOf } from "../../../source/diagnostics/place";
import type { DetailedFinding } from "../findings";
import type { Sides } from "./reach";

/** The commands that name a file which the change took away. They give no run any more, so nothing else would say so. */
export function deletedButNamed(scripts: readonly Script[], sides: Sides<Projects>): DetailedFinding[] {
  const { repository } = sides.after;
  const { workspace, settings } = repository;
  const isDeleted = (path: string): boolean =>
    workspace.kind(path) === "missing" && sides.before.repository.workspace.kind(path) === "file";
  return scripts
    .flatMap(({ commands }) => commands)
    .flatMap((command): DetailedFinding[] => {
      const { tool, files, envFiles, unknown, span } = command;
      const path = tool === "run" || unknown ? undefined : [...files, ...envFiles].find(isDeleted);
      if (path === undefined || !obstacleTo(command, repository)) return [];
      const rule = files.includes(path) ? "compose-file-missing" : "env-file-missing";
      // A stale line of a README breaks nothing.
      const severity =
        settings.at(workspace.paths.dirname(span.file.path)).rules.get(rule) ??
        (/readme[^\\/]*$/i.test(span.file.path) ? "warning" : "error");
      const place = placeOf(span, workspace);
      const message = new Marked(`this command names ${workspace.show(path)}, which the change takes away`);
      const help = new Marked("Change the command too, or keep the file.");
      const end = { endLine: place.line, endColumn: place.column };
      const details = { span, excerpt: undefined, fix: undefined };
      return severity === "off"
        ? []
        : [{ rule, severity, message, help, variable: null, path: null, ...place, ...end, envSets: [], ...details }];
    });
}
