// A variable in scripts. What else a script hands it to cannot be known, so only what goes to Compose alone is renamed.

import { commandsRunning, declarationsFor } from "../../repository/declarations";
import type { DockerCommand } from "../../repository/scripts/docker-command";
import { groupBy } from "../../source/groups";
import { lineOf, type SourceFile, type Span, textOf } from "../../source/text/span";
import { wordsIn } from "../symbols";
import { type Scope, spansIn } from "./scope";

export interface InScripts {
  readonly renamed: Span[];
  /** Those that would be cut off by a rename, and why, in words that can follow the place. */
  readonly obstacles: { readonly span: Span; readonly reason: string }[];
}

const README = /(?:^|[\\/])readme[^\\/]*$/i;
const LONE_ASSIGNMENT = /^\s*(?:export |local |readonly )?\w+=(?:"[^"]*"|'[^']*'|\$\(.*\)|\S*)\s*(?:#.*)?$/;

const lineAround = (span: Span): string => textOf(span.file.line(lineOf(span)));

const isUse = ({ file, start }: Span): boolean => /\$\{?$/.test(file.text.slice(Math.max(0, start - 2), start));

/** The first line of a command that goes on over several. */
function firstLineOf(span: Span): number {
  let line = lineOf(span);
  while (line > 1 && textOf(span.file.line(line - 1)).endsWith("\\")) line--;
  return line;
}

/** The commands for which a declaration stands in front, as in `TAG=1 docker compose up`. */
function commandsBehind(span: Span, declared: readonly Span[], commands: readonly DockerCommand[]): DockerCommand[] {
  const isBeside = (other: Span): boolean => firstLineOf(other) === firstLineOf(span);
  const hasIt = ({ prefix }: DockerCommand): boolean => prefix.some((word) => word.startsWith(`${textOf(span)}=`));
  return declared.filter(isBeside).length === 1 ? commands.filter((one) => hasIt(one) && isBeside(one.span)) : [];
}

/** Whether a shell script sets a variable for its own use, and has no way to hand it on. */
const isOwnVariable = (file: SourceFile, declared: readonly Span[], words: readonly Span[]): boolean =>
  /\.(?:sh|bash|zsh)$/.test(file.path) &&
  !/compose|\.env\b|export|set -\w*a/i.test(file.text) &&
  declared.every((span) => LONE_ASSIGNMENT.test(lineAround(span))) &&
  words.some(isUse);

class ScriptSearch {
  readonly found: InScripts = { renamed: [], obstacles: [] };
  /** The commands that start a run of the scope, and those that may. */
  private readonly possible: ReadonlySet<DockerCommand>;

  constructor(
    private readonly name: string,
    private readonly scope: Scope,
  ) {
    const unknown = scope.runs.flatMap((run) => commandsRunning(run)).filter((command) => command.unknown);
    this.possible = new Set([...scope.commands, ...unknown]);
  }

  search(path: string, isNear: boolean): void {
    const { name, scope, found } = this;
    const { scripts, declarations } = scope.projects.repository;
    const file = scripts.open(path)?.file;
    const words = file ? wordsIn({ file, start: 0, end: file.text.length }, name) : [];
    if (!file || words.length === 0) return;
    const commands = scripts.at(path).flatMap((script) => script.commands);
    const isInvolved = commands.some((command) => this.possible.has(command)) || this.loadsEnvFile(file);
    const starts = new Set(declarations.inFile(path).flatMap((one) => (one.kind === "script" ? one.start : [])));
    const declared = words.filter(({ start }) => starts.has(start));
    if (!isInvolved && (!isNear || this.isForOthers(file, commands) || isOwnVariable(file, declared, words))) return;

    const settled = new Set<Span>();
    for (const span of declared) {
      const behind = commandsBehind(span, declared, commands);
      const isOurs = behind.length > 0 && behind.every((command) => scope.commands.has(command));
      if (isOurs) found.renamed.push(span);
      if (isOurs || (behind.length > 0 && !behind.some((command) => this.possible.has(command)))) settled.add(span);
    }
    const rest = words.filter((span) => !settled.has(span));
    if (README.test(path)) {
      // It supplies nothing itself, so it stands in the way of nothing.
      const samples = rest.filter((span) => declared.includes(span) && LONE_ASSIGNMENT.test(lineAround(span)));
      if (samples.length > 0) found.renamed.push(...samples, ...rest.filter(isUse));
      return;
    }
    for (const span of rest.filter((one) => !/^\s*#(?!!)/.test(lineAround(one)))) {
      if (declared.includes(span)) found.obstacles.push({ span, reason: "sets it, and not for Compose alone" });
      else if (isInvolved) found.obstacles.push({ span, reason: "uses it too" });
    }
  }

  /** Whether a script lies in a folder or below it, or so much as names it. */
  private mayReach(folder: string, { path, text }: SourceFile): boolean {
    const { paths } = this.scope.projects.repository.workspace;
    return paths.contains(folder, path) || text.includes(paths.basename(folder));
  }

  /** Whether a script names an env file that has the variable, as `source .env` and `include .env` do. */
  private loadsEnvFile(script: SourceFile): boolean {
    const { paths } = this.scope.projects.repository.workspace;
    const words = new Set(script.text.match(/[\w.-]+/g));
    return this.scope.envFiles.some(
      (file) =>
        words.has(paths.basename(file.path)) &&
        this.mayReach(paths.dirname(file.path), script) &&
        spansIn(file, this.name).length > 0,
    );
  }

  /** Whether a script runs other projects only. */
  private isForOthers(script: SourceFile, commands: readonly DockerCommand[]): boolean {
    return (
      commands.some(({ tool }) => tool !== "run") &&
      !this.scope.runs.some(({ analysis }) => this.mayReach(analysis.resolution.directory, script))
    );
  }
}

/** Where the scripts around some runs have a name. */
export function inScripts(name: string, scope: Scope): InScripts {
  const declarations = scope.runs.flatMap((run) => declarationsFor(run).anywhere(name));
  const declaring = groupBy(
    declarations.filter(({ kind }) => kind === "script"),
    ({ file }) => file.path,
  );
  const search = new ScriptSearch(name, scope);
  for (const path of new Set([...declaring.keys(), ...scope.scripts])) search.search(path, declaring.has(path));
  return search.found;
}
