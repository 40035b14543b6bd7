// The parts of a URL as people write them into variables: a password may hold anything, so `new URL` would refuse many.

/**
 * Finds the password of each URL in a text, as its only group. That may itself hold an @, so it runs to the last one.
 * A port and a path are no password, though an @ follows them.
 */
export const URL_PASSWORD =
  /:\/\/(?:\$\{[^}\n]{0,200}\}|[^\s:/@]){0,200}(?:@[\w.-]{1,100})?:(?!(?<=(?:\.\w+|(?:http|ws)s?:\/\/[\w-]+):)\d+\/)([^\s"']{1,500})@/dg;

/** The same for the `user:password@tcp(host)` of Go's drivers. */
export const DSN_PASSWORD = /(?<![\w:/.-])[\w.-]{1,100}:([^\s@/:]{1,200})@(?:tcp|unix)\(/dg;

/** A quick test for a text that may have a URL with a password, however broken. */
export const HAS_URL_PASSWORD = /:\/\/[^\s:/@]*:.*@/s;

/** These end a password, or start an escape, for most parsers of URLs. */
export const RESERVED_IN_PASSWORD = /[/?#@\s[\]\\]|%(?![\da-f]{2})/i;

/** Whether a stretch of a text lies between the `://` and the `@` of a URL. */
export const isInCredentials = (text: string, start: number, end: number): boolean =>
  /:\/\/[^\s/]*$/.test(text.slice(Math.max(0, start - 200), start)) && /^\S*@/.test(text.slice(end, end + 200));

/** Whether a stretch of a text, which may be empty, is all of the password in `user:password@`. */
export const isWholePassword = (text: string, start: number, end: number): boolean =>
  text[start - 1] === ":" && text[end] === "@";

export interface Url {
  readonly scheme: string | undefined;
  readonly host: string;
  readonly port: number | undefined;
}

const ADDRESS = /^(?:(?:jdbc:)?([a-z][\w+.-]*):\/\/(?:\S*@)?)?([\w.-]+)(?::(\d{2,5}))?(?:[/?]\S*)?$/i;

/** Reads a text that is one URL, or a host with or without a port. */
export function parseUrl(text: string): Url | undefined {
  const [, scheme, host, port] = (text.length < 500 && ADDRESS.exec(text)) || [];
  return host === undefined ? undefined : { scheme, host, port: Number(port) || undefined };
}
