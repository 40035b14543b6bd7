import type { Analysis } from "../../../analysis/analysis";
import { fileName, message, named } from "../../../analysis/message";
import { samplesBeside } from "../../../analysis/samples";
import { isReadByDocker } from "../../../loader/ambient";
import { commentedOutKeys, type EnvEntry, parseEnvFile } from "../../../loader/env-file";
import type { Name } from "../../../source/provenance/name";
import { child, itemsOf, nodeAt, stringAt } from "../../../source/provenance/tree";
import type { SourceFile } from "../../../source/text/span";
import type { Observation, Rule } from "../rule";

/** The files that a service's `env_file` names, or the examples that stand in for them. */
function envFilesOf(service: string, { resolution, workspace }: Analysis): SourceFile[] {
  const entries = itemsOf(child(nodeAt(resolution.allProfilesModel, ["services", service]), "env_file"));
  const paths = entries.map((entry) => workspace.absolute(stringAt(entry, "path") ?? ""));
  const records = resolution.files.filter(({ role }) => role === "service-env");
  return paths.flatMap((wanted) => records.find(({ path, standsFor }) => (standsFor ?? path) === wanted)?.source ?? []);
}

/** The keys that a container does not get, though `file` is where it would. One that is commented out there is left out on purpose. */
function* lacking(
  entries: Iterable<EnvEntry>,
  file: SourceFile,
  service: Name,
  analysis: Analysis,
): Iterable<Observation> {
  const off = commentedOutKeys(file);
  const environment = child(analysis.services.get(service), "environment");
  for (const { key, file: own, start } of entries) {
    if (child(environment, key) || off.has(key) || isReadByDocker(key)) continue;
    yield {
      message: message`${named(key)} is set here, but ${fileName(file)} lacks it, so the container does not get it`,
      help: message`Add it to ${fileName(file)}. If it is not needed there, add it commented out.`,
      span: { file: own, start, end: start + key.length },
      variable: key,
    };
  }
}

/** What one run's env file has and the file in its place in another run lacks. */
function* lostIn(other: Analysis, own: Analysis): Iterable<Observation> {
  for (const service of own.services.keys()) {
    const [ours, theirs] = [envFilesOf(service, own), other.services.has(service) ? envFilesOf(service, other) : []];
    const without = (files: SourceFile[], others: SourceFile[]): SourceFile[] =>
      files.filter(({ path }) => !others.some((one) => one.path === path));
    const target = without(theirs, ours).at(-1);
    if (target)
      yield* lacking(
        without(ours, theirs).flatMap((file) => parseEnvFile(file).entries),
        target,
        service,
        other,
      );
  }
}

export const envFileDrift: Rule = {
  name: "env-file-drift",
  severity: "warning",
  summary: "A service's env file lacks a key that it has in another run, or with --strict one that its example has.",
  *find(analysis, project) {
    if (!analysis.resolution.files.some(({ role }) => role === "service-env")) return;
    for (const { analysis: other } of project.siblings())
      yield* [...lostIn(other, analysis), ...lostIn(analysis, other)];
    for (const service of project.projects.options.strict ? analysis.services.keys() : [])
      for (const file of envFilesOf(service, analysis))
        yield* lacking(samplesBeside(file.path, analysis.workspace).values(), file, service, analysis);
  },
};
