// Holds src/ to its architecture: imports run one way and in no circle, and each outside dependency has its one place.
import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";

/** A folder may import from the rows above its own, and not from its neighbours in a row. */
const ROWS = [
  ["source"],
  ["interpolator"],
  ["loader"],
  ["model"],
  ["printer"],
  ["dockerfile"],
  ["settings"],
  ["analysis"],
  ["repository"],
  ["report"],
  ["commands"],
  ["node"],
  ["cli", "lsp", "api"],
];

/** Where each package may be imported. */
const PACKAGES = {
  "node:": /^(node\/|cli\/|lsp\/|api\/index\.ts)/,
  ajv: /^(model\/validat|settings\/)/,
  commander: /^cli\//,
  "cross-spawn": /^node\//,
  "vscode-languageserver": /^lsp\//,
  "vscode-languageserver/node": /^lsp\//,
  "vscode-languageserver-textdocument": /^lsp\//,
  dotenv: /^commands\/check\/rules\/reader-mismatch\.ts/,
  "fastest-levenshtein": /^source\/text\/similar\.ts/,
  "fast-string-width": /^report\//,
  ignore: /^repository\//,
  "jsonc-parser": /^repository\//,
  unbash: /^(analysis|repository)\//,
  yaml: /^source\/yaml\//,
};

/** Where a text becomes a `Name`. Elsewhere, a cast could carry a value past the mask. */
const NAMES_ARE_READ = /^(source|interpolator|loader|model|dockerfile|settings|repository)\//;

const folderOf = (path) => path.split(/[/.]/)[0];
const rowOf = (path) => ROWS.findIndex((row) => row.includes(folderOf(path)));
const commandOf = (path) => /^commands\/([^/]+)\//.exec(path)?.[1];

const texts = new Map(
  readdirSync("src", { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => [path.replaceAll(sep, "/"), readFileSync(`src/${path}`, "utf8")]),
);

const IMPORT = /(?:^(?:import|export|\})[^"\n]* from |^import |import\()"([^"]+)"/gm;
const specifiersIn = (file) => Array.from(texts.get(file).matchAll(IMPORT), ([, specifier]) => specifier);

/** The file of src/ that a specifier names; undefined for a package or a file outside. */
function resolve(file, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const path = posix.join(posix.dirname(file), specifier);
  return [`${path}.ts`, `${path}/index.ts`, `${path}.d.ts`].find((candidate) => texts.has(candidate));
}

const imports = new Map(
  [...texts.keys()].map((file) => [file, specifiersIn(file).flatMap((specifier) => resolve(file, specifier) ?? [])]),
);

function packageError(file, specifier) {
  const isAllowed = specifier.startsWith(".") || PACKAGES[specifier.replace(/^node:.*/, "node:")]?.test(file);
  return isAllowed ? undefined : `${specifier} may not be imported here`;
}

function directionError(file, target) {
  const [command, other] = [commandOf(file), commandOf(target)];
  if (command && other && command !== other) return `the command ${command} may not import from the command ${other}`;
  const isAllowed = folderOf(target) === folderOf(file) || rowOf(target) < rowOf(file);
  return isAllowed ? undefined : `${folderOf(file)} may not import from ${folderOf(target)}`;
}

/** Names the shortest chain of imports, of values or of types, that leads from a file back to it. */
function circleError(file) {
  const chains = new Map([[file, file]]);
  for (const [reached, chain] of chains) {
    for (const target of imports.get(reached)) {
      if (target === file) return `it is in an import circle: ${chain} → ${file}`;
      if (!chains.has(target)) chains.set(target, `${chain} → ${target}`);
    }
  }
  return undefined;
}

const errors = [...texts].flatMap(([file, text]) => {
  const found = [
    ...specifiersIn(file).map((specifier) => packageError(file, specifier)),
    ...imports.get(file).map((target) => directionError(file, target)),
    circleError(file),
  ];
  if (rowOf(file) < 0) found.push("its folder has no row in scripts/check-imports.mjs");
  if (!PACKAGES["node:"].test(file) && /\b(?:process|Buffer)\.[a-z]/.test(text))
    found.push("only node and the front ends may use Node's globals");
  if (!NAMES_ARE_READ.test(file) && /\bas (?:By)?Name\b/.test(text))
    found.push("only the code that reads a file's syntax may cast a text to Name");
  return found.filter(Boolean).map((error) => `src/${file}: ${error}`);
});
for (const error of errors) console.error(error);
process.exitCode = errors.length > 0 || texts.size === 0 ? 1 : 0;
