import type { Analysis } from "../../../analysis/analysis";
import { valueSpanOf } from "../../../analysis/env-files";
import { message, ownerOf } from "../../../analysis/message";
import { isInHash } from "../../../analysis/secrets/pieces";
import type { Reference } from "../../../source/provenance/trace";
import { type Span, textOf } from "../../../source/text/span";
import { type Edit, insertAt, type Rule } from "../rule";

/** The value of an env file's line, if single quotes around it would keep all of it as it is written. */
function quotable(reference: Reference, analysis: Analysis): Span | undefined {
  const lines = analysis.envFiles.find(({ source }) => source === reference.file)?.lines;
  const line = lines?.find(({ span }) => span.start <= reference.start && reference.end <= span.end);
  if (!line?.insertions.every((insertion) => analysis.secrets.isSecretPiece(insertion.reference))) return undefined;
  const value = valueSpanOf(line);
  return /['\\]|\$\$/.test(textOf(value)) ? undefined : value;
}

/** Single quotes where they will do, since other readers of an env file understand them too; else `$$`. */
function escaping(pieces: readonly Reference[], analysis: Analysis): Edit[] {
  const value = pieces[0] && quotable(pieces[0], analysis);
  if (!value) return pieces.map((piece) => insertAt(piece, piece.start, "$"));
  const quote = textOf(value).startsWith('"') ? 1 : 0;
  return [
    { ...value, end: value.start + quote, text: "'" },
    { ...value, start: value.end - quote, text: "'" },
  ];
}

/** It might be a real variable after all if it starts a word, is written in capitals, or is used elsewhere too. */
const isCertain = (piece: Reference, analysis: Analysis): boolean =>
  isInHash(piece) ||
  (/[A-Za-z\d!%^*]/.test(piece.file.text.charAt(piece.start - 1)) &&
    /[a-z]/.test(piece.name) &&
    analysis.usesOf(piece.name).every((use) => analysis.secrets.isSecretPiece(use)));

export const dollarInSecret: Rule = {
  name: "dollar-in-secret",
  severity: "warning",
  summary: "A $ in a password or a hash is taken for a variable, and that part is lost.",
  fixable: true,
  *find(analysis) {
    const blanks = analysis.resolution.references.filter(
      ({ form, outcome }) => form === "plain" && outcome === "unset",
    );
    const byValue = new Map<string, Map<number, Reference>>();
    for (const piece of blanks.filter((reference) => analysis.secrets.isSecretPiece(reference))) {
      const key = `${piece.file.path}:${piece.file.position(piece.start).line} ${piece.owner}`;
      byValue.set(key, (byValue.get(key) ?? new Map<number, Reference>()).set(piece.start, piece));
    }
    for (const found of byValue.values()) {
      const pieces = [...found.values()];
      const [first] = pieces;
      if (!first) continue;
      const { owner } = first;
      const inEnvFile = typeof owner === "string";
      yield {
        message: message`a $ in ${inEnvFile ? ownerOf(first) : "this secret"} is taken for a variable, so a part of the value is lost`,
        help: inEnvFile ? message`Put the value in single quotes.` : message`Write each $ of it as $$.`,
        span: first,
        variable: inEnvFile ? owner : undefined,
        path: inEnvFile ? undefined : owner,
        // An anchor may give one password to several services.
        fixedPaths: inEnvFile
          ? undefined
          : (analysis.reach.arrivals.get(first) ?? []).filter(
              (path, index) => index === 0 || analysis.secrets.isSecret(String(path.at(-1))),
            ),
        fix: pieces.every((piece) => isCertain(piece, analysis)) ? escaping(pieces, analysis) : undefined,
      };
    }
  },
};
