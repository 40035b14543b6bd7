// What happens to a file as it is bundled. esbuild and Bun take the same plugins.
import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { compileValidator, VALIDATOR } from "./validators.mjs";

export const ROOT = resolve(dirname(fileURLToPath(import.meta.url)), "..");

const inPackages = (path) => join(ROOT, "node_modules", path);
const exactly = (text) => new RegExp(`^${text.replace(/\W/g, "\\$&")}$`);

/** Packages of which another build than the usual one is taken. */
const BUILDS = {
  // Its build for Node looks at `process.env` for every token.
  yaml: "yaml/browser/index.js",
  // Their usual builds hand `require` around, so that no bundler can tell what they load.
  "jsonc-parser": "jsonc-parser/lib/esm/main.js",
  "vscode-languageserver-types": "vscode-languageserver-types/lib/esm/main.js",
};

/**
 * Code for features that we do not use, and what stands in its place. It would load modules of Node at every start, or
 * hand `process` around, after which Bun can no longer tell which parts of itself the executable does without.
 */
const UNUSED = {
  "commander/lib/command.js": [
    [/require\('node:child_process'\)/g, "{}"],
    [/const process = require\('node:process'\);/g, ""],
  ],
  "dotenv/dist/index.cjs": [[/require\("\w+"\)/g, "{}"]],
  "vscode-languageserver/lib/node/main.js": [[/new node_1\.IPCMessage\w+\(process\)/g, "undefined"]],
};

function withoutUnused(file) {
  let text = readFileSync(inPackages(file), "utf8");
  for (const [pattern, replacement] of UNUSED[file]) {
    if (text.search(pattern) < 0) throw new Error(`${file} no longer holds ${pattern}: update scripts/plugins.mjs`);
    text = text.replace(pattern, replacement);
  }
  return text;
}

const packages = {
  name: "packages",
  setup(bundler) {
    for (const [name, file] of Object.entries(BUILDS)) {
      bundler.onResolve({ filter: exactly(name) }, () => ({ path: inPackages(file) }));
    }
    for (const file of Object.keys(UNUSED)) {
      const filter = new RegExp(`${`/node_modules/${file}`.replaceAll("/", `\\${sep}`)}$`);
      bundler.onLoad({ filter }, () => ({ contents: withoutUnused(file), loader: "js" }));
    }
  },
};

const validators = {
  name: "validators",
  setup(bundler) {
    bundler.onResolve({ filter: VALIDATOR }, ({ path, resolveDir }) => ({
      path: relative(ROOT, resolve(resolveDir, path)),
      namespace: "ajv",
    }));
    bundler.onLoad({ filter: /./, namespace: "ajv" }, ({ path }) => ({
      contents: compileValidator(join(ROOT, path)),
      loader: "js",
      resolveDir: ROOT,
    }));
  },
};

export const PLUGINS = [validators, packages];
