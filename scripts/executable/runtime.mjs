// Installs Bun for a platform into build/tools, as package-lock.json here pins it, and prepares our copy of it.
import { execSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../plugins.mjs";

const HERE = join(ROOT, "scripts/executable");

/** The platforms of a release: npm's words for each, and Bun's package. */
export const TARGETS = {
  "linux-x64": { os: "linux", cpu: "x64", libc: "glibc", bun: "bun-linux-x64" },
  "linux-arm64": { os: "linux", cpu: "arm64", libc: "glibc", bun: "bun-linux-aarch64" },
  "linux-x64-musl": { os: "linux", cpu: "x64", libc: "musl", bun: "bun-linux-x64-musl" },
  "linux-arm64-musl": { os: "linux", cpu: "arm64", libc: "musl", bun: "bun-linux-aarch64-musl" },
  "macos-x64": { os: "darwin", cpu: "x64", bun: "bun-darwin-x64" },
  "macos-arm64": { os: "darwin", cpu: "arm64", bun: "bun-darwin-aarch64" },
  "windows-x64": { os: "win32", cpu: "x64", bun: "bun-windows-x64" },
  "windows-arm64": { os: "win32", cpu: "arm64", bun: "bun-windows-aarch64" },
};

const { platform, arch, report } = process;
const ownLibc = platform !== "linux" ? undefined : report.getReport().header.glibcVersionRuntime ? "glibc" : "musl";

/** The target of this machine. Undefined if Bun has none for it. */
export const HOST = Object.keys(TARGETS).find((name) => {
  const { os, cpu, libc } = TARGETS[name];
  return os === platform && cpu === arch && libc === ownLibc;
});

/** The targets that were named, or else `byDefault`. It ends the script if one is unknown. */
export function requireTargets(names, byDefault) {
  const unknown = names.find((name) => !Object.hasOwn(TARGETS, name));
  if (unknown === undefined) return names.length > 0 ? names : byDefault;
  console.error(`There is no target named "${unknown}". Choose from ${Object.keys(TARGETS).join(", ")}.`);
  process.exit(2);
}

export const programName = (name, target) => (TARGETS[target].os === "win32" ? `${name}.exe` : name);

/** The folder of the packages for a target. They are installed if they are not those of the lockfile. */
export function packagesFor(target) {
  const folder = join(ROOT, "build/tools", target);
  const [lockfile, installed] = [join(HERE, "package-lock.json"), join(folder, "installed.json")];
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(lockfile))) {
    rmSync(folder, { recursive: true, force: true });
    for (const name of ["package.json", "package-lock.json"]) cpSync(join(HERE, name), join(folder, name));
    const { os, cpu, libc = "none" } = TARGETS[target];
    const flags = `--os=${os} --cpu=${cpu} --libc=${libc} --include=optional --ignore-scripts --no-audit --no-fund`;
    execSync(`npm ci --prefix . --loglevel=error ${flags}`, { cwd: folder, stdio: ["ignore", "ignore", 2] });
    cpSync(lockfile, installed);
  }
  return join(folder, "node_modules");
}

export const bunFor = (target) =>
  join(packagesFor(target), "@oven", TARGETS[target].bun, "bin", programName("bun", target));

/**
 * Bun obeys these variables before our code starts, and has no switch against that. With the first it would load an env
 * file, or print its own version and exit with 0; the others start Bun itself or a debugger. So our copy asks for names
 * of the same length that nobody sets, and the user's stay ordinary variables. The last is where Bun would upload a crash report.
 */
const RENAMED = {
  BUN_OPTIONS: "Zq7_OPTIONS",
  BUN_BE_BUN: "Zq7_BE_BUN",
  BUN_INSPECT: "Zq7_INSPECT",
  "https://bun.report": "file:///no/reports",
};

/** Writes the runtime that goes into the executable for a target, and gives its path. */
export function runtimeFor(target) {
  const bytes = readFileSync(bunFor(target));
  for (const [name, other] of Object.entries(RENAMED)) {
    if (!bytes.includes(name)) throw new Error(`Bun for ${target} no longer holds ${name}: update ${import.meta.url}`);
    for (let at = bytes.indexOf(name); at >= 0; at = bytes.indexOf(name, at)) bytes.write(other, at, name.length);
  }
  const path = join(packagesFor(target), "..", programName("runtime", target));
  writeFileSync(path, bytes, { mode: 0o755 });
  return path;
}
