// The parts of a URL as people write them into variables: a password may hold anything, so `new URL` would refuse many.

/**
 * Finds the password of each URL in a text, as its only group. That may itself hold an @, so it runs to the last one.
 * A port and a path are no password, though an @ follows them.
 */
export const URL_PASSWORD =
  /:\/\/(?:\$\{[^}\n]{0,200}\}|[^\s:/@]){0,200}(?:@[\w.-]{1,100})?:(?!(?<=(?:\.\w+|(?:http|ws)s?:\/\/[\w-]+):)\d+\/)([^\s"']{1,500})@/dg;

/** The same for the `user:password@tcp(host)` of Go's drivers. */
export const DSN_PASSWORD = /(?<![\w:/.-])[\w.-]{1,100}:([^\s@/:]{1,200})@(?:tcp|unix)\(/dg;

/** These end a password, or start an escape, for most parsers of URLs. */
export const RESERVED_IN_PASSWORD = /[/?#@\s[\]\\]|%(?![\da-f]{2})/i;

/** Whether a stretch of a text lies between the `://` and the `@` of a URL. */
export const isInCredentials = (text: string, start: number, end: number): boolean =>
  /:\/\/[^\s/]*$/.test(text.slice(Math.max(0, start - 200), start)) && /^\S*@/.test(text.slice(end, end + 200));

/** Whether a stretch of a text, which may be empty, is all of the password in `user:password@`. */
export const isWholePassword = (text: string, start: number, end: number): boolean =>
  text[start - 1] === ":" && text[end] === "@";

/** From `start` up to but not including `end`. */
export type Stretch = readonly [start: number, end: number];

export const ADDRESS_FIELDS = ["host", "port", "user", "password", "database"] as const;
export type AddressField = (typeof ADDRESS_FIELDS)[number];

/** Where the parts of an address lie in a text. */
export interface WrittenAddress extends Partial<Record<AddressField, Stretch | undefined>> {
  /** A `url` is percent-encoded; a `dsn` is a list of pairs, or Go's form; a `host` has at most a port. */
  readonly form: "url" | "dsn" | "host";
  readonly scheme?: string | undefined;
  /** What follows the path of a URL. */
  readonly options?: string | undefined;
}

/** A port may be a word, where a stand-in has taken its place. */
const HOST_AND_PORT = String.raw`(?<host>\[[\da-f:]+\]|[\w.-]*)(?::(?<port>\w*))?`;
/** After `host:`, digits are a port and not the start of a password if the URL ends there, or a path and a query follow. */
const NOT_A_PORT = String.raw`(?!\d{2,5}(?:[\s,;"']|/[\w/.-]*(?:[\s?;]|/@)|/@))`;
const URL = new RegExp(
  String.raw`(?<![\w+.-])(?<scheme>[a-z][\w+.-]{0,40})://` +
    String.raw`(?:(?<user>[^\s:/]{0,200})(?::${NOT_A_PORT}(?<password>(?:(?!://)\S){0,500}|(?:(?!://).){0,200}?))?@)?` +
    String.raw`${HOST_AND_PORT}(?:/(?<database>[^\s?#;,"']*))?(?<options>[?;][^\s"']*)?`,
  "dgi",
);
const GO_DSN = new RegExp(
  String.raw`^(?:\w+://)?(?<user>[\w.-]+)(?::(?<password>.*))?@tcp\(${HOST_AND_PORT}\)(?:/(?<database>[^?]*))?`,
  "di",
);
const HOST = new RegExp(`^${HOST_AND_PORT}(?=$|[,/])`, "di");

const IN_QUERY = /[?&;](\w+)=([^&;]*)/dg;
const BETWEEN_SEMICOLONS = /(?:^|[;:]) *([a-z][a-z ]{0,20}?) *= *("[^"]*"|'[^']*'|[^;]*)/dgi;
const BETWEEN_SPACES = /(?:^|\s)(\w+)=('[^']*'|\S*)/dg;

/** The keys of `host=db user=me` and `Server=db;User Id=me`, and of the query of a URL. */
const KEYS: Readonly<Record<AddressField, RegExp>> = {
  host: /^(?:host|server|data source|addr(?:ess)?)$/i,
  port: /^port$/i,
  user: /^(?:user(?: ?(?:name|id))?|uid)$/i,
  password: /^(?:password|pwd)$/i,
  database: /^(?:database|dbname|initial catalog)$/i,
};

function pairsIn(text: string, pair: RegExp, from = 0): Partial<Record<AddressField, Stretch>> {
  const found: Partial<Record<AddressField, Stretch>> = {};
  for (const { 1: key = "", 2: value = "", indices } of text.matchAll(pair)) {
    const field = ADDRESS_FIELDS.find((one) => KEYS[one].test(key));
    const [start = 0, end = 0] = indices?.[2] ?? [];
    const quotes = /^(?:".*"|'.*')$/.test(value) ? 1 : 0;
    if (field) found[field] = [from + start + quotes, from + end - quotes];
  }
  return found;
}

function urlsIn(text: string): WrittenAddress[] {
  return Array.from(text.matchAll(URL), ({ groups: { scheme, options } = {}, indices }): WrittenAddress => {
    const { host, port, user, password, database, options: [optionsStart] = [] } = indices?.groups ?? {};
    const inQuery = options ? pairsIn(options, IN_QUERY, optionsStart) : undefined;
    return { form: "url", scheme, options, host, port, user, password, database, ...inQuery };
  });
}

function dsnIn(text: string): WrittenAddress[] {
  const { host, ...others } = pairsIn(text, text.includes(";") ? BETWEEN_SEMICOLONS : BETWEEN_SPACES);
  if (!host || Object.keys(others).length === 0) return [];
  // Both `db:5432` and SQL Server's `db,1433` occur.
  const mark = text.slice(...host).search(/[:,]\d+$/);
  if (mark < 0) return [{ form: "dsn", host, ...others }];
  return [{ form: "dsn", host: [host[0], host[0] + mark], port: [host[0] + mark + 1, host[1]], ...others }];
}

/** Longer texts are documents, not settings. */
const LONGEST = 5000;

/** The URLs in a text, or the connection string that it is. */
export function addressesIn(text: string): WrittenAddress[] {
  if (text.length > LONGEST) return [];
  const go = text.includes("@tcp(") ? GO_DSN.exec(text) : null;
  if (go) return [{ form: "dsn", ...go.indices?.groups }];
  return text.includes("://") ? urlsIn(text) : text.includes("=") ? dsnIn(text) : [];
}

/** The host, with or without a port, that a text is or that a list starts with. */
export function hostIn(text: string): WrittenAddress | undefined {
  const found = HOST.exec(text);
  return found?.groups?.host ? { form: "host", ...found.indices?.groups } : undefined;
}

/** A part of a URL as a program reads it. With a `%` that starts no escape, it stays as it is. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
