import { PROJECT, WORKLOAD_SECTIONS } from "../model/attributes/project";
import type { Resolution } from "../model/resolve";
import { isExtension, type Shape, shapeBelow } from "../model/shape";
import type { Workspace } from "../source/files/workspace";
import { keep } from "../source/lazy";
import { type Reference, referencesBehind } from "../source/provenance/trace";
import { type Node, nodeAt, visit } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import { placeKey } from "../source/text/span";

/**
 * Whether a use reaches the deployment, and if not, why. It reaches if another value there could change what is
 * deployed or built, all else being equal.
 */
export type ReachStatus =
  | { readonly kind: "reaches" }
  | { readonly kind: "inactive-profile"; readonly name: string | undefined }
  | { readonly kind: "unused-resource" }
  | { readonly kind: "overridden" }
  | { readonly kind: "unused-extension" }
  | { readonly kind: "default-not-taken" }
  | { readonly kind: "unused-variable"; readonly name: string };

/** Why a use reaches nothing, in words that can follow "but". Null if it does reach. */
export function whyUnreached(status: ReachStatus): string | null {
  switch (status.kind) {
    case "reaches":
      return null;
    case "inactive-profile":
      return `${status.name ? `the service ${status.name}` : "its service"} is in an inactive profile`;
    case "unused-resource":
      return "this resource is not used by an active service";
    case "overridden":
      return "this value is overridden or not used";
    case "unused-extension":
      return "no active service uses this x- section";
    case "default-not-taken":
      return "the branch that it stands in is not taken";
    case "unused-variable":
      return `the value of ${status.name} reaches nothing from here`;
  }
}

/** Whether a path leads into an `x-` section, which no container ever sees. */
export function isInExtension(path: Path): boolean {
  let shape: Shape | undefined = PROJECT;
  for (const step of path) {
    if (typeof step === "string" && isExtension(step) && shape?.fields) return true;
    shape = shapeBelow(shape, step);
  }
  return false;
}

/**
 * Where in a model each reference arrives by itself, not through another variable. If a short form was split, that is
 * the parts that it went into: `ports[0].published` and not also `ports[0]`.
 */
function arrivalsIn(model: Node): Map<Reference, Path[]> {
  const found = new Map<Reference, Path[]>();
  const note = (reference: Reference, path: Path): void => {
    const paths = found.get(reference) ?? [];
    if (paths.at(-1)?.every((step, index) => path[index] === step)) paths.pop();
    paths.push(path);
    found.set(reference, paths);
    for (const inner of reference.insertions) note(inner.reference, path);
  };
  visit(model, (node, path) => {
    for (const { reference } of node.insertions) note(reference, [...path]);
  });
  return found;
}

/** Whether a secret or a config is read from the variable when it is deployed. */
export const isResourceContent = ({ form, owner }: Pick<Reference, "form" | "owner">): boolean =>
  form === "key" && (owner[0] === "secrets" || owner[0] === "configs");

/** One place is evaluated several times if several services share an `env_file`, or a file is included twice. */
const readingKey = (reference: Reference): string => `${placeKey(reference)} ${reference.outcome}`;

/** Tells which uses of variables reach the deployment. */
export class Reach {
  constructor(
    private readonly resolution: Resolution,
    private readonly inactiveEnvFiles: Workspace,
  ) {}

  /** The references that reach, directly or through other variables. */
  get references(): ReadonlySet<Reference> {
    const { model, selectors, references } = this.resolution;
    const traceless = references.filter((reference) => this.mattersWithoutTrace(reference));
    const found = referencesBehind([...selectors, ...traceless.map((reference) => ({ reference, at: undefined }))]);
    visit(model, (node, path) => {
      const step = path.at(-1);
      if (typeof step === "string" && isExtension(step) && isInExtension(path)) return false;
      if (node.insertions.length > 0) referencesBehind(node.insertions, found);
      return true;
    });
    return keep(this, "references", found);
  }

  /** Those references, by the place and the outcome that they share with other readings. */
  get readings(): ReadonlyMap<string, Reference> {
    return keep(this, "readings", new Map(Array.from(this.references, (found) => [readingKey(found), found])));
  }

  /** Where each reference arrives in the model. */
  get arrivals(): ReadonlyMap<Reference, readonly Path[]> {
    return keep(this, "arrivals", arrivalsIn(this.resolution.model));
  }

  /** The same with every profile and every resource. */
  get arrivalsInAllProfiles(): ReadonlyMap<Reference, readonly Path[]> {
    return keep(this, "arrivalsInAllProfiles", arrivalsIn(this.resolution.allProfilesModel));
  }

  reaches(reference: Reference): boolean {
    return this.references.has(reference) || this.readings.has(readingKey(reference));
  }

  /** The first value of the model that a reference gets into by itself. */
  pathOf(reference: Reference): Path | undefined {
    const reading = this.readings.get(readingKey(reference)) ?? reference;
    return this.arrivals.get(reading)?.find((path) => !isInExtension(path));
  }

  of(reference: Reference): ReachStatus {
    const { owner, outcome } = reference;
    if (this.reaches(reference)) return { kind: "reaches" };
    if (outcome === "skipped") return { kind: "default-not-taken" };
    if (typeof owner === "string") {
      const isInactive = this.inactiveEnvFiles.files.some(({ source }) => source === reference.file);
      const isRead = this.resolution.files.some(({ source }) => source === reference.file);
      return isInactive && !isRead
        ? { kind: "inactive-profile", name: undefined }
        : { kind: "unused-variable", name: owner };
    }
    const arrived = this.arrivalsInAllProfiles.get(reference)?.find((path) => !isInExtension(path));
    const status = this.at(arrived ?? owner);
    return status.kind === "reaches" ? { kind: "overridden" } : status;
  }

  /** The status of whatever stands at a path of the model with all profiles. */
  at(path: Path): ReachStatus {
    if (isInExtension(path)) return { kind: "unused-extension" };
    const { model, allProfilesModel } = this.resolution;
    const owner = path.slice(0, 2);
    // A variable that names a profile decides whether its service is active.
    if (path[2] === "profiles" || nodeAt(model, owner)) return { kind: "reaches" };
    if (!nodeAt(allProfilesModel, owner)) return { kind: "overridden" };
    const isWorkload = WORKLOAD_SECTIONS.some((section) => section === path[0]);
    return isWorkload ? { kind: "inactive-profile", name: String(path[1]) } : { kind: "unused-resource" };
  }

  /**
   * A failed `:?` stops everything. A key that found no variable is dropped from build args and from an `env_file`.
   * Of a secret or a config that is read from a variable, the model holds only the name.
   */
  private mattersWithoutTrace({ outcome, form, owner, definition, file }: Reference): boolean {
    if (outcome === "failed") return true;
    if (form !== "key") return false;
    if (typeof owner === "string")
      return !definition && this.resolution.files.some(({ role, source }) => role === "service-env" && source === file);
    return (
      (isResourceContent({ form, owner }) || (!definition && owner[2] === "build")) && this.at(owner).kind === "reaches"
    );
  }
}
