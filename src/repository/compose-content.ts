// Tells a Compose file from other YAML, by its content.

import { COMPOSE_FILE_NAMES } from "../loader/compose-files";
import { PROJECT, RESOURCE_SECTIONS, shapeAt } from "../model/attributes/project";
import { isExtension } from "../model/shape";
import type { Node } from "../source/provenance/tree";
import { child, entriesOf, isText, itemsOf } from "../source/provenance/tree";
import type { SourceFile } from "../source/text/span";
import { tryParseYaml } from "../source/yaml/parse";
export interface ComposeContent {
  readonly services: readonly string[];
  /** The services that cannot run as this file has them, since they have neither an image nor a build. */
  readonly partial: readonly string[];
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
];
const FOREIGN_NAME = /^\.(?:gitlab-ci|lando|travis|drone|woodpecker)\b/;

const SERVICE_KEYS = shapeAt(["services", "any"])?.fields;

export const isYamlName = (name: string): boolean => /\.ya?ml$/i.test(name);

/** As `compose.prod.yaml` or `docker-compose_dev.yml`. */
export const hasComposeName = (name: string): boolean => /(?:^|[._-])compose(?:[._-].+)?\.ya?ml$/.test(name);

function hasServices(services: ReadonlyMap<string, Node>): boolean {
  const keys: string[] = [...services.values()]
    .flatMap((service) => [...entriesOf(service).keys()])
    .filter((key) => !isExtension(key));
  const known = keys.filter((key) => SERVICE_KEYS?.has(key));
  return known.length > keys.length / 2 && !keys.includes("type") && !keys.includes("class");
}

function isCompose(root: Node, name: string): boolean {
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
  return isPart || (hasComposeName(name) && entriesOf(root).size > 0);
}

/** What a Compose file defines; undefined for any other file. One that does not parse is judged by its lines. */
export function composeContent(file: SourceFile, name: string): ComposeContent | undefined {
  const isStandard = COMPOSE_FILE_NAMES.includes(name);
  const hasSection = /^[ {]*["']?(?:services|include|volumes|networks)["']? *:/m.test(file.text);
  if (FOREIGN_NAME.test(name) || !(isStandard || hasSection || hasComposeName(name))) return undefined;
  const documents = tryParseYaml(file);
  const looksLikeOne = (): boolean =>
    /^services:/m.test(file.text) && (hasComposeName(name) || /^\s+(?:image|build|container_name):/m.test(file.text));
  if (!isStandard && !(documents.length > 0 ? documents.some((root) => isCompose(root, name)) : looksLikeOne()))
    return undefined;
  const services = documents.flatMap((root) => [...entriesOf(child(root, "services"))]);
  const isWhole = (service: Node): boolean =>
    ["image", "build", "extends", "provider"].some((key) => child(service, key));
  const isTemplate = /^[ \t]*(?:#@ (?:load\(|if |for |\w+ = )|\{%|\{\{-? *(?:if|range) )/m.test(file.text);
  return {
    isTemplate,
    services: services.map(([key]) => key),
    partial: services.flatMap(([key, service]) => (isWhole(service) ? [] : key)),
  };
}
