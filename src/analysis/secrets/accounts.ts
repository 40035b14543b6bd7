import type { Range } from "./marked";

/** `USER`, `SAMBA_USER2`, `ACCOUNT_1`, `SFTP_USERS`, or a flag that names a user. */
const ONE_ACCOUNT = /(?:user(?:_?name)?|account)[_\d]*$|^-u$/i;
const ACCOUNTS = /(?:users|accounts|logins?|auth\w*)[_\d]*$/i;

const USER = String.raw`(?:[\w.@\\-]+|\$\{[^}]{1,100}\})`;
/** In a list, a space or a comma starts the next account. */
const IN_LIST = new RegExp(
  String.raw`(?<=^["']?|[\s,;])(?:[a-z][\w.@-]*(:)(?!//|\d{1,5}(?![^\s,;:]))([^\s,;:]+)|${USER}([;|])(?![\w.@-]+:)([^\s,;|]+))`,
  "dgi",
);
const ALONE = new RegExp(String.raw`^["']?${USER}(?:(;)([^;]+)|([:|])(?!//)([^\s:|]+))`, "dg");

/** A group, a number, or the next name of a list. */
const PLAIN_WORD = /^(?:[a-z][a-z._-]*|[A-Z][a-z]+|\d{1,10}|\$\{.*)["']?$/;
const TWO_ADDRESSES = /^["']?[\w.-]+@[\w.-]+[;|][\w.+-]+@[\w.-]+\.[a-z]{2,}["']?$/;

/**
 * The passwords in `ann;secret;1001` or in `ann:secret:1001 bob:other`, under the name of a user or of a list of them.
 * `app:staff` is a user and a group, and `ann;bob` two users in a list: there, a plain word is no password.
 */
export function accountPasswords(name: string, value: string): Range[] {
  const isList = ACCOUNTS.test(name);
  if (!isList && !ONE_ACCOUNT.test(name)) return [];
  return [...value.matchAll(isList ? IN_LIST : ALONE)].flatMap(({ 0: account, 1: usualSeparator, indices }) => {
    const [start = 0, end = 0] = indices?.findLast((group) => group) ?? [];
    const word = value.slice(start, end);
    const isPlain = !usualSeparator && (PLAIN_WORD.test(word) || account === `${word}:${word}`);
    return isPlain || TWO_ADDRESSES.test(account) ? [] : { start, end };
  });
}
