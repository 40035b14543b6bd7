import type { Analysis } from "../../analysis/analysis";
import { expressionOf, type FileLine, lineAt } from "../../analysis/origins";
import { isInExtension } from "../../analysis/reach";
import type { Marked } from "../../analysis/secrets/marked";
import { stageAt } from "../../dockerfile/resolve";
import type { ServiceBuild } from "../../dockerfile/service";
import { servicesOf } from "../../model/finish/workloads";
import { replacedBy } from "../../model/walk";
import type { Definition, Insertion, Reference } from "../../source/provenance/trace";
import { nodeAt, visit } from "../../source/provenance/tree";
import type { Span } from "../../source/text/span";

/** A value of the model that a variable gets into by way of another variable. */
export interface IndirectUse extends FileLine {
  readonly path: Marked;
  readonly through: string;
  readonly value: Marked;
}

/** A step on a variable's way through a build. */
export interface BuildStep extends FileLine {
  /** `build arg`, `container`, or the keyword of an instruction. */
  readonly kind: string;
  /** What it defines; for another instruction, the reference in it. Null for a FROM. */
  readonly name: Marked | null;
  readonly value: Marked | null;
  /** Set on a `container` step if the service replaces what the image holds. */
  readonly overridden: boolean;
}

export interface BuildFlow {
  readonly service: string;
  readonly steps: readonly BuildStep[];
}

/** A container's variable, a build arg, an ARG or an ENV that has a variable's name and does not come from it. */
export interface SameNameDefinition extends FileLine {
  readonly service: string;
  readonly kind: string;
  readonly value: Marked;
  /** Why the container does not get this value; null if it does. */
  readonly lostBecause: string | null;
}

/** Follows the references to one variable onward, through other variables and into builds. */
export class Flow {
  private readonly own: ReadonlySet<Reference>;
  private readonly carriers = new Map<Definition, boolean>();

  constructor(
    references: readonly Reference[],
    private readonly analysis: Analysis,
  ) {
    this.own = new Set(references);
    // Asked in order, each finds the answers for those that it refers to, so a long chain needs no deep recursion.
    for (const { definitions = [] } of [...analysis.resolution.files, ...analysis.builds.values()]) {
      for (const definition of definitions) this.isCarrier(definition);
    }
  }

  indirectUses(): IndirectUse[] {
    const { resolution, secrets } = this.analysis;
    const found: IndirectUse[] = [];
    visit(resolution.model, (node, path) => {
      const through = node.kind === "scalar" ? this.carrierIn(node.insertions) : undefined;
      if (!through || isInExtension(path)) return;
      const value = secrets.node(node, path, resolution.model);
      found.push({ path: secrets.path(path, resolution.model), through, value, ...lineAt(node, this.analysis) });
    });
    return found;
  }

  builds(): BuildFlow[] {
    return [...this.analysis.builds.values()]
      .map((build) => ({ service: build.service, steps: this.stepsIn(build) }))
      .filter(({ steps }) => steps.length > 0);
  }

  sameNames(name: string): SameNameDefinition[] {
    const { resolution, builds } = this.analysis;
    const inContainers = [...servicesOf(resolution.model).keys()].flatMap((service) =>
      this.inEnvironment(service, name),
    );
    const inBuilds = [...builds.values()].flatMap((build) =>
      definitionsIn(build)
        .filter(([, definition]) => definition.name === name && !this.isCarrier(definition))
        .map(([kind, definition]) => ({
          service: build.service,
          kind,
          value: this.analysis.secrets.definition(definition),
          ...lineAt(definition.span, this.analysis),
          lostBecause: this.whyNotInContainer(kind, definition, build),
        })),
    );
    return [...inContainers, ...inBuilds];
  }

  /** The value that wins, and then those that it overrode. */
  private inEnvironment(service: string, name: string): SameNameDefinition[] {
    const { resolution, secrets } = this.analysis;
    const path = ["services", service, "environment", name];
    const winner = nodeAt(resolution.model, path);
    if (!winner) return [];
    return [winner, ...replacedBy(winner)]
      .filter((node) => node.kind === "scalar" && node.value !== null && !this.carries(node.insertions))
      .filter((node) => node === winner || node.file !== winner.file || node.start !== winner.start)
      .map((node) => ({
        service,
        kind: this.analysis.hasRole(node.file, "service-env") ? "env_file" : "environment",
        value: secrets.node(node, path),
        ...lineAt(node, this.analysis),
        lostBecause: node === winner ? null : this.losesTo(winner),
      }));
  }

  private losesTo(winner: Span): string {
    return `loses to ${this.analysis.workspace.showLine(winner)}`;
  }

  private whyNotInContainer(kind: string, { name, span }: Definition, build: ServiceBuild): string | null {
    if (kind !== "ENV") return "only in the build";
    if (span && stageAt(build, span)?.isShipped === false) return "only in the build: this stage is not in the image";
    const own = nodeAt(this.analysis.resolution.model, ["services", build.service, "environment", name]);
    const winner = own ?? build.env.get(name)?.span;
    return winner && winner !== span ? this.losesTo(winner) : null;
  }

  private stepsIn(build: ServiceBuild): BuildStep[] {
    const { secrets } = this.analysis;
    const step = (kind: string, name: Marked | null, value: Marked, at: Definition["span"]): BuildStep => {
      return { kind, name, value, ...lineAt(at, this.analysis), overridden: false };
    };
    const defining = ([kind, definition]: Labelled): BuildStep[] =>
      this.isCarrier(definition)
        ? [step(kind, secrets.text(definition.name), secrets.definition(definition), definition.span)]
        : [];
    const steps = definitionsIn(build).flatMap(defining);
    const bases = build.bases
      .filter(({ insertions }) => this.carries(insertions))
      .map((base) => step("FROM", null, secrets.text(base), base.span));
    const operands = operandsOf(build)
      .filter((reference) => this.carries([{ reference, at: 0 }]))
      .map((use) => step(String(use.owner), expressionOf(use, secrets), secrets.result(use), use));
    const isArg = ({ kind }: BuildStep): boolean => kind === "build arg";
    const inFile = [...steps.filter((one) => !isArg(one)), ...bases, ...operands];
    return [
      ...steps.filter(isArg),
      ...inFile.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)),
      ...[...build.env.values()].flatMap((kept) =>
        defining(["container", kept]).map((one) => this.inContainer(one, kept, build)),
      ),
    ];
  }

  private inContainer(step: BuildStep, { name }: Definition, { service }: ServiceBuild): BuildStep {
    const { resolution, secrets } = this.analysis;
    const path = ["services", service, "environment", name];
    const node = nodeAt(resolution.model, path) ?? nodeAt(resolution.allProfilesModel, path);
    if (!node) return step;
    const value = node.value === null ? null : secrets.node(node, path);
    return { ...step, value, ...lineAt(node, this.analysis), overridden: true };
  }

  carries(insertions: readonly Insertion[]): boolean {
    return insertions.some(
      ({ reference }) =>
        this.own.has(reference) || this.isCarrier(reference.definition) || this.carries(reference.insertions),
    );
  }

  /** The name of the first other variable in a text that is made from ours. */
  private carrierIn(insertions: readonly Insertion[]): string | undefined {
    for (const { reference } of insertions) {
      const isOther = !this.own.has(reference) && this.isCarrier(reference.definition);
      const name = isOther ? reference.name : this.carrierIn(reference.insertions);
      if (name !== undefined) return name;
    }
    return undefined;
  }

  private isCarrier(definition: Definition | undefined): boolean {
    if (!definition) return false;
    const known = this.carriers.get(definition) ?? this.carries(definition.insertions);
    this.carriers.set(definition, known);
    return known;
  }
}

type Labelled = readonly [kind: string, definition: Definition];

const definitionsIn = ({ args, definitions }: ServiceBuild): Labelled[] => [
  ...args.map((arg): Labelled => ["build arg", arg]),
  ...definitions.map((definition): Labelled => [definition.kind, definition]),
];

/** The references in instructions other than ARG, ENV and FROM. */
function operandsOf({ references, definitions }: ServiceBuild): Reference[] {
  const defined = new Set(["FROM", ...definitions.map(({ name }) => name)]);
  return references.filter(
    ({ owner, form, outcome }) => form !== "key" && outcome !== "skipped" && !defined.has(String(owner)),
  );
}
