import { placeOf } from "../source/diagnostics/place";
import {
  type Definition,
  type Insertion,
  type Outcome,
  type Reference,
  referencesBehind,
} from "../source/provenance/trace";
import type { Span } from "../source/text/span";
import type { Analysis } from "./analysis";
import { allSecret, Marked } from "./secrets/marked";
import type { Secrets } from "./secrets/secrets";

/** Both are null where there is no file, as for the shell. */
export interface FileLine {
  /** Relative to the working folder. */
  readonly file: string | null;
  readonly line: number | null;
}

/** Where a variable got its value. */
export interface Origin extends FileLine {
  /** `compose` is for what Compose supplies itself. Null if the variable is not set. */
  readonly origin: Definition["origin"] | null;
}

/** A variable that a value is built from. Its place is that of the definition that was seen. */
export interface SourceVariable extends Origin {
  readonly name: Marked;
  readonly expression: Marked;
  readonly outcome: Outcome;
  readonly result: Marked | null;
}

export function lineAt(span: Span | undefined, { workspace }: Analysis): FileLine {
  const { file, line } = placeOf(span, workspace);
  return { file, line };
}

export const originOf = (definition: Definition | undefined, analysis: Analysis): Origin => ({
  origin: definition?.origin ?? null,
  ...lineAt(definition?.span, analysis),
});

export function expressionOf(reference: Reference, secrets: Secrets): Marked {
  const { expression, form, name, operator } = reference;
  if (secrets.isSecretPiece(reference)) return allSecret(expression);
  if (form === "key") return secrets.message({ value: expression, insertions: [] });
  const written = secrets.source(reference);
  if (written.text === expression) return written;
  // The file's quoting has moved the secret parts, so all that can hold one is hidden.
  const argument = { start: `\${${name}${operator ?? ""}`.length, end: expression.length - 1 };
  return new Marked(expression, written.secrets.length > 0 ? [argument] : []);
}

/** What a reference became. A failed `:?`, and a key that found no variable, became nothing at all. */
export function outputOf(reference: Reference, secrets: Secrets): Marked | null {
  const { outcome, form, definition } = reference;
  const isNothing = outcome === "failed" || outcome === "skipped" || (form === "key" && !definition);
  return isNothing ? null : secrets.result(reference);
}

function liesInSecret({ reference, at }: Insertion, { secrets }: Marked): boolean {
  return secrets.some(({ start, end }) => at === undefined || (start <= at && at + reference.value.length <= end));
}

/** The variables behind a value, nearest first. Those that make up a secret part of it are secret here as well. */
export function sourceVariablesOf(
  insertions: readonly Insertion[],
  value: Marked | null,
  analysis: Analysis,
): SourceVariable[] {
  const { secrets } = analysis;
  const hidden = referencesBehind(insertions.filter((insertion) => value && liesInSecret(insertion, value)));
  return [...referencesBehind(insertions)].map((reference) => {
    const result = outputOf(reference, secrets);
    return {
      name: secrets.name(reference),
      expression: expressionOf(reference, secrets),
      outcome: reference.outcome,
      result: result && hidden.has(reference) ? allSecret(result.text) : result,
      ...originOf(reference.definition, analysis),
    };
  });
}
