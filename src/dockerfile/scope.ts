import type { Name } from "../source/provenance/name";
import { type Definition, type Traced, untraced } from "../source/provenance/trace";
import type { Span } from "../source/text/span";

/** A value that a variable has in a build. Its origin is `compose` where BuildKit supplies it. */
export interface BuildDefinition extends Definition {
  readonly name: Name;
  /** `base` is a base image's ENV; `predefined` is a platform arg, a proxy arg or the default PATH. */
  readonly kind: "ARG" | "ENV" | "base" | "predefined";
  /** What the name meant until then. For an ARG that takes a build arg, its own default comes first. */
  readonly overrides: BuildDefinition | undefined;
  /** Whether it might differ if the base image's ENV were known. */
  readonly dependsOnBase: boolean;
}

/** The definitions that one replaced, latest first. */
export function overriddenBy({ overrides }: BuildDefinition): BuildDefinition[] {
  const earlier: BuildDefinition[] = [];
  for (let next = overrides; next; next = next.overrides) earlier.push(next);
  return earlier;
}

export function buildDefinition(
  kind: BuildDefinition["kind"],
  name: string,
  { value, insertions }: Traced,
  span?: Span,
): BuildDefinition {
  const origin = kind === "predefined" ? "compose" : "file";
  return { kind, name: name as Name, value, insertions, origin, span, overrides: undefined, dependsOnBase: false };
}

const DEFAULT_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/** The variables at one point of a stage, or before the first FROM. */
export class BuildScope {
  constructor(
    /** The image at the bottom of the stage, if its ENV is not known. */
    readonly unknownBase: string | undefined,
    /** What a reference or a RUN sees: the latest ARG or ENV of each name. */
    readonly values = new Map<string, BuildDefinition>(),
    /** What stays in the image. */
    readonly env = new Map<string, BuildDefinition>(),
    /** The names of the ARGs so far, also of those without a value. */
    readonly args = new Set<string>(),
    /** The ENVs that a later ARG hides. */
    private readonly hidden = new Map<string, BuildDefinition>(),
  ) {}

  copy(): BuildScope {
    return new BuildScope(
      this.unknownBase,
      new Map(this.values),
      new Map(this.env),
      new Set(this.args),
      new Map(this.hidden),
    );
  }

  define(definition: BuildDefinition): BuildDefinition {
    const { name, kind } = definition;
    const defined = { ...definition, overrides: this.values.get(name) };
    this.values.set(name, defined);
    if (kind !== "ARG") this.env.set(name, defined);
    const kept = this.env.get(name);
    if (kept && kept !== defined) this.hidden.set(name, kept);
    else this.hidden.delete(name);
    return defined;
  }

  /** BuildKit supplies a PATH where the image has none. */
  ensurePath(): void {
    if (this.values.has("PATH")) return;
    const path = buildDefinition("predefined", "PATH", untraced(DEFAULT_PATH));
    this.define({ ...path, dependsOnBase: this.unknownBase !== undefined });
  }

  /** At the start of a stage, an inherited ENV beats an inherited ARG, whichever came later. */
  reapplyEnv(): void {
    for (const definition of this.hidden.values()) this.values.set(definition.name, definition);
    this.hidden.clear();
  }

  knows(name: string): boolean {
    return this.values.has(name) || this.args.has(name);
  }

  /** Whether a reference to the name might see something else if the base image's ENV were known. */
  dependsOnBase(name: string): boolean {
    return this.values.get(name)?.dependsOnBase ?? this.unknownBase !== undefined;
  }
}
