// How src/ is bundled, for the command line and for the library alike.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { PLUGINS, ROOT } from "./plugins.mjs";

export { ROOT };

export function bundle(options) {
  return build({
    absWorkingDir: ROOT,
    bundle: true,
    platform: "node",
    target: "node20",
    metafile: true,
    legalComments: "none",
    supported: { "dynamic-import": false },
    plugins: PLUGINS,
    ...options,
  });
}

/** The licences of the packages that are bundled in. */
function noticesOf(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packages = new Set([
    "node_modules/ajv",
    ...inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  ]);
  const notices = [...packages].sort().map((path) => {
    const licence = readdirSync(join(ROOT, path)).find((file) => /^licen[cs]e/i.test(file));
    return `${basename(path)}\n\n${readFileSync(join(ROOT, path, licence), "utf8").trim()}\n`;
  });
  return [...new Set(notices)];
}

export function writeNotices(results, folder, others = []) {
  writeFileSync(join(folder, "THIRD-PARTY-LICENSES"), [...noticesOf(results), ...others].join("\n---\n\n"));
}
