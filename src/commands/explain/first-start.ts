import type { Analysis } from "../../analysis/analysis";
import type { Variable } from "../../analysis/wiring/container";

/** A variable of a container that its image reads only while its data volume is new. */
export interface FirstStartUse {
  readonly service: string;
  readonly name: string;
}

export function firstStartUses(isMeant: (variable: Variable) => boolean, { wiring }: Analysis): FirstStartUse[] {
  return wiring.servers.flatMap(({ name: service, server, variables }) =>
    (server?.firstStart ?? [])
      .flatMap((name) => variables.get(name) ?? variables.get(`${name}_FILE`) ?? [])
      .filter(isMeant)
      .map(({ name }) => ({ service, name })),
  );
}

export const firstStartText = ({ service, name }: FirstStartUse): string =>
  `The image of ${service} reads ${name} only on its first start, while its data volume is new.`;
