import { distance } from "fastest-levenshtein";

/** Comparing costs the product of two numbers of names, so a suggestion is sought among this many. */
const MAX_CANDIDATES = 1000;

const letters = (name: string): string => [...name].sort().join("");

/** A bit for each character that a name has, blind to case and to `-` for `_`. Characters may share a bit. */
function signature(name: string): number {
  let bits = 0;
  for (let at = 0; at < name.length; at++) {
    const code = name[at] === "-" ? 0x5f : name.charCodeAt(at);
    if (code < 0x80) bits |= 1 << (code & 31);
  }
  return bits;
}

/** Whether more than `count` bits are set. */
const exceeds = (bits: number, count: number): boolean =>
  bits !== 0 && (count === 0 || exceeds(bits & (bits - 1), count - 1));

/** The candidates that `name` is probably a typo of, likeliest first. Letter case and `-` for `_` count for nothing. */
export function nearNames(name: string, candidates: Iterable<string>): string[] {
  const plain = (text: string): string => text.toLowerCase().replaceAll("-", "_");
  const wanted = plain(name);
  const tolerance = wanted.length < 4 ? 0 : wanted.length < 9 ? 1 : 2;
  const bits = signature(name);
  const near: [candidate: string, gap: number][] = [];
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > tolerance) continue;
    const other = signature(candidate);
    if (exceeds(bits & ~other, tolerance) || exceeds(other & ~bits, tolerance)) continue;
    const gap = distance(wanted, plain(candidate));
    const swapped = gap === 2 && tolerance > 0 && letters(wanted) === letters(plain(candidate));
    if (gap <= tolerance || swapped) near.push([candidate, swapped ? 1 : gap]);
  }
  return near.sort(([, a], [, b]) => a - b).map(([candidate]) => candidate);
}

/** "Did you mean …? " if there is a near name, to put before the help. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const first: string[] = [];
  for (const candidate of candidates) if (first.push(candidate) === MAX_CANDIDATES) break;
  const [nearest] = nearNames(name, first);
  return nearest === undefined ? "" : `Did you mean "${nearest}"? `;
}

/** The name that a help suggests, in the words of `didYouMean` or without its quotes. */
export const suggestionIn = (help: string): string | undefined =>
  /Did you mean (?:"([^"]+)"|(\w+))/.exec(help)?.slice(1).join("");

/** How alike two names are by their words, from 0 to 1: `JELLY_API_KEY` and `MEDIA_API_KEY` share two of three. */
export function likeness(a: string, b: string): number {
  const [first = [], second = []] = [a, b].map((name) => [...new Set(name.toLowerCase().match(/[a-z\d]+/g))]);
  const shortens = (word: string, other: string): boolean => word.length > 2 && other.startsWith(word);
  const shared = first.filter((word) =>
    second.some((other) => word === other || shortens(word, other) || shortens(other, word)),
  );
  return nearNames(a, [b]).length > 0 ? 1 : shared.length / Math.max(first.length, second.length, 1);
}

/** Pairs old things with new ones, the best matches first. A pair needs a score of a half. */
export function pairUp<Item>(
  old: readonly Item[],
  added: readonly Item[],
  score: (a: Item, b: Item) => number,
): [Item, Item][] {
  const scored = old.slice(0, 200).flatMap((a) => added.slice(0, 200).map((b) => ({ a, b, points: score(a, b) })));
  const taken = new Set<Item>();
  return scored
    .filter(({ points }) => points >= 0.5)
    .sort((x, y) => y.points - x.points)
    .flatMap(({ a, b }): [Item, Item][] => (!taken.has(a) && !taken.has(b) && taken.add(a).add(b) ? [[a, b]] : []));
}

/** The near names that are no siblings: `DB2_PORT` beside `DB1_PORT` is no typo. */
export function typosOf(name: string, candidates: Iterable<string>): string[] {
  const withoutDigits = (text: string): string => text.replace(/\d+/g, "");
  return nearNames(name, candidates).filter((near) => withoutDigits(near) !== withoutDigits(name));
}

/** Whether two words that differ by one letter are a pair, as `UID` and `GID`, `A` and `B`, or `HTTP` and `HTTPS` are. */
function isPair(a: string, b: string): boolean {
  const [short = "", long = ""] = [a, b].sort((x, y) => x.length - y.length);
  if (short.length === long.length) return short.length <= 3 || (short.endsWith("ID") && long.endsWith("ID"));
  return (
    short.length <= 1 || (long.endsWith(short) && short.length <= 3) || (long === `${short}S` && /[PS]$/.test(short))
  );
}

/** The candidates that are one slip of the finger from a name, and neither numbered nor paired with it. */
export function slipsOf(name: string, candidates: Iterable<string>): string[] {
  return typosOf(name, candidates).filter((near) => {
    const [a, b] = [name.toUpperCase(), near.toUpperCase()];
    const at = [...a].findIndex((letter, index) => letter !== b[index]);
    const isSwap = at >= 0 && a === b.slice(0, at) + b.charAt(at + 1) + b.charAt(at) + b.slice(at + 2);
    if (a === b || isSwap) return true;
    const [own, other] = [a.split("_"), b.split("_")];
    const differing = own.findIndex((word, index) => word !== other[index]);
    return (
      distance(a, b) === 1 && (own.length !== other.length || !isPair(own[differing] ?? "", other[differing] ?? ""))
    );
  });
}
