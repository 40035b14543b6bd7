// Tells a Compose file from other YAML, by its content.

import { COMPOSE_FILE_NAMES } from "../loader/compose-files";
import { PROJECT, RESOURCE_SECTIONS, shapeAt } from "../model/attributes/project";
import { isExtension } from "../model/shape";
import type { Node } from "../source/provenance/tree";
import { child, entriesOf, isText, itemsOf } from "../source/provenance/tree";
import type { SourceFile } from "../source/text/span";
import { tryParseYaml } from "../source/yaml/parse";
export interface ComposeContent {
  readonly services: number;
  /** Whether it cannot run as it is: it has a service with neither an image nor a build, or nothing to run at all. */
  readonly isPart: boolean;
  /** The whole services and the resources that it has, and those that it only refers to, as `volumes.data`. */
  readonly defines: readonly string[];
  readonly lacks: readonly string[];
  /** Whether it becomes a Compose file only after ytt, Jinja or a Go template has made one of it. */
  readonly isTemplate?: boolean;
}

/** Top-level keys of other formats that have `services` too: CI systems, Symfony, Drupal and Lando. */
const FOREIGN_KEYS = [
  "steps",
  "pipeline",
  "pipelines",
  "stages",
  "script",
  "parameters",
  "imports",
  "recipe",
  "apiVersion",
  "on",
];
const FOREIGN_NAME = /^\.(?:gitlab-ci|lando|travis|drone|woodpecker)\b/;

const SERVICE_KEYS = shapeAt(["services", "any"])?.fields;

/** As `docker-compose.yml.j2`, or an example that is to be copied. */
const TEMPLATE_NAME =
  /\.ya?ml\.(?:j2|jinja2?|erb|ejs|hbs|mustache|in|(?:go|tf)?te?m?pl|template|dist|example|sample)$/i;

const TEMPLATE_LINE = /^[ \t]*(?:#@ (?:load\(|if |for |\w+ = )|\{%|\{\{-? *(?:if|range) )/m;

export const isYamlName = (name: string): boolean => /\.ya?ml$/i.test(name) || TEMPLATE_NAME.test(name);

/** As `compose.prod.yaml` or `docker-compose_dev.yml`. */
export const hasComposeName = (name: string): boolean => /(?:^|[._-])compose(?:[._-].+)?\.ya?ml$/.test(name);

function hasServices(services: ReadonlyMap<string, Node>): boolean {
  const keys: string[] = [...services.values()]
    .flatMap((service) => [...entriesOf(service).keys()])
    .filter((key) => !isExtension(key));
  const known = keys.filter((key) => SERVICE_KEYS?.has(key));
  return known.length > keys.length / 2 && !keys.includes("type") && !keys.includes("class");
}

function isCompose(root: Node, isNamed: boolean): boolean {
  const keys: string[] = [...entriesOf(root).keys()].filter((key) => !isExtension(key));
  const unknown = keys.filter((key) => !PROJECT.fields?.has(key));
  const services = child(root, "services");
  if (FOREIGN_KEYS.some((key) => unknown.includes(key)) || services?.kind === "sequence") return false;
  if (hasServices(entriesOf(services))) return unknown.length < 3;
  if (unknown.length > 0) return false;
  const included = itemsOf(child(root, "include")).map((entry) => (isText(entry) ? entry : child(entry, "path")));
  const resources = RESOURCE_SECTIONS.flatMap((section) => [...entriesOf(child(root, section)).values()]);
  const isResource = (node: Node): boolean => ["driver", "driver_opts", "external"].some((key) => child(node, key));
  const isPart = resources.some(isResource) || (included.length > 0 && included.every(Boolean));
  return isPart || (isNamed && entriesOf(root).size > 0);
}

const SECTIONS = { depends_on: "services", networks: "networks", volumes: "volumes", secrets: "secrets" };

const referredToBy = (service: Node): string[] =>
  Object.entries(SECTIONS).flatMap(([key, section]) => {
    const node = child(service, key);
    const names = [...entriesOf(node).keys(), ...itemsOf(node).flatMap((item) => (isText(item) ? item.value : []))];
    return names.flatMap((name) => /^\w[\w.-]*(?=:|$)/.exec(name)?.[0] ?? []).map((name) => `${section}.${name}`);
  });

/** What a Compose file defines; undefined for any other file. One that is broken is judged by its name and its lines. */
export function composeContent(file: SourceFile, name: string): ComposeContent | undefined {
  const { text } = file;
  const isNamed = hasComposeName(name.replace(TEMPLATE_NAME, ".yml"));
  const hasSection = /^[ {]*["']?(?:services|include|volumes|networks)["']? *:/m.test(text);
  if (FOREIGN_NAME.test(name) || !(hasSection || isNamed)) return undefined;
  const documents = tryParseYaml(file);
  const isForeign = FOREIGN_KEYS.some((key) => documents.some((root) => child(root, key)));
  const hasImage = /^\s+(?:image|build|container_name):/m.test(text);
  const isOne =
    documents.length > 0
      ? documents.some((root) => isCompose(root, isNamed)) || (isNamed && hasImage && !isForeign)
      : (isNamed && /^[^#\n]*:/m.test(text)) || (/^services:/m.test(text) && hasImage);
  if (!isOne && !(COMPOSE_FILE_NAMES.includes(name) && !isForeign)) return undefined;
  const services = documents.flatMap((root) => [...entriesOf(child(root, "services"))]);
  const isWhole = (service: Node): boolean =>
    ["image", "build", "extends", "provider"].some((key) => child(service, key));
  const defines = [
    ...services.flatMap(([key, service]) => (isWhole(service) ? `services.${key}` : [])),
    ...RESOURCE_SECTIONS.flatMap((section) =>
      documents.flatMap((root) => Array.from(entriesOf(child(root, section)).keys(), (key) => `${section}.${key}`)),
    ),
  ];
  const own = new Set([...defines, "networks.default"]);
  return {
    isTemplate: TEMPLATE_NAME.test(name) || TEMPLATE_LINE.test(text),
    services: services.length,
    isPart:
      services.length > 0
        ? !services.every(([, service]) => isWhole(service))
        : !documents.some((root) => child(root, "include")),
    defines,
    lacks: services
      .flatMap(([key, service]) => [`services.${key}`, ...referredToBy(service)])
      .filter((one) => !own.has(one)),
  };
}
