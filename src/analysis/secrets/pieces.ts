// Parts of a secret that Compose takes for the name of a variable.

import type { Reference } from "../../source/provenance/trace";
import type { Span } from "../../source/text/span";

const HASH_START = /(?<!\$)\$(?:2[abxy]?|apr1|argon2(?:id|i|d)|[156y]|scrypt|pbkdf2[\w-]{0,20})\$(?!\$)/;

/** Whether a reference is written inside a password hash, such as the `$abc` of `$2y$10$abc`. */
export function isInHash({ file, start, end }: Span): boolean {
  const before = /[\w$./=,+-]*$/.exec(file.text.slice(Math.max(0, start - 200), start))?.[0] ?? "";
  return HASH_START.test(before + file.text.slice(start, end + 2));
}

/**
 * A quick test that rules most references out. A key that is a piece of a secret has a colon or both letter cases, or
 * is not written as it reads.
 */
export const mayBePiece = ({ form, outcome, name, file, start, end }: Reference): boolean =>
  form === "plain"
    ? outcome === "unset"
    : form === "key" && (!/^(?:[A-Z\d_]+|[a-z\d_]+)$/.test(name) || file.text.slice(start, end).includes("$"));

/** Whether a reference in a secret is a part of it, not a variable. `isAll` tells that the secret has nothing else. */
export function seemsPiece(reference: Reference, isAll: boolean, isSecretName: (name: string) => boolean): boolean {
  const { name, form, outcome } = reference;
  if (form !== "plain" || outcome !== "unset") return false;
  const looksLikeName =
    /^[A-Z][A-Z\d]*(?:_[A-Z\d]+)+$/.test(name) ||
    (isAll && (/^[A-Z_\d]+$/.test(name) || (/^[a-z_]+$/.test(name) && isSecretName(name))));
  return !looksLikeName || isInHash(reference);
}

const BASE64_LINE = /\r?\n(?=\w*[a-z])(?=\w*[A-Z])(?=\w*(?:\d|==))([A-Za-z\d]{12,200})={0,2}(?=\r?\n|$)/gy;

/** The lines of base64 right below a secret of an env file, as `openssl rand` wraps them. Each is read as a key. */
export const continuationLinesOf = ({ file, end }: Span): string[] =>
  [...file.text.slice(end, end + 10_000).matchAll(BASE64_LINE)].map(({ 1: line = "" }) => line);
