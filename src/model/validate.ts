import type { ErrorObject } from "ajv";
import validateSchema from "../../schema/compose.schema.json?validator";
import { listed, traced } from "../source/diagnostics/problem";
import type { Workspace } from "../source/files/workspace";
import type { Traced } from "../source/provenance/trace";
import {
  amend,
  child,
  entriesOf,
  hole,
  isText,
  keySpan,
  type Mapping,
  mapChildren,
  type Node,
  nodeAt,
} from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import { toData } from "../source/provenance/values";
import { foreignLineIn } from "../source/text/foreign-text";
import { didYouMean } from "../source/text/similar";
import { textOf } from "../source/text/span";
import { PROJECT, shapeAt } from "./attributes/project";
import type { JsonType, Shape } from "./shape";
import { refuseValue } from "./walk";

interface Violation {
  readonly node: Node;
  readonly shape: Shape | undefined;
  readonly path: Path;
  readonly params: ErrorObject["params"];
}

type Wording = readonly [message: Traced | string, help: string];

const TYPE_NAMES: Readonly<Record<JsonType, string>> = {
  string: "a string",
  integer: "an integer",
  number: "a number",
  boolean: "a boolean",
  null: "null",
  array: "a list",
  object: "a mapping",
};

function typeOf({ kind, value }: Node): JsonType {
  if (kind === "mapping" || kind === "sequence") return kind === "mapping" ? "object" : "array";
  if (typeof value === "bigint" || typeof value === "number") return "number";
  return value === null ? "null" : typeof value === "boolean" ? "boolean" : "string";
}

/** As `- NAME: value` under `environment`, which mixes its two forms. In `- NAME=a: b` it is the text that has a colon. */
function mixesForms({ node, path }: Violation): boolean {
  const list = shapeAt(path.slice(0, -1));
  const [key] = entriesOf(node).keys();
  return (
    typeof path.at(-1) === "number" && key?.includes("=") === false && list?.values?.types?.includes("string") === true
  );
}

function typeHelp(violation: Violation): string {
  const { node, shape } = violation;
  const [found, wanted] = [typeOf(node), shape?.types ?? []];
  if (found === "null") return "Give it a value, or remove it.";
  const foreign = isText(node) ? foreignLineIn(textOf(node)) : undefined;
  if (foreign) return `Here ${foreign[0]}. ${foreign[1]}`;
  if (wanted.includes("object") && isText(node) && /^[\w.-]+:(?!\/\/|\s)/.test(textOf(node)))
    return 'Put a space after each colon, as in "NAME: value": without it, YAML reads the lines as one text.';
  if (node.insertions.length > 0) return "A variable gives only text, and Compose does not convert it here.";
  if (mixesForms(violation)) return 'Write "- NAME=value", or drop the dashes and write "NAME: value" throughout.';
  if (shape?.advice) return `Write ${shape.advice}.`;
  if (wanted.includes("string") && found === "object") return 'If this is text that contains ": ", put it in quotes.';
  if (wanted.includes("string") && found !== "array") return "Put it in quotes.";
  return wanted.includes("array") ? 'Start each item with "- ".' : "Check its indentation and its form.";
}

const written = ({ node }: Violation): Traced => (isText(node) ? traced`"${node}"` : traced`this value`);

const outOfRange = ({ params }: Violation): Wording => [
  `must be ${params.comparison === ">=" ? "at least" : "at most"} ${params.limit}`,
  "Choose a number in that range.",
];

/** Our words for each keyword of the schema. */
const WORDINGS: Readonly<Record<string, (violation: Violation) => Wording>> = {
  type: (violation) => {
    const wanted = (violation.shape?.types ?? []).filter((type) => type !== "null").map((type) => TYPE_NAMES[type]);
    return [`must be ${listed(wanted, "or")}, not ${TYPE_NAMES[typeOf(violation.node)]}`, typeHelp(violation)];
  },
  required: ({ params }) => [`${params.missingProperty} is missing`, `Add ${params.missingProperty}.`],
  anyOf: ({ shape }) => [`needs ${listed(shape?.requiredAny ?? [], "or")}`, "Add one of them."],
  enum: (violation) => {
    const choices = violation.shape?.choices ?? [];
    const guess = didYouMean(String(violation.node.value), choices);
    return [traced`${written(violation)} is not allowed`, `${guess}Write ${listed(choices, "or")}.`];
  },
  pattern: (violation) => [traced`${written(violation)} is not allowed`, `Write ${violation.shape?.advice}.`],
  uniqueItems: ({ params }) => {
    const [first, second] = [params.i, params.j].sort((a, b) => a - b);
    return [`the items at ${first} and ${second} are equal`, "Remove one of them."];
  },
  minimum: outOfRange,
  maximum: outOfRange,
};

function unknownKey(key: string, shape: Shape | undefined, path: Path): Wording {
  if (!shape?.fields)
    return ["this name is not allowed", "Use only letters, digits, _, . and -. Keys cannot hold variables."];
  const guess = didYouMean(key, shape.fields.keys());
  const inService = path.length <= 1 && PROJECT.fields?.get("services")?.values?.fields?.has(key);
  const advice = inService
    ? "It belongs inside a service."
    : "Check its indentation; a key of your own must start with x-.";
  return ["unknown attribute", guess.trim() || advice];
}

/** The path that a JSON pointer of ajv stands for. */
export function pathOfPointer(root: Node, pointer: string): Path {
  const path: (string | number)[] = [];
  for (const token of pointer.split("/").slice(1)) {
    const key = token.replaceAll("~1", "/").replaceAll("~0", "~");
    path.push(nodeAt(root, path)?.kind === "sequence" ? Number(key) : key);
  }
  return path;
}

/** Only the attributes of services that differ from `valid`, which was checked before. No service attribute needs another. */
function changedSince(model: Mapping, valid: Mapping | undefined): Mapping {
  const before = child(valid, "services");
  if (!before) return model;
  const changes = (service: Node, name: string | number): Node => {
    const old = child(before, String(name));
    return mapChildren(service, (value, key) => (value === child(old, String(key)) ? undefined : value));
  };
  return mapChildren(model, (section, key) => (key === "services" ? mapChildren(section, changes) : section));
}

/**
 * Checks a model against the schema, reports what is wrong, and leaves holes there. A `lenient` check minds only a
 * value of the wrong type where a short form must be expanded.
 */
export function validate(model: Mapping, workspace: Workspace, valid?: Mapping, lenient = false): Mapping {
  if (validateSchema(toData(changedSince(model, valid)))) return model;
  const refused = new Set<Node>();
  for (const { keyword, instancePath, schemaPath, params } of validateSchema.errors ?? []) {
    const parent = pathOfPointer(model, instancePath);
    const shape = shapeAt(parent);
    if (lenient && !(keyword === "type" && shape?.expand)) continue;
    const key = keyword === "additionalProperties" ? String(params.additionalProperty) : undefined;
    const path = key === undefined ? parent : [...parent, key];
    const node = nodeAt(model, path);
    if (!node || node.kind === "hole" || refused.has(node) || schemaPath.includes("/anyOf/")) continue;
    const [message, help] =
      key === undefined
        ? (WORDINGS[keyword]?.({ node, shape, path, params }) ?? ["is not valid", "See the Compose file reference."])
        : unknownKey(key, shape, parent);
    const subject = key === undefined ? node : amend(node, { ...keySpan(node, key), insertions: [] });
    refuseValue(workspace, subject, path, message, help);
    refused.add(node);
  }
  const withHoles = (node: Node): Node => (refused.has(node) ? hole(node) : mapChildren(node, withHoles));
  return mapChildren(model, withHoles);
}
