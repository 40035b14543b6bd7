import { isShell } from "../../source/text/shell";
import type { SourceFile } from "../../source/text/span";
import { readJustfile } from "./just";
import { readMakefile } from "./make";
import { readDevcontainer, readMarkdown, readPackage, readWorkflow } from "./manifests";
import { type Reading, wholeFile } from "./reading";
import { Shell } from "./shell";

export interface ScriptKind {
  /** Matches a file's path, with forward slashes. */
  readonly path: RegExp;
  /** Whether its text makes it one, where its name does not tell. */
  readonly isOne?: (text: string) => boolean;
  /** Undefined for a kind that only declares variables. */
  readonly read?: (file: SourceFile, reading: Reading) => void;
}

const readShellScript = (file: SourceFile, reading: Reading): void => new Shell(reading).run(wholeFile(file));

/** The first that fits counts. */
const KINDS: readonly ScriptKind[] = [
  { path: /\/(?:GNU)?makefile(?:\.[\w-]+)?$|\.mk$/i, read: readMakefile },
  { path: /\/\.?justfile$|\.just$/i, read: readJustfile },
  { path: /\/package\.json$/, read: readPackage },
  { path: /\/\.?devcontainer\.json$/, read: readDevcontainer },
  {
    path: /\/\.(?:github|gitea|forgejo)\/(?:workflows|actions)\/.*\.ya?ml$|\/(?:\.gitlab-ci|\.circleci\/config|\.travis|bitbucket-pipelines|cloudbuild|[Tt]askfile(?:\.\w+)?)\.ya?ml$/,
    read: readWorkflow,
  },
  { path: /\/readme(?:[._-][\w.-]+)?\.(?:md|markdown|rst|txt|adoc)$|\/readme(?:\.md)?$/i, read: readMarkdown },
  { path: /\.(?:sh|bash|zsh)$/, read: readShellScript },
  { path: /\.(?:ps1|bat|cmd)$|\/(?:\.envrc|Jenkinsfile|\.?mise\.toml)$/ },
  {
    path: /\/(?!(?:Docker|Container)file$)[\w-]+$/,
    isOne: (text) =>
      text.startsWith("#!")
        ? (/^#!.*/.exec(text)?.[0].split(/\s+/) ?? []).some(isShell)
        : /^[^#\n]*\bdocker[ -]compose +(?:-|up\b)/m.test(text),
    read: readShellScript,
  },
];

export const scriptKindOf = (path: string): ScriptKind | undefined =>
  KINDS.find((kind) => kind.path.test(path.replaceAll("\\", "/")));

export const isReadme = (path: string): boolean => scriptKindOf(path)?.read === readMarkdown;
