import { Marked } from "../../analysis/secrets/marked";
import { workloadsOf } from "../../model/finish/workloads";
import type { Project } from "../../repository/projects";
import type { Repository } from "../../repository/repository";
import { child, entriesOf, itemsOf, stringAt } from "../../source/provenance/tree";
import type { DetailedFinding } from "./findings";
import { unreadableFile } from "./rules/unreadable-file";
import type { PassedOver } from "./unchecked";
/** Whether a service keeps its data in a folder. A container owns such a folder, so it is locked on every machine. */
export function isMounted(folder: string, projects: readonly Project[]): boolean {
  return projects.some(({ analysis: { resolution, workspace } }) => {
    const { paths } = workspace;
    const mounts = workloadsOf(resolution.allProfilesModel).flatMap(([, service]) =>
      itemsOf(child(service, "volumes")),
    );
    const devices = [...entriesOf(child(resolution.allProfilesModel, "volumes")).values()].map((volume) =>
      stringAt(child(volume, "driver_opts"), "device"),
    );
    const sources = [
      ...mounts.map((mount) => (stringAt(mount, "type") === "bind" ? stringAt(mount, "source") : undefined)),
      ...devices,
    ];
    // A mount of the project folder itself is for the source code, and says nothing of any folder in it.
    const holds = (source: string): boolean =>
      paths.contains(folder, source) ||
      (paths.contains(source, folder) && !paths.contains(source, resolution.directory));
    return sources.some((source) => source && holds(paths.resolve(resolution.directory, source)));
  });
}

/** A folder that cannot be searched may hold a broken project, so it is no pass. */
export function lockedFinding({ path, cause }: PassedOver, { workspace, settings }: Repository): DetailedFinding[] {
  const severity =
    cause === "locked" ? (settings.at(workspace.paths.dirname(path)).rules.get(unreadableFile.name) ?? "error") : "off";
  if (severity === "off") return [];
  const place = { file: workspace.show(path), line: null, column: null, endLine: null, endColumn: null };
  const message = new Marked("this folder cannot be read, so the projects in it are not checked");
  const help = new Marked("Check its permissions, or name the other folders.");
  const details = { span: undefined, excerpt: undefined, fix: undefined };
  return [
    {
      rule: unreadableFile.name,
      severity,
      message,
      help,
      variable: null,
      path: null,
      ...place,
      envSets: [],
      ...details,
    },
  ];
}
