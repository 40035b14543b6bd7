// Many services take a token as a part of the path. It may be shorter than a random value that is secret anywhere else.

import { moved, type Range } from "./marked";
import { looksRandom } from "./values";

/** The scheme, and all after it up to the query. */
const URL = /\b([a-z][a-z\d+]{1,20}):\/\/([^\s"'<>?#]{1,2000})/gi;

/** What follows such a segment, or such a label of the host, is likely to be a token. */
const BEFORE_TOKEN = /(?:^|[./-])(?:\w*hooks?|tokens?|keys?|secrets?|push|ping|heartbeat|trigger|invite)[./]/i;

const API_VERSION = /^v\d+(?:alpha|beta)\d*$/;

const isHex = (word: string): boolean => /^[\da-f-]+$/i.test(word);

/** Names and versions come in longer runs of small letters, capitals or digits than a generated text does. */
function isJumbled(word: string): boolean {
  const runs = word.match(/[A-Z]?[a-z]{2,}|[a-z]|[A-Z]+|\d+/g) ?? [];
  return word.length / runs.length < 2.6;
}

const hasScatteredDigits = (word: string): boolean => /\d[a-z]+\d/i.test(word);

function isToken(word: string, isLikely: boolean): boolean {
  if (API_VERSION.test(word)) return false;
  const parts = word.split(/[_-]/).filter(({ length }) => length >= (isLikely ? 6 : 9));
  if (isLikely) return looksRandom(word, 8) || parts.some((part) => isJumbled(part) || hasScatteredDigits(part));
  // Elsewhere, a few hexadecimal digits are a commit or an id.
  const isMixed = (part: string): boolean => hasScatteredDigits(part) || (/[a-z]/.test(part) && /[A-Z]/.test(part));
  return !isHex(word) && parts.some((part) => isMixed(part) && (isJumbled(part) || looksRandom(part, 9)));
}

function tokensAfter(scheme: string, rest: string): Range[] {
  const pathAt = `${rest}/`.indexOf("/");
  // The address of a stream ends in its key.
  const streamKey = /^rtmps?$/i.test(scheme) ? /^[^/]*\/[^/]+\/([\w-]{16,})$/.exec(rest)?.[1] : undefined;
  if (streamKey) return [{ start: rest.length - streamKey.length, end: rest.length }];
  // A notifier's own scheme, such as slack://, has a token where the host would be.
  const from = /^(?:http|ws)s?$/i.test(scheme) || /[.:]/.test(rest.slice(0, pathAt)) ? pathAt : 0;
  const hint = BEFORE_TOKEN.exec(rest);
  const likelyFrom = hint ? Math.max(pathAt, hint.index + hint[0].length) : rest.length;
  return [...rest.matchAll(/[\w-]{6,}/g)]
    .filter(({ 0: word, index }) => index >= from && isToken(word, index >= likelyFrom))
    .map(({ 0: word, index }) => ({ start: index, end: index + word.length }));
}

/** The tokens in the paths of a text's URLs. */
export function urlTokens(text: string): Range[] {
  return [...(text.includes("://") ? text.matchAll(URL) : [])].flatMap(({ 1: scheme = "", 2: rest = "", index }) =>
    moved(tokensAfter(scheme, rest), index + scheme.length + "://".length),
  );
}
