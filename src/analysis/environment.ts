import type { BuildDefinition } from "../dockerfile/scope";
import { buildDefinition } from "../dockerfile/scope";
import type { ServiceBuild } from "../dockerfile/service";
import { usageError } from "../source/diagnostics/usage-error";
import { groupBy } from "../source/groups";
import type { Definition } from "../source/provenance/trace";
import type { Text } from "../source/provenance/tree";
import { child, entriesOf, isText, nodeAt } from "../source/provenance/tree";
import { byBytes } from "../source/provenance/values";
import type { Analysis } from "./analysis";
import type { Layer } from "./layers";
import { buildLayers, runLayer, serviceLayers } from "./layers";
import type { Marked } from "./secrets/marked";
export interface EnvironmentVariable extends Layer {
  readonly name: Marked;
  /** The strongest first. */
  readonly overrides: readonly Layer[];
}

/** The variables by name. A later entry for a name goes on top of the earlier ones. */
function stacked(entries: readonly (readonly [Marked, readonly Layer[]])[]): EnvironmentVariable[] {
  return [...groupBy(entries, ([name]) => name.text)]
    .sort(([a], [b]) => byBytes(a, b))
    .flatMap(([, same]) => {
      const [winner, ...overrides] = same.toReversed().flatMap(([, layers]) => layers);
      const name = same.at(-1)?.[0];
      return winner && name ? { name, ...winner, overrides } : [];
    });
}

/** The ENV of a service's image, and the image whose own ENV that lacks, since it is not known. */
export function imageOf(service: string, analysis: Analysis): { env: BuildDefinition[]; unknownBase: Marked | null } {
  const { secrets, builds, services, options } = analysis;
  const build = builds.get(service);
  if (build) {
    const base = build.bases.find(({ value }) => value === build.unknownBase) ?? build.unknownBase;
    return { env: [...build.env.values()], unknownBase: base === undefined ? null : secrets.text(base) };
  }
  const image = child(services.get(service), "image");
  const known = isText(image) ? options.baseEnv?.(image.value) : [];
  const env = (known ?? []).map((one) => buildDefinition("base", one.name, one, one.span));
  return { env, unknownBase: !known && isText(image) ? secrets.text(image) : null };
}

/** What the container of a service gets. `runEnv` is as `-e` of `docker compose run`. */
export function containerVariables(
  service: string,
  runEnv: readonly string[],
  analysis: Analysis,
): EnvironmentVariable[] {
  const { secrets, services } = analysis;
  const fromImage = imageOf(service, analysis).env.map((definition): [Marked, Layer[]] => [
    secrets.text(definition.name),
    buildLayers(definition, analysis).filter(({ layer }) => layer !== "ARG"),
  ]);
  const own = Array.from(entriesOf(child(services.get(service), "environment")), ([key, node]): [Marked, Layer[]] => [
    secrets.key(key, node),
    serviceLayers(node, ["services", service, "environment", key], analysis),
  ]);
  const given = runEnv.flatMap((pair): [Marked, Layer[]][] => {
    const [, key, value] = /^([^=]+)(?:=(.*))?$/s.exec(pair) ?? [];
    if (key === undefined) throw usageError("-e needs the name of a variable", "Write -e KEY=VALUE, or -e KEY.");
    const layer = runLayer(key, value, analysis);
    return layer ? [[secrets.text(key), [layer]]] : [];
  });
  return stacked([...fromImage, ...own, ...given]);
}

/** What the last RUN of a build sees, or the ENV of its image if it has none. */
export function buildVariables({ run, env }: ServiceBuild, analysis: Analysis): EnvironmentVariable[] {
  return stacked(Array.from(run ?? env, ([name, one]) => [analysis.secrets.text(name), buildLayers(one, analysis)]));
}

/** The value that a container has for a name, by its `environment` or its Dockerfile. */
export function containerValue(service: string, name: string, analysis: Analysis): Text | Definition | undefined {
  const attributes = analysis.services.get(service);
  const own = nodeAt(attributes, ["environment", name]);
  if (own) return isText(own) && !analysis.standsIn(own.file) ? own : undefined;
  return child(attributes, "build") && analysis.builds.get(service)?.env.get(name);
}
