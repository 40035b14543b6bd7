import type { EnvEntry } from "../loader/env-file";
import { parseEnvFile } from "../loader/env-file";
import { isEnvFileName } from "../loader/examples";
import { groupBy } from "../source/groups";
import type { Definition, Reference } from "../source/provenance/trace";
import type { Span } from "../source/text/span";
import { placeKey, textOf } from "../source/text/span";
import type { View } from "./session";
/** The name of a variable where it is written. */
export interface Name {
  readonly name: string;
  readonly span: Span;
  /** Undefined for the key of an env file. */
  readonly reference: Reference | undefined;
}

/** Undefined if the name is not written out, as a key that is made from a variable. */
export function nameSpan(reference: Reference): Span | undefined {
  const { file, start, end, name } = reference;
  const at = file.text.slice(start, Math.min(end, start + name.length + 4)).indexOf(name);
  return at < 0 ? undefined : { file, start: start + at, end: start + at + name.length };
}

/** The references in a file, each place once. Those of a Dockerfile are its build's. */
export function referencesIn({ file, analysis, secrets }: View): Reference[] {
  const isDockerfile = !analysis.roles.has(file.path);
  const all = isDockerfile
    ? [...analysis.builds.values()].flatMap(({ references }) => references)
    : analysis.references;
  const own = all.filter((reference) => reference.file.path === file.path && !secrets.isSecretPiece(reference));
  return [...groupBy(own, ({ start }) => start).values()].flatMap(([first]) => first ?? []);
}

export const isEnvFile = ({ file, analysis }: View): boolean =>
  analysis.roles.get(file.path)?.some(({ definitions }) => definitions) ??
  isEnvFileName(analysis.workspace.paths.basename(file.path));

export const keySpanOf = ({ file, start, key }: EnvEntry): Span => ({ file, start, end: start + key.length });

export function nameAt(offset: number, view: View): Name | undefined {
  const holds = ({ start, end }: Span): boolean => start <= offset && offset <= end;
  const entry = isEnvFile(view) ? parseEnvFile(view.file).entries.find((one) => holds(keySpanOf(one))) : undefined;
  if (entry)
    return view.secrets.names(entry.key).secrets.length > 0
      ? undefined
      : { name: entry.key, span: keySpanOf(entry), reference: undefined };
  // Of references inside each other the innermost counts, and of two that touch, the later.
  const reference = referencesIn(view)
    .filter(holds)
    .sort((a, b) => b.start - a.start)[0];
  return reference && { name: reference.name, span: nameSpan(reference) ?? reference, reference };
}

/** Where the key of a definition is written. */
export function definitionSpan({ name, span }: Definition): Span | undefined {
  const at = span ? textOf({ ...span, end: Math.min(span.end, span.start + name.length + 2) }).indexOf(name) : -1;
  return (
    span && { file: span.file, start: span.start + Math.max(at, 0), end: span.start + (at < 0 ? 0 : at + name.length) }
  );
}

/** The line that wins. */
export function definitionOf({ name, reference }: Name, { analysis }: View): Span | undefined {
  const definition = reference ? reference.definition : analysis.resolution.variables.get(name);
  return definition && definitionSpan(definition);
}

export const distinctSpans = (spans: readonly (Span | undefined)[]): Span[] => [
  ...new Map(spans.flatMap((span) => (span?.file.path ? [[placeKey(span), span] as const] : []))).values(),
];

/** The uses of a variable in every project that reads the file, and with `withDefinitions` the lines that set it. */
export function usesOf({ name, reference }: Name, view: View, withDefinitions: boolean): Span[] {
  if (reference && !view.analysis.roles.has(view.file.path))
    return distinctSpans(
      referencesIn(view)
        .filter((one) => one.name === name)
        .map(nameSpan),
    );
  return distinctSpans(
    view.owners.flatMap(({ analysis }) => [
      ...analysis.referencesTo(name).map(nameSpan),
      ...(withDefinitions ? analysis.resolution.variables.definitions(name).map(definitionSpan) : []),
    ]),
  );
}

/** Where a name stands in a span as a word of its own. */
export function wordsIn(span: Span, name: string): Span[] {
  const { file, start } = span;
  return [...textOf(span).matchAll(/(?:(?<=\\)n)?(\w+)/g)].flatMap(({ 0: all, 1: word, index }) => {
    const end = start + index + all.length;
    return word === name ? { file, start: end - name.length, end } : [];
  });
}
