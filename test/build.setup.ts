// Builds the command line into a scratch folder, once for the whole run.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

export default function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), "composenv-"));
  execFileSync(process.execPath, ["scripts/build.mjs", "--into", folder]);
  const [executable, onPath] = [process.env.COMPOSENV_EXECUTABLE, join(folder, "path/composenv")];
  mkdirSync(dirname(onPath));
  if (executable) symlinkSync(resolve(executable), onPath);
  else writeFileSync(onPath, `#!/bin/sh\nexec node -- '${folder}/bin/composenv.js' "$@"\n`, { mode: 0o755 });
  project.provide("builtPackage", folder);
  return () => rmSync(folder, { recursive: true });
}
