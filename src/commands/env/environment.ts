import { type Analysis, analyze } from "../../analysis/analysis";
import type { ProjectError } from "../../analysis/describe";
import { describeErrors } from "../../analysis/describe";
import type { EnvironmentVariable } from "../../analysis/environment";
import { buildVariables, containerVariables, imageOf } from "../../analysis/environment";
import type { Marked } from "../../analysis/secrets/marked";
import { mask } from "../../analysis/secrets/marked";
import type { ConfiguredOptions } from "../../settings/env-sets";
import { usageError } from "../../source/diagnostics/usage-error";
import { child } from "../../source/provenance/tree";
import { globMatcher } from "../../source/text/glob";
import { didYouMean } from "../../source/text/similar";
import { readImageEnv } from "./image-env";

export interface EnvironmentOptions extends ConfiguredOptions {
  /** Naming it turns on its profiles. */
  readonly service: string;
  /** Only these variables. They may have `*` and `?`; one without must be there. */
  readonly names?: readonly string[] | undefined;
  /** As `--build`: what the last RUN of its build sees, instead of its container. */
  readonly build?: boolean | undefined;
  /** As `-e`: `KEY=VALUE`, or `KEY` to pass on a variable. */
  readonly runEnv?: readonly string[] | undefined;
  /** As `--image-env`: files of saved `docker image inspect` output. */
  readonly imageEnvFiles?: readonly string[] | undefined;
}

export interface ServiceEnvironment {
  readonly service: string;
  /** `image` is for a build whose target has no RUN: the variables are then its ENV. */
  readonly of: "container" | "run" | "image";
  /** The images that the build starts from. Only with `build`. */
  readonly bases?: readonly Marked[];
  /** The image whose own ENV is missing from the answer, since it is not known. */
  readonly unknownBase: Marked | null;
  /** Set if the service is built from a Dockerfile that is not at hand, so that its ENV is missing. */
  readonly unreadDockerfile: boolean;
  /** By name. */
  readonly variables: readonly EnvironmentVariable[];
  /** Why Compose would refuse the project, or BuildKit the Dockerfile. */
  readonly errors: readonly ProjectError[];
}

/** The project, cut down to the service. */
export const analyzeService = (options: EnvironmentOptions): Analysis =>
  analyze({ ...options, services: [options.service] }, { baseEnv: readImageEnv(options.imageEnvFiles ?? [], options) });

function chosen(
  variables: EnvironmentVariable[],
  service: string,
  names: readonly string[] = [],
): EnvironmentVariable[] {
  const known = variables.map(({ name }) => mask(name));
  const lacking = names.find((name) => !/[*?]/.test(name) && !known.includes(name));
  if (lacking !== undefined)
    throw usageError(
      `${service} gets no variable ${lacking}`,
      `${didYouMean(lacking, known)}"composenv env ${service}" lists them.`,
    );
  const matches = globMatcher(names);
  return names.length > 0 ? variables.filter(({ name }) => matches(mask(name))) : variables;
}

export function environmentOf({ service, ...options }: EnvironmentOptions, analysis: Analysis): ServiceEnvironment {
  const build = analysis.builds.get(service);
  const isBuilt = child(analysis.services.get(service), "build") !== undefined;
  const known = {
    unknownBase: imageOf(service, analysis).unknownBase,
    unreadDockerfile: isBuilt && !build,
    errors: describeErrors([...analysis.resolution.problems, ...(build?.faults ?? [])], analysis),
  };
  if (!options.build) {
    return {
      service,
      of: "container",
      variables: chosen(containerVariables(service, options.runEnv ?? [], analysis), service, options.names),
      ...known,
    };
  }
  if (!isBuilt)
    throw usageError(`service ${service} has no build`, "Leave out --build to see the environment of its container.");
  if (!build)
    throw usageError(
      `the Dockerfile of ${service} is not at hand`,
      "Its context is remote, or the file cannot be read.",
    );
  const bases = build.bases.map((base) => analysis.secrets.text(base));
  return {
    service,
    of: build.run ? "run" : "image",
    bases,
    variables: chosen(buildVariables(build, analysis), service, options.names),
    ...known,
  };
}

/** The environment that a service's container gets, or that its build sees, with the origin of each variable. */
export function serviceEnvironment(options: EnvironmentOptions): ServiceEnvironment {
  return environmentOf(options, analyzeService(options));
}
