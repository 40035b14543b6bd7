// What a value says by its looks.

import type { Range } from "./marked";
import type { NameKind } from "./names";

const SWITCH = /^(?:true|false|yes|no|on|off|none|null|enabled?|disabled?|auto|required|optional)$/i;
const QUANTITY =
  /^(?:-?\d{1,5}|(?:\d{1,4}(?:\.\d+)? ?(?:ms|[smhdwy]|[kmg]i?b?|(?:sec|second|min|minute|hour|day)s?))+)$/i;
const ALGORITHM = /^(?:md5|s?sha-?\d{0,3}|bcrypt|scrypt|argon2(?:id?|d)?|pbkdf2)$/i;
const URL = /^[a-z][a-z\d+.-]*:\/\/\S*$/i;
const PATH =
  /^(?:(?:~|\.\.?)?\/[a-z_.][\w.@-]*|\.\.?|~|[A-Za-z]:)(?:[\\/][\w.@ -]*)+$|^[\w./-]+\.(?:pem|key|crt|json|p12|pfx|jks|pub|txt|ya?ml)$/;
const HOST = /^(?:[a-z][a-z\d-]*\.)+(?:com|org|net|io|local|internal|lan|test|example)(?::\d+)?$/;

/** A value that is public whatever it is called: a digest, a public key, a certificate or a wallet's address. */
const PUBLIC =
  /\b(?:ssh-(?:rsa|ed25519)|ecdsa-sha2-\w+) AAAA|-----BEGIN (?:CERTIFICATE|[A-Z ]*PUBLIC KEY)|^(?:age1|pk_(?:live|test)_|0x[\da-fA-F]{40}$)/;
/** With `{10,}`, Node would use its stack for each character. */
const TOKEN = /(?<![\w+/-])(?<!sha\d{1,3}[:=])(?!sha\d{3}-)[\w+/-]{10}[\w+/-]*={0,2}/g;
const HEX = /^(?:0x)?(?=.*\d)(?=.*[a-f])[\da-f]{8,}(?:-[\da-f]{4,})*$/i;

/** Letters that could be read out: a word in one case or with a capital, with a vowel and no long run of consonants. */
const WORD = /[A-Z]?[a-z]{3,}|[A-Z]{4,}(?![a-z])/g;
const isReadable = (word: string): boolean =>
  /[aeiou]/i.test(word) && !/[^aeiouy]{5}|q[^ul]|[jvx][^aeiouycpt]/i.test(word);

export function looksRandom(token: string, shortest: number): boolean {
  const runs = token.slice(0, 200).match(/[A-Za-z\d]+/g) ?? [];
  const characters = runs.join("");
  if (characters.length < shortest || new Set(characters).size < 8) return false;
  if (HEX.test(token)) return true;
  // Versions, dates and cipher suites come in short runs.
  if (characters.length / runs.length < 7 || (characters.match(/[a-z]/gi)?.length ?? 0) < characters.length / 3)
    return false;
  const words = runs.flatMap((run) => run.match(WORD) ?? []).filter(isReadable);
  const readable = words.reduce((sum, { length }) => sum + (length > 3 ? length : 1), 0);
  return readable < characters.length * (shortest < 20 ? 0.5 : 0.6);
}

/** Base64 may start with a slash too, but has no dot, and no part that can be read. */
export const isPath = (value: string): boolean =>
  PATH.test(value) && !(/^\/[A-Za-z\d/]+$/.test(value) && !/^\/[a-z]+\//.test(value) && looksRandom(value, 20));

/** The parts of a text that look generated, and have at least so many letters and digits. */
export function randomParts(text: string, shortest: number): Range[] {
  if (text.length < shortest || isPath(text) || PUBLIC.test(text)) return [];
  const ranges: Range[] = [];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    // In an address a slash ends a segment, and elsewhere it may be base64.
    const isAddress = /[.:]/.test(text.charAt(index - 1));
    const isWhole = !isAddress && looksRandom(token, shortest);
    for (const { 0: part, index: at } of token.matchAll(isWhole ? /.+/g : /[^/]+/g)) {
      if (isWhole || looksRandom(part, shortest)) ranges.push({ start: index + at, end: index + at + part.length });
    }
  }
  return ranges;
}

/** Whether all of a value is secret under a name of this kind. A credential inside a URL is found by its shape. */
export function isSecretUnder(kind: NameKind, value: string): boolean {
  if (kind === "password") return !/^https?:\/\/[^@]+$|^\/run\/secrets\/|^(?:true|false)$/.test(value);
  if (kind !== "secret" && (kind !== "switch" || value === "")) return kind === "listed";
  const start = value.slice(0, 2000);
  return !isPath(start) && ![SWITCH, QUANTITY, ALGORITHM, URL, HOST].some((plain) => plain.test(start));
}

/** How long a random part must be to count as a secret, by the name that it stands under. */
export const SHORTEST_RANDOM: Readonly<Partial<Record<NameKind, number>>> = {
  password: 10,
  secret: 10,
  switch: 10,
  about: 12,
  neutral: 20,
};
