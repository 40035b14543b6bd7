// What a check did not look at, and what stood in for something. Exit 0 means that it looked, so both are always said.

import { mask } from "../../analysis/secrets/marked";
import type { Project } from "../../repository/projects";
import { isAssumedByName } from "../../source/provenance/stand-ins";
import { byBytes } from "../../source/provenance/values";

/** A file or a folder that was not checked, by its absolute path. */
export interface PassedOver {
  readonly path: string;
  readonly cause: keyof typeof REASONS;
}

export const REASONS = {
  unnamed: "no project and no env set reads it",
  "env-set": "only an env set reads it",
  template: "it is a template of a Compose file",
  dangling: "it is a link to nothing",
  unread: "no project reads this env file",
  deleted: "it does not exist",
  locked: "the folder cannot be read",
  script: "a call of Compose in it is not followed",
  accepted: "a run of it cannot be read, which is no new fault",
} as const;

/** An example that was read in the place of an absent env file. */
export interface StandIn {
  readonly example: string;
  readonly file: string;
}

export function standInsOf(projects: readonly Project[]): StandIn[] {
  const all = projects.flatMap(({ analysis: { resolution, workspace } }) =>
    resolution.files.flatMap(({ path, standsFor }) =>
      standsFor ? { example: workspace.show(path), file: workspace.show(standsFor) } : [],
    ),
  );
  return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
}

/** The variables that are used, and have a value only because a flag or the settings assume one. */
export function assumedIn(projects: readonly Project[]): string[] {
  const names = projects.flatMap(({ analysis }) =>
    analysis.resolution.references
      .filter(
        ({ definition, name }) => isAssumedByName(definition) && !analysis.options.assumptions?.isOnlyAmbient(name),
      )
      .map((reference) => mask(analysis.secrets.name(reference))),
  );
  return [...new Set(names)].sort(byBytes);
}
