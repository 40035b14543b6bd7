import type { Place } from "../source/diagnostics/place";
import { placeOf } from "../source/diagnostics/place";
import { groupBy } from "../source/groups";
import type { Outcome, Reference } from "../source/provenance/trace";
import { pathOf } from "../source/provenance/trace";
import { nodeAt } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import { formatPath } from "../source/provenance/tree-path";
import { placeKey } from "../source/text/span";
import type { Analysis } from "./analysis";
import type { Origin } from "./origins";
import { expressionOf, originOf, outputOf } from "./origins";
import type { ReachStatus } from "./reach";
import { whyUnreached } from "./reach";
import type { Marked } from "./secrets/marked";

/**
 * `inactive` is in a profile that is off, or in a resource that no active service uses. `unused` is in an `x-` section
 * that nothing takes from, or in a value that was overridden.
 */
export type UsageStatus = "active" | "inactive" | "unused";

/** One use of a variable. A reference that an anchor or `extends` takes to several paths is a use at each. */
export interface Use extends Place {
  /** Null in an env file whose line is no part of the model. */
  readonly path: Marked | null;
  /** The key of that line, in an env file. */
  readonly key: string | null;
  readonly expression: Marked;
  readonly outcome: Outcome;
  readonly result: Marked | null;
  /** The definition that it saw. In an env file or an included project, that need not be the one that wins. */
  readonly saw: Origin;
  /** The state of the place where it stands. */
  readonly standing: UsageStatus;
  /** Whether another value here could change what is deployed or built. */
  readonly reaches: boolean;
  /** Why not, if it does not reach. */
  readonly reason: string | null;
}

const STANDINGS: Readonly<Record<ReachStatus["kind"], UsageStatus>> = {
  reaches: "active",
  "inactive-profile": "inactive",
  "unused-resource": "inactive",
  overridden: "unused",
  "unused-extension": "unused",
  "default-not-taken": "active",
  "unused-variable": "active",
};

export const standingAt = (path: Path, { reach }: Analysis): UsageStatus => STANDINGS[reach.at(path).kind];

interface Arrival {
  readonly reference: Reference;
  readonly path: Path | undefined;
  readonly status: ReachStatus;
}

function arrivalsOf(reference: Reference, { reach }: Analysis): Arrival[] {
  const paths = [reach.arrivals, reach.arrivalsInAllProfiles].flatMap((found) => found.get(reference) ?? []);
  return paths.map((path) => {
    const status = reach.at(path);
    return { reference, path, status: status.kind === "reaches" ? reach.of(reference) : status };
  });
}

function describe({ reference, path, status }: Arrival, analysis: Analysis): Use {
  const { secrets, workspace, resolution } = analysis;
  const root = path && nodeAt(resolution.model, path) ? resolution.model : resolution.allProfilesModel;
  const isSkipped = status.kind === "default-not-taken" && path && path.length > 1 && path[0] !== "include";
  return {
    ...placeOf(reference, workspace),
    path: path ? secrets.path(path, root) : null,
    key: typeof reference.owner === "string" ? reference.owner : null,
    expression: expressionOf(reference, secrets),
    outcome: reference.outcome,
    result: outputOf(reference, secrets),
    saw: originOf(reference.definition, analysis),
    standing: isSkipped ? standingAt(path, analysis) : STANDINGS[status.kind],
    reaches: status.kind === "reaches",
    reason: whyUnreached(status),
  };
}

/** Where references arrive: in the model, in an inactive profile, or nowhere. In the order in which they were read. */
export function describeUses(references: readonly Reference[], analysis: Analysis): Use[] {
  const asWritten = (reference: Reference): Arrival => ({
    reference,
    path: pathOf(reference),
    status: analysis.reach.of(reference),
  });
  // A place is evaluated more than once if several services share an env_file, or a file is included twice.
  return [...groupBy(references, placeKey).values()].flatMap((readings) => {
    const arrived = readings.flatMap((reference) => arrivalsOf(reference, analysis));
    const used = arrived.filter(({ status }) => status.kind !== "unused-extension");
    const all = used.length > 0 ? used : readings.map(asWritten);
    const distinct = groupBy(all, ({ path = [], reference }) => `${formatPath(path)} ${reference.value}`);
    return [...distinct.values()].flatMap(([first]) => (first ? describe(first, analysis) : []));
  });
}

export const isMissing = ({ outcome }: Pick<Reference, "outcome">): boolean =>
  outcome === "unset" || outcome === "failed";
