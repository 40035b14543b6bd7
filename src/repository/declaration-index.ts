// Finds where a repository says that a variable is given. That needs no understanding of the script around it.

import { commentedOut, parseEnvFile } from "../loader/env-file";
import { isEnvFileName, isExampleName } from "../loader/examples";
import { groupBy } from "../source/groups";
import { memoized } from "../source/lazy";
import type { Name } from "../source/provenance/name";
import { entriesOf, keySpan, visit } from "../source/provenance/tree";
import { lineOf, type SourceFile, type Span } from "../source/text/span";
import { tryParseYaml } from "../source/yaml/parse";
import { hasComposeName, isYamlName } from "./compose-content";
import type { Folders } from "./folders";
import type { Ignored } from "./ignored";
import { VARIABLE_KEYS } from "./scripts/manifests";
import type { Scripts } from "./scripts/scripts";

/** A place that gives a variable. In a script, its span is the name. */
export interface Declaration extends Span {
  readonly name: Name;
  readonly kind: "example" | "env-file" | "script";
  readonly isCommentedOut?: boolean;
}

interface Files {
  readonly folders: Folders;
  readonly ignored: Ignored;
  readonly scripts: Scripts;
  contentOf(path: string): unknown;
}

/** Each has the name as its last group. To test a variable, to use it or to hand it to a container declares nothing. */
const FORMS: readonly RegExp[] = [
  /(?:(?<![\w$?&./^{\\-])|(?<=\\n|\$env:))(?<!(?:\s-e|--env|--build-arg)[ =]["']?)([A-Za-z_]\w*)(?=(?:[?+]|:{0,3})=(?![=~]))/dg,
  /^[ \t#]*(?:[\w.-]+:)? *(?:export |override |\$env:)?([A-Za-z_]\w*)(?=[ \t]+(?:[?+!]|:{0,3})=)/dgm,
  /(?<=\bexport(?: +\w+){0,20} +)([A-Za-z_]\w*)(?![\w=])/dg,
  /\$\{([A-Za-z_]\w*)(?=:?[?=])/dg,
];

/** A command that makes an env file of other files, with its operands. */
const COPY = /\b(?:cp|copy|copy-item|mv|ln|cat|install|envsubst|sed)\b([^\n;&|`]{1,300})/gi;

/** `NAME=$NAME` in the middle of a line only shows a variable or hands it on, unless the line writes it to a file. */
function isOnlyUse({ file, name, start, end }: Declaration): boolean {
  const line = file.line(lineOf({ file, start, end }));
  const [before, after] = [
    file.text.slice(Math.max(line.start, start - 200), start),
    file.text.slice(end, Math.min(line.end, end + 200)),
  ];
  const isItself = /^="?\$\{?(\w+)(?![\w:?=-])/.exec(after)?.[1] === name;
  return isItself && !/(?:^|export|(?:echo|printf) +["']?|\\n)\s*$/.test(before) && !/>|\btee\b/.test(after);
}

function inScript(file: SourceFile): Declaration[] {
  const at = (name: string, start: number): Declaration => ({
    file,
    start,
    end: start + name.length,
    name: name as Name,
    kind: "script",
  });
  const found = FORMS.flatMap((form) =>
    Array.from(file.text.matchAll(form), ({ 1: name = "", indices }) => at(name, indices?.[1]?.[0] ?? 0)),
  );
  for (const document of isYamlName(file.path) ? tryParseYaml(file) : []) {
    visit(document, (node, path) => {
      if (VARIABLE_KEYS.includes(String(path.at(-1))))
        for (const [name, value] of entriesOf(node)) found.push(at(name, keySpan(value, name).start));
    });
  }
  return found.filter((one) => !isOnlyUse(one)).sort((a, b) => a.start - b.start);
}

/** The declarations of a repository, by the folders of its projects. */
export class DeclarationIndex {
  constructor(private readonly files: Files) {}

  /** What a file declares, with the files that it copies to an env file. */
  readonly inFile = memoized((path: string): Declaration[] => {
    const { folders, scripts, ignored } = this.files;
    const name = folders.workspace.paths.basename(path);
    const script = scripts.open(path)?.file;
    if (!(script || isEnvFileName(name)) || ignored.includes(path)) return [];
    if (!script) return this.inEnvFile(path, isExampleName(name) ? "example" : "env-file");
    return [...inScript(script), ...this.copiedBy(script).flatMap((one) => this.inEnvFile(one, "example"))];
  });

  /** Those of a folder's own files. */
  readonly inFolder = memoized((folder: string): Declaration[] =>
    this.files.folders.files(folder, () => true).flatMap(this.inFile),
  );

  /** Those in a folder and below it, by name, without the folders that have Compose files of their own. */
  readonly below = memoized((home: string): ReadonlyMap<string, Declaration[]> => {
    const { folders, ignored } = this.files;
    const own = folders.below(home, (folder) => !this.isHome(folder) && !ignored.includes(folder, true));
    return groupBy(own.flatMap(this.inFolder), ({ name }) => name);
  });

  /** Those of all files with one name, such as the scripts that a platform sources. */
  readonly inFilesNamed = memoized((wanted: string): ReadonlyMap<string, Declaration[]> => {
    const { folders } = this.files;
    const paths = folders.below(folders.root).flatMap((folder) => folders.files(folder, (name) => name === wanted));
    return groupBy(paths.flatMap(this.inFile), ({ name }) => name);
  });

  /** Whether a file is an example by its name, or since a command copies it to an env file. `.env` itself is none. */
  isExample(path: string): boolean {
    const { folders } = this.files;
    const name = folders.workspace.paths.basename(path);
    if (name === ".env" || isExampleName(name)) return name !== ".env";
    const [key = ""] = folders.keysOf(path);
    const homes = folders.upwardFrom(folders.workspace.paths.dirname(path)).filter((folder) => this.isHome(folder));
    return homes.some((home) =>
      this.below(home)
        .get(key)
        ?.some(({ file, kind }) => kind === "example" && file.path === path),
    );
  }

  /** Whether a folder has a Compose file. What is declared in it is for its own projects, and those below it. */
  isHome(folder: string): boolean {
    const { folders } = this.files;
    return (
      folder === folders.root ||
      (!/[\\/]\.github\b/.test(folder) &&
        (folders.entries(folder).some(({ name }) => hasComposeName(name)) ||
          folders.files(folder, isYamlName).some((path) => this.files.contentOf(path))))
    );
  }

  private inEnvFile(path: string, kind: Declaration["kind"]): Declaration[] {
    const file = this.files.folders.workspace.tryOpen(path);
    if (typeof file === "string") return [];
    const assigned = parseEnvFile(file).entries.filter(({ value }) => value || kind === "example");
    const declared =
      (isCommentedOut: boolean) =>
      ({ key, start, end }: Span & { key: string }): Declaration => ({
        file,
        start,
        end,
        name: key as Name,
        kind,
        isCommentedOut,
      });
    return [...assigned.map(declared(false)), ...commentedOut(file).map(declared(true))];
  }

  private copiedBy({ text, path }: SourceFile): string[] {
    const { folders, ignored } = this.files;
    const { workspace } = folders;
    const { paths } = workspace;
    const located = (name: string): string | undefined =>
      folders
        .upwardFrom(paths.dirname(path))
        .map((folder) => paths.resolve(folder, name))
        .find((one) => paths.contains(folders.root, one) && workspace.kind(one) === "file" && !ignored.includes(one));
    return Array.from(text.matchAll(COPY)).flatMap(([, operands = ""]) => {
      // A folder in a variable is taken for one of the script's own.
      const words = operands.replace(/ #.*|\$\{?\w+\}?"?\//g, "").match(/[^\s"'<>\\]+/g) ?? [];
      return isEnvFileName(paths.basename(words.pop() ?? "")) ? words.flatMap((name) => located(name) ?? []) : [];
    });
  }
}
