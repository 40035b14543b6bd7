// Env files and their examples, by the names that people give them.

import type { Workspace } from "../source/files/workspace";
import { byBytes } from "../source/provenance/values";

/** In the order of preference. */
const EXAMPLE_WORDS = ["example", "sample", "template", "dist", "tpl", "tmpl", "default", "defaults"];

const wordsOf = (name: string): string[] =>
  name
    .toLowerCase()
    .split(/[._-]+/)
    .filter((word) => word && word !== "dot");

/** Other formats, and copies that editors and installers leave. */
const OTHER_FORMAT =
  /\.(?:ya?ml|json|toml|[cm]?[jt]sx?|py|go|rb|php|sh|ps1|md|j2|xml|conf|bak|backup|old|orig|swp|enc|gpg|age|vault|keys)$|~$/i;

export const isEnvFileName = (name: string): boolean => wordsOf(name).includes("env") && !OTHER_FORMAT.test(name);

export const isExampleName = (name: string): boolean => wordsOf(name).some((word) => EXAMPLE_WORDS.includes(word));

/** What an example and its env file have in common: `env prod` for `.env.prod`, `prod.env.dist` and `env-prod-example`. */
export const stemOf = (name: string): string =>
  wordsOf(name)
    .filter((word) => !EXAMPLE_WORDS.includes(word))
    .sort()
    .join(" ");

function rank(example: string, name: string): number {
  const word = wordsOf(example).find((one) => EXAMPLE_WORDS.includes(one)) ?? "";
  return EXAMPLE_WORDS.indexOf(word) * 2 + (example === `${name}.${word}` ? 0 : 1);
}

/** Whether a file is an example of an env file in its folder, by their names. */
export const isExampleOf = (example: string, name: string): boolean =>
  example !== name && isExampleName(example) && stemOf(example) === stemOf(name);

/** The name of the env file that an example is for: `.env.prod` for `.env.prod.example`. */
export const withoutExampleWord = (name: string): string =>
  name.replace(new RegExp(`[._-](?:${EXAMPLE_WORDS.join("|")})(?![a-z])`, "i"), "");

/** The path of the env file that an example is for. Any other file is for itself. */
export function envFileFor(path: string, { paths }: Workspace): string {
  const name = withoutExampleWord(paths.basename(path));
  return isExampleOf(paths.basename(path), name) ? paths.join(paths.dirname(path), name) : path;
}

const COMMON_WORDS = ["docker", "compose", "yml", "yaml", "env", "override", ...EXAMPLE_WORDS];

/** What sets a file apart from its kind: `prod` for `docker-compose.prod.yml` and for `.env.prod`. */
export const variantOf = (name: string): string =>
  (name.toLowerCase().match(/[a-z\d]+/g) ?? []).filter((word) => !COMMON_WORDS.includes(word)).join("-");

/** The path of the example that lies beside an env file: `.env.example`, `.env-dist`, `template.env` and the like. */
export function exampleBeside(path: string, workspace: Workspace): string | undefined {
  const { paths, host } = workspace;
  const [folder, name] = [paths.dirname(path), paths.basename(path)];
  return host.fileSystem
    .list(folder)
    .filter((other) => isExampleOf(other, name))
    .sort((a, b) => rank(a, name) - rank(b, name) || byBytes(a, b))
    .map((other) => paths.join(folder, other))
    .find((other) => workspace.kind(other) === "file");
}

/** The example to fill an env file from: its own, or for one such as `.env.prod` that of the `.env` beside it. */
export function exampleFor(path: string, workspace: Workspace): string | undefined {
  const { paths } = workspace;
  const own = exampleBeside(path, workspace);
  if (own || !paths.basename(path).startsWith(".env.")) return own;
  return exampleBeside(paths.join(paths.dirname(path), ".env"), workspace);
}

/** What stands in for a server's env file that has no example of its own: that of the `.env` beside it. */
export const generalExampleFor = (path: string, workspace: Workspace): string | undefined =>
  exampleBeside(workspace.paths.join(workspace.paths.dirname(path), ".env"), workspace);

/** The files of a folder that look like env files, examples too. */
export function envFilesIn(folder: string, workspace: Workspace): string[] {
  const names = workspace.host.fileSystem.list(folder).filter(isEnvFileName).sort(byBytes);
  return names.map((name) => workspace.paths.join(folder, name)).filter((path) => workspace.kind(path) === "file");
}
