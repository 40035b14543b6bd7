import { DSN_PASSWORD, URL_PASSWORD } from "../../source/text/url";
import type { Range } from "./marked";

/** Programs that take a password after a flag whose name does not say so. */
const PASSWORD_FLAGS: Readonly<Record<string, string>> = {
  "(?:mysql|mariadb)[\\w-]{0,10}": "-p",
  "mongo[a-z]{0,10}|sshpass|cqlsh|cypher-shell|docker login|influx setup": "-p +",
  "ldap[a-z]{3,8}": "-w +",
  "mosquitto_[ps]ub": "-P +",
  "(?:redis|valkey|keydb)-cli": "-a +",
  sqlcmd: "-P *",
  curl: `(?:-u|--user) +["']?[^\\s:]{1,100}:`,
};

const PASSWORD_FLAG = new RegExp(
  `\\b(?:${Object.entries(PASSWORD_FLAGS)
    .map(([program, flag]) => `(?:${program})(?: [^\\n;|&]{0,200}?)? ${flag}`)
    .join("|")})(?:"(?!\\$)([^"\\n]+)|'([^'\\n]+)|([^\\s"'$][^\\s"']*))`,
  "dg",
);

/** Where a password starts in the last of a command's arguments, if it holds one. */
export function passwordInLast(words: readonly string[]): number | undefined {
  const line = words.join(" ");
  const from = line.length - (words.at(-1)?.length ?? 0);
  const starts = [...line.matchAll(PASSWORD_FLAG)].map(({ indices }) => indices?.findLast((group) => group)?.[0] ?? -1);
  const start = starts.find((at) => at >= from);
  return start === undefined ? undefined : start - from;
}

/**
 * A quick test that rules most texts out, and the pattern, whose last group is the secret. All are linear: none can
 * start again far inside its own match.
 */
const SHAPES: readonly (readonly [hint: RegExp, shape: RegExp])[] = [
  [/@/, URL_PASSWORD],
  [/@(?:tcp|unix)/, DSN_PASSWORD],
  [/@/, /:\/\/([\w-]{20,200})@/dg],
  [/@/, /(?<![\w./-])\w{1,30}\/([^\s@/]{1,100})@(?:\/\/)?[\w.-]{1,100}:\d{2,5}[/:]/dg],
  [/;/, /(?:; ?|^(?=.{1,200};\w))(?:password|pwd) ?= ?([^;\n"']{1,200})(?:;|$)/dgi],
  // SQL, XML, and the calls of small programs.
  [/(?:by|password) +\\?["']/i, /\b(?:identified(?: with \w+)? by|password) +\\?(["'])(?!\$)([^\n]{1,200}?)\\?\1/dgi],
  [/<\//, /<(\w{0,30}(?:password|secret|token|apikey))>([^<\n]{1,500})<\/\1>/dgi],
  [
    /\(/,
    /(?:password\(|\b(?:auth|login|create_(?:super)?user)\((?:[^,()\n]{1,100}, ?){1,2}|(?:password|secret|token|_key)["'], ?)\\?(["'])([^\n]{1,200}?)\\?\1\)/dgi,
  ],
  // Programs that take a password by its position.
  [
    /passwd|_user|_password|mc |pass/,
    /(?:\b(?:add_user|change_password) \S+|\bmc (?:alias set|config host add)(?: \S+){3}|\bhtpasswd(?: -\w+)* -\w*b\w*(?: -\w+)*(?: [\w/.-]*[/.][\w/.-]*)? \S+|^[ \t]*requirepass) +["']?([^\s"'$;][^\s"';]*)|\bpass:([^\s"'$]+)|\w:([^\s"'$|]+)["']? *\| *(?:sudo )?chpasswd/dgm,
  ],
  [/-u /, /(?<!\S)-u +["'][\w.-]{1,100};([^;"'\n$][^;"'\n]{0,200})/dg],
  [/[?&]/, /[?&](?:sig|[\w-]{0,20}signature)=([^\s&"']{1,500})/dgi],
  [/ -[puawP-]/, PASSWORD_FLAG],
  [/-----BEGIN/, /(-----BEGIN [A-Z ]{0,40}PRIVATE KEY(?: BLOCK)?-----[\s\S]*?(?:-----END [A-Z ]{0,50}-----|$))/dg],
  [/B(?:earer|asic) /, /\b(?:Bearer|Basic) +((?=[\w+/.~-]{0,200}[\d=])[\w+/.~=-]{8,})/dg],
  [/\$[\w-]+\$/, /(\$\$?(?:2[abxy]?|apr1|argon2(?:id|i|d)|[156y]|scrypt|pbkdf2[\w-]{0,20})\$[\w$./=,+-]{10,})/dg],
  [/hooks/, /hooks\.slack\.com\/services\/([\w/]+)|discord(?:app)?\.com\/api\/webhooks\/([\w/-]+)/dg],
  [
    /[\w.-]{19}/,
    /(?<![\w-])((?:gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|xapp-|[sr]k_(?:live|test)_|whsec_|sk-(?=[\w-]{20})|npm_(?=[A-Za-z\d]{36})|pypi-AgE|hf_(?=[A-Za-z]{30})|dckr_pat_|dop_v1_|shpat_|hvs\.|SG\.|AIza|AGE-SECRET-KEY-)[\w.-]{16,}|A[KS]IA[A-Z\d]{16}|eyJ[\w-]{8,}\.[\w-]{4,}\.[\w-]*)/dg,
  ],
];

/** `name=value`, `name: value`, `"name": "value"` with or without escapes, `'name' => 'value'` or `--name value`. */
const NAMED =
  /(?<![\w.${-])(?:(--?[\w.-]+) +(?![-=:])|([\w.-]+)(?:\\*["']?\]? *=>? *|\\*["'] *: *|: +|:(?=["'])))(?:(?:Bearer|Basic|Token) +(?=\S))?/g;
/** The default of a reference that is still as it is written. */
const DEFAULT = /\$\{(\w+):?-(?=([^}\n]{1,500}))/g;
/** No group repeats for each character: on a huge value that overflows Node's stack, and Bun reports no match. */
const VALUE =
  /\[[^\]\n]{1,2000}\]|(\\+")[^\n]*?\1|"[^\n]*?(?:(?<!\\)(?:\\\\)*"|(?![^\n]))|'[^'\n]*'?|(?:\$\{[^}\n]*\}|[^\s"'&;$]+|\$)+/y;

/** Whether a value is a secret, given its name. */
export type PairTest = (name: string, value: string) => boolean;

/** The parts of a text that are secrets by their looks, or by a name right before them. */
export function secretsByShape(text: string, holdsSecret: PairTest): Range[] {
  const ranges: Range[] = [];
  if (!/[@$:=< (]|[\w.-]{19}|hooks/.test(text)) return ranges;
  for (const [hint, shape] of SHAPES) {
    for (const { indices } of hint.test(text) ? text.matchAll(shape) : []) {
      const [start = 0, end = 0] = indices?.findLast((group) => group) ?? [];
      ranges.push({ start, end });
    }
  }
  for (const { 0: lead, 1: name = "", 2: value = "", index } of text.includes("${") ? text.matchAll(DEFAULT) : []) {
    if (holdsSecret(name, value)) ranges.push({ start: index + lead.length, end: index + lead.length + value.length });
  }
  let covered = 0;
  NAMED.lastIndex = 0;
  for (let found = NAMED.exec(text); found; found = NAMED.exec(text)) {
    const { 0: lead, 1: flag, 2: key, index } = found;
    // With no value, only the name is judged. That spares reading the value of most.
    if (index < covered || !holdsSecret(flag ?? key ?? "", "")) continue;
    VALUE.lastIndex = index + lead.length;
    const value = VALUE.exec(text)?.[0] ?? "";
    const quotes = /^(\\*["']).*\1$/.exec(value)?.[1]?.length ?? 0;
    if (!holdsSecret(flag ?? key ?? "", value.slice(quotes, value.length - quotes))) continue;
    covered = index + lead.length + value.length;
    ranges.push({ start: index + lead.length + quotes, end: covered - quotes });
  }
  return ranges;
}

/** The values in `"NAME=value"`, as a message quotes a key that was meant as an assignment. */
export function quotedAssignments(text: string, holdsSecret: PairTest): Range[] {
  return [...text.matchAll(/"([\w.-]+)[=:](?! )((?:[^"\\]|\\.){1,500})/g)]
    .filter(({ 1: name = "", 2: value = "" }) => holdsSecret(name, value))
    .map(({ 0: all, 2: value = "", index }) => ({ start: index + all.length - value.length, end: index + all.length }));
}
