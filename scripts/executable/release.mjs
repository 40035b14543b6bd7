// Makes the archives of a release and their checksums in build/release, for every target or for those that are named.
// Usage: npm run release -- [TARGET...]
// It needs tar, and zip for Windows. Only the target of the machine that runs it gets machine code.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { writeNotices } from "../bundle.mjs";
import { ROOT } from "../plugins.mjs";
import { buildExecutable } from "./build.mjs";
import { runtimeNotices } from "./notices.mjs";
import { requireTargets, TARGETS } from "./runtime.mjs";

const RELEASE = join(ROOT, "build/release");
const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** Gives the name of the archive, which holds one folder. */
function pack(target) {
  const { path, bundled } = buildExecutable(target);
  const name = `composenv-${version}-${target}`;
  const folder = join(RELEASE, name);
  mkdirSync(folder);
  for (const file of [path, join(ROOT, "LICENSE")]) copyFileSync(file, join(folder, basename(file)));
  writeNotices([bundled], folder, runtimeNotices());
  const [archive, program, ...flags] =
    TARGETS[target].os === "win32"
      ? [`${name}.zip`, "zip", "-qrX9"]
      : [`${name}.tar.gz`, "tar", "--owner=0", "--group=0", "--numeric-owner", "-czf"];
  execFileSync(program, [...flags, archive, name], { cwd: RELEASE, stdio: "inherit" });
  rmSync(folder, { recursive: true });
  const packed = join(RELEASE, archive);
  console.log(`${relative(".", packed)}: ${(statSync(packed).size / 1e6).toFixed(0)} MB`);
  return archive;
}

const checksumLine = (archive) =>
  `${createHash("sha256")
    .update(readFileSync(join(RELEASE, archive)))
    .digest("hex")}  ${archive}\n`;

const targets = requireTargets(process.argv.slice(2), Object.keys(TARGETS));
rmSync(RELEASE, { recursive: true, force: true });
mkdirSync(RELEASE, { recursive: true });
writeFileSync(join(RELEASE, "SHA256SUMS"), targets.map(pack).map(checksumLine).join(""));
