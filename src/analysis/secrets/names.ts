import { memoized } from "../../source/lazy";
import { globMatcher } from "../../source/text/glob";
/** What a name says of its value, from the most secret to the least. */
export type NameKind =
  /** The settings say so: any value is secret. */
  | "listed"
  /** It may be any text, `12345` too. */
  | "password"
  /** A key or a token, unless the value is plainly a switch, a count, a path or an address. */
  | "secret"
  /** It ends in a secret word, but is probably a switch or a count: `ALLOW_EMPTY_PASSWORD`. */
  | "switch"
  /** It has a secret word, and tells where that secret is or how it is used: `TOKEN_ISSUER`. */
  | "about"
  | "neutral"
  /** Even a random value is no secret: an id, a digest, a public key. */
  | "public"
  /** The settings say so. */
  | "exempt";

const oneOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join("|")})$`);

const PASSWORD =
  oneOf(`\\w*(?:passwords?|passwd|passwort|passphrase|passcode) (?!by|com|sur|over|under|multi|first|high|low|band)\\w*pass
  \\w*pwd? pword pin community masterauth htpasswd`);

const SECRET =
  oneOf(`\\w*(?:secrets?|tokens?) keys? credentials? creds psk pat salt pepper authorization bearer mnemonic
  (?:api|access|secret|private|priv|master|licen[cs]e|encryption|auth|app|\\w*shared|signing|admin|session|stream)keys?`);

/** These make a secret only at the end of a name: not in `AUTH_URL`. */
const SECRET_ENDING = /\w (?:auth|hash)$|^auth$|(?:erlang|release|auth|session) cookie$|otlp (?:\w+ )?headers$/;

/** With a value that looks generated, these are secret too. */
const MAY_BE_SECRET = oneOf(
  "auth jwt seed iv nonce signing signature cookie license licence webhook hook dsn login users otp totp cipher encryption",
);

/** A word after the secret one that turns the name to something about it. */
const ABOUT =
  oneOf(`files? filename paths? dir directory folder location store storage provider manager backend driver source
  ttl timeout lifetime lifespan validity duration interval age expiry expiration expires? length len size bits rounds
  iterations count limit min max minutes seconds hours days enabled? disabled? required type kind format algorithm alg algo
  method mode policy strategy port host hostname domain server url uri endpoint prefix suffix names? alias label arn
  header field param parameter attribute column table claim issuer audience scopes? realm region version user username
  email prompt message subject template regex pattern class command converter (?:de)?serializer encoder hasher reset`);

/** Keys of tables, queues and caches. */
const ORDINARY_KEY = oneOf(`sort routing partition primary foreign cache object hash range shard group index lookup row
  binding message idempotency unique order dedup label tag metadata project issue hot`);

const PUBLIC_ENDING =
  oneOf(`ids? uuid guid sid digest commit sha checksum md sum fingerprint thumbprint revision rev ref
  tag version etag image pubkey cert certificate crt ca address wallet integrity arn`);

const PUBLIC_PHRASE =
  /\b(?:public|pub|publishable|site|authorized|gpg|known|host)(?: \w+)? (?:keys?|hosts)$|sitekey$|(?:commit|git|build|content|config|file|image).* hash$/;

/** A hash of a password or a token lets one guess it, or stands in for it. That of a key file only verifies a download. */
const HASH_OF_SECRET = /(?:pass\w*|pwd?|secret|token|api ?key)(?: (?:s?sha|md|digest|checksum|sum|hash))+$/;

/** Switches and counts that end in a secret word. */
const SWITCH = /^(?:\w+ )*(?:allow|enable|disable|use|require|skip|show|hide|no|force|random|gpio|max|min|num)\b/;

/** The variables of a shell and the attributes of Compose that only sound like secrets. */
const ORDINARY = new Set(["PWD", "OLDPWD", "secrets"]);

const wordsOf = (name: string): string[] =>
  name
    .slice(-200)
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .match(/[a-z]+/g) ?? [];

/** Every word above that can make a name secret has one of these in it. */
const HINT =
  /pass|pw|pin|communit|secret|token|key|cred|psk|pat|salt|pepper|auth|bearer|mnemonic|hash|cookie|otlp|jwt|seed|iv|nonce|sign|licen|hook|dsn|login|users|otp|cipher|encrypt/i;

function kindOf(name: string): NameKind {
  if (ORDINARY.has(name)) return "neutral";
  if (!HINT.test(name))
    return PUBLIC_ENDING.test(/(?:[A-Z]?[a-z]+|[A-Z]+)(?=[^A-Za-z]*$)/.exec(name.slice(-30))?.[0].toLowerCase() ?? "")
      ? "public"
      : "neutral";
  const words = wordsOf(name);
  const [phrase, last = ""] = [words.join(" "), words.at(-1)];
  const at = words.findLastIndex((word) => PASSWORD.test(word) || SECRET.test(word));
  const [before = "", word = ""] = [words[at - 1], words[at]];
  const isHash = HASH_OF_SECRET.test(phrase) && at >= 0;
  if (isHash && PUBLIC_ENDING.test(last)) return "secret";
  if (!isHash && PUBLIC_PHRASE.test(phrase) && !/\b(?:private|secret)\b/.test(phrase)) return "public";
  // The id of an access key goes with the key, and Vault's secret id is one.
  if (
    last === "id" &&
    at >= 0 &&
    at === words.length - 2 &&
    /^(?:access key|\w* ?secret|root token)$/.test(`${before} ${word}`.trim())
  )
    return "secret";
  if (PUBLIC_ENDING.test(last)) return "public";
  if (at < 0)
    return SECRET_ENDING.test(phrase) ? "secret" : words.some((one) => MAY_BE_SECRET.test(one)) ? "about" : "neutral";
  if (words.slice(at + 1).some((one) => ABOUT.test(one)) || (/^keys?$/.test(word) && ORDINARY_KEY.test(before)))
    return "about";
  return SWITCH.test(phrase) ? "switch" : PASSWORD.test(word) ? "password" : "secret";
}

/** Whether a name has a word of a secret in it. This asks neither the settings nor how the variable is used. */
export const soundsSecret = (name: string): boolean =>
  (HINT.test(name) && !["neutral", "public"].includes(kindOf(name))) || /hash/i.test(name);

const NEEDED =
  /(?<!CLIENT_|ACCESS_|API_|WEBHOOK_|STRIPE_|CAPTCHA_|S3_|AWS_)SECRET_KEY(?:_BASE)?$|(?:^|_)(?:JWT|SESSION|AUTH|APP|COOKIE)_SECRET$|ENCRYPTION_KEY$|(?:POSTGRES|ROOT|ADMIN)_PASSWORD$/;

/** Whether a program cannot do with an empty value under this name. An empty key for an outside service turns that off. */
export const isNeededSecret = (name: string): boolean => NEEDED.test(name);

/** Names that are secret, or are not, whatever they sound like. Both take `*` and `?`. */
export interface SecretNames {
  readonly secrets?: readonly string[] | undefined;
  readonly notSecrets?: readonly string[] | undefined;
}

export function nameKinds({ secrets = [], notSecrets = [] }: SecretNames): (name: string) => NameKind {
  const [isListed, isExempt] = [globMatcher(secrets), globMatcher(notSecrets)];
  return memoized((name) => (isListed(name) ? "listed" : isExempt(name) ? "exempt" : kindOf(name)));
}
