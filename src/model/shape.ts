import type { Fault } from "../source/diagnostics/problem";
import type { Paths } from "../source/files/paths";
import type { Workspace } from "../source/files/workspace";
import type { Traced } from "../source/provenance/trace";
import type { Hole, Node, ScalarValue } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";

export type JsonType = "string" | "integer" | "number" | "boolean" | "null" | "array" | "object";
export type Format = "yaml" | "json";

/** The walks over a model, in the order in which they run. */
export const STAGES = [
  /** Each document, after interpolation: text becomes a number or a boolean, in time for validation. */
  "cast",
  /** After each merge: short forms become long ones. */
  "expand",
  /** After the last merge: defaults are filled in. */
  "complete",
  /** Relative paths are given their folder. */
  "locate",
  /** What the schema cannot express is checked. */
  "verify",
  /** Last: each value takes the one type that it is printed in. */
  "decode",
] as const;
export type Stage = (typeof STAGES)[number];

/** Where relative paths lead. */
export interface Location {
  readonly paths: Paths;
  readonly folder: string;
  readonly home: string | undefined;
  readonly realPath: (path: string) => string;
}

export interface StepContext {
  /** False when values may still hold `${…}`, so that a short form that does not parse is no error. */
  readonly interpolated: boolean;
  readonly location: Location;
  /** Where the value stands. It changes as the walk goes on. */
  readonly path: Path;
  /** Counts work against a limit of the project, before it is done. */
  readonly charge: Workspace["charge"];
  /** Reports a value as invalid, and gives the hole to put in its place. `index` names an item of the current list. */
  refuse(node: Node, message: Traced | string, help: string, index?: number): Hole;
}

/** One attribute's part in a stage. It must leave alone what it does not expect: validation reports that. */
export type Step = (node: Node, context: StepContext) => Node;

/**
 * Merges an override into a base. `byKind` is the usual rule: mappings by key, lists appended, scalars replaced.
 * Undefined says that the two are of kinds that do not merge.
 */
export type MergeRule = (
  base: Node,
  override: Node,
  byKind: (base: Node, override: Node) => Node,
) => Node | Fault | undefined;

/** A row of the attribute table: all that is particular to one attribute. */
export interface Row extends Partial<Readonly<Record<Stage, Step | undefined>>> {
  readonly types: readonly JsonType[];
  /** The name of its definition in the JSON Schema, for a shape that several attributes share. */
  readonly title?: string | undefined;

  /** The attributes of a mapping, in the order in which they are printed. */
  readonly fields?: ReadonlyMap<string, Shape> | undefined;
  readonly required?: readonly string[] | undefined;
  /** At least one of these must be there. */
  readonly requiredAny?: readonly string[] | undefined;
  /** What becomes of other keys. By default `x-` keys are allowed and printed. */
  readonly others?: "unprinted-extensions" | "refused" | "ignored" | undefined;

  /** The shape of each value of a mapping whose keys the user chooses. */
  readonly values?: Shape | undefined;
  readonly keys?: { readonly pattern: string; readonly only: boolean } | undefined;
  /** Whether an `x-` key is a name like any other. */
  readonly namesOnly?: boolean | undefined;

  readonly items?: Shape | undefined;
  /** Whether equal items are an error. */
  readonly unique?: boolean | undefined;
  /** Items with the same identity are one item: the last, in the place of the first. */
  readonly identity?: ((item: Node) => string | undefined) | undefined;

  readonly choices?: readonly string[] | undefined;
  readonly pattern?: string | undefined;
  readonly minimum?: number | undefined;
  readonly maximum?: number | undefined;
  /** What a valid value is, in words that follow "Write ". */
  readonly advice?: string | undefined;

  readonly merge?: MergeRule | undefined;

  /** The value that is not printed. By default that is any of `""`, 0 and false. */
  readonly zero?: ScalarValue | undefined;
  /** Whether a zero or an empty list is printed. */
  readonly keepsZero?: boolean | undefined;
  /** What is printed for it when it is absent or zero, by format. `"empty"` is a mapping with nothing set. */
  readonly absent?: Partial<Readonly<Record<Format, ScalarValue | "empty">>> | undefined;
  /** Its key in JSON, if that differs; null if JSON leaves it out. */
  readonly jsonKey?: string | null | undefined;
}

export interface Shape extends Row {
  /** Its steps in the order of `STAGES`, which is quicker for a walk than to ask by name. */
  readonly steps: readonly (Step | undefined)[];
  /** A bit for each stage that has a step here or below, so that a walk can skip all else. */
  readonly stages: number;
  readonly stagesBelow: number;
}

export const stageBit = (stage: Stage): number => 1 << STAGES.indexOf(stage);

export function shape(base: Row, changes?: Partial<Row>): Shape {
  const row = changes ? { ...base, title: undefined, ...changes } : base;
  let stagesBelow = (row.items?.stages ?? 0) | (row.values?.stages ?? 0);
  row.fields?.forEach((field) => {
    stagesBelow |= field.stages;
  });
  let stages = stagesBelow | (row.identity ? stageBit("expand") : 0);
  const steps = STAGES.map((stage) => row[stage]);
  for (let index = 0; index < steps.length; index++) if (steps[index]) stages |= 1 << index;
  // Written out, so that every shape has one layout, which is quick to make and to read.
  return {
    types: row.types,
    title: row.title,
    fields: row.fields,
    required: row.required,
    requiredAny: row.requiredAny,
    others: row.others,
    values: row.values,
    keys: row.keys,
    namesOnly: row.namesOnly,
    items: row.items,
    unique: row.unique,
    identity: row.identity,
    choices: row.choices,
    pattern: row.pattern,
    minimum: row.minimum,
    maximum: row.maximum,
    advice: row.advice,
    merge: row.merge,
    zero: row.zero,
    keepsZero: row.keepsZero,
    absent: row.absent,
    jsonKey: row.jsonKey,
    cast: row.cast,
    expand: row.expand,
    complete: row.complete,
    locate: row.locate,
    verify: row.verify,
    decode: row.decode,
    steps,
    stages,
    stagesBelow,
  } satisfies Record<keyof Shape, unknown>;
}

/** The shape of what lies one step below. Undefined in an `x-` section, where anything goes. */
export function shapeBelow(parent: Shape | undefined, step: string | number): Shape | undefined {
  return typeof step === "number" ? parent?.items : (parent?.fields?.get(step) ?? parent?.values);
}

export const isExtension = (key: string): boolean => key.startsWith("x-");
