import type { Analysis } from "../../../analysis/analysis";
import { type EnvLine, keyOf, type ReadEnvFile, winningLines } from "../../../analysis/env-files";
import { joined, lineName, message, named } from "../../../analysis/message";
import type { Variable } from "../../../analysis/wiring/container";
import { isReadByDocker } from "../../../loader/ambient";
import type { Project } from "../../../repository/projects";
import type { Name } from "../../../source/provenance/name";
import type { Reference } from "../../../source/provenance/trace";
import { typosOf } from "../../../source/text/similar";
import type { Span } from "../../../source/text/span";
import { editedLines } from "../edited-settings";
import { hasOtherReaders, namesMentionedBeside } from "../other-readers";
import type { CheckedProject, Observation, Rule } from "../rule";

/** A file with more unused variables than this serves more than this project, such as Compose files that are not chosen. */
const MAX_STRAYS = 3;
const MAX_COMPARED = 200;
/** A blank only declares the variable, and an address on localhost is for a program that runs outside the containers. */
const PROBABLY_MEANT = /^$|[@/]localhost\b/;

/** Those of the things of an env file whose names nothing is known to need: no run, no script and no other Compose file. */
export function unneeded<Thing>(
  things: readonly Thing[],
  nameOf: (thing: Thing) => string,
  path: string,
  project: CheckedProject,
): Thing[] {
  const isUsedBy = ({ analysis }: Project, thing: Thing): boolean => analysis.usesOf(nameOf(thing)).length > 0;
  const unused = things.filter((thing) => !isUsedBy(project, thing) && !isReadByDocker(nameOf(thing)));
  if (unused.length === 0 || hasOtherReaders(path, project)) return [];
  const [mentioned, siblings] = [namesMentionedBeside(path, project), project.siblings()];
  return unused.filter((thing) => !mentioned.has(nameOf(thing)) && !siblings.some((other) => isUsedBy(other, thing)));
}

/** A few unused keys as they are; many as one note. */
export function fewOrSummed(unused: readonly (Observation & { variable: Name })[]): readonly Observation[] {
  if (unused.length <= MAX_STRAYS) return unused;
  const names = joined(unused.slice(0, 3).map(({ variable }) => named(variable)));
  return [
    {
      severity: "note",
      message: message`${unused.length} variables of this file are not used, such as ${names}`,
      help: message`They may be for other Compose files or programs.`,
      span: unused[0]?.span,
    },
  ];
}

/** An env file above the project probably serves others too. So does one that is one choice of several. */
const isAbove = (path: string, { resolution, workspace }: Analysis): boolean =>
  workspace.paths.relative(resolution.directory, path).startsWith("..");

/** The variables that are used and not set. */
function missingNames(analysis: Analysis): Map<string, Reference> {
  const missing = analysis.resolution.references.filter(({ definition }) => !definition);
  return new Map(missing.filter((use) => !analysis.secrets.isSecretPiece(use)).map((use) => [use.name, use]));
}

/** The value of the Compose file that a container gets under a line's name, in the place of the line's own. */
function rivalOf({ name, value }: EnvLine, { wiring }: Analysis): Variable | undefined {
  return wiring.variables.get(name)?.find(({ from, node }) => !from && node.value !== value);
}

function lostEdit(line: EnvLine, sample: Span, analysis: Analysis): Observation {
  const rival = rivalOf(line, analysis);
  return {
    message: message`${named(line)} was changed from ${lineName(sample)}, but reaches no container`,
    help: rival
      ? message`${lineName(rival.node)} sets it to another value under environment. Write \${${named(line)}} there, or take that entry out.`
      : message`This file only feeds \${…}. List the variable under the environment of the service that needs it, or give that service this file as its env_file.`,
    span: keyOf(line),
    variable: line.name,
  };
}

/** The lines that something does read, and whose value a later entry then replaces everywhere. */
function overridden({ source, lines }: ReadEnvFile, analysis: Analysis): EnvLine[] {
  const isReplaced = (line: EnvLine): boolean => {
    const uses = analysis.usesOf(line.name);
    const isRead = uses.length > 0 || analysis.hasRole(source, "service-env");
    return isRead && uses.every((use) => analysis.reach.of(use).kind === "overridden") && !analysis.lineReaches(line);
  };
  return lines.filter((line) => isReplaced(line) && rivalOf(line, analysis));
}

/** Whether another run of the folder has a use for the line, as an `env_file` too. */
const reachesElsewhere = ({ name, span }: EnvLine, project: CheckedProject): boolean =>
  project
    .siblings()
    .some(({ analysis }) =>
      analysis.envLines.some(
        (line) => line.name === name && line.span.file.path === span.file.path && analysis.lineReaches(line),
      ),
    );

function* inFile(file: ReadEnvFile, project: CheckedProject): Iterable<Observation> {
  const { analysis } = project;
  const { source, roles, lines } = file;
  const unused = roles.has("env") ? winningLines(unneeded(lines, ({ name }) => name, source.path, project)) : [];
  const edited = isAbove(source.path, analysis) ? new Map<EnvLine, Span>() : editedLines(file, analysis);
  const missing = unused.length > 0 ? missingNames(analysis) : new Map<string, Reference>();
  const typos = new Map(
    unused.slice(0, MAX_COMPARED).map((line) => [line, missing.get(typosOf(line.name, missing.keys())[0] ?? "")]),
  );
  const isUnused = new Set(unused);
  const lost = new Set([...unused, ...overridden({ ...file, lines: [...edited.keys()] }, analysis)]);
  const shared = isAbove(source.path, analysis) || (analysis.hasNamedFiles && unused.length > 1);
  const strays: (Observation & { variable: Name })[] = [];
  for (const line of lost) {
    const [meant, sample, isMeant] = [typos.get(line), edited.get(line), PROBABLY_MEANT.test(line.value)];
    const found = {
      message: message`${named(line)} is set, but reaches nothing`,
      span: keyOf(line),
      variable: line.name,
    };
    if (meant) yield { ...found, help: message`Did you mean ${named(meant)}, which is used and not set?` };
    else if (sample && !isMeant && !reachesElsewhere(line, project)) yield lostEdit(line, sample, analysis);
    else if (isUnused.has(line)) {
      const help = message`This file only feeds \${…}. If a container needs the variable, list it under environment; else remove it.`;
      strays.push({ ...found, help, severity: shared || isMeant ? "note" : undefined });
    }
  }
  yield* fewOrSummed(strays);
}

export const unusedVariable: Rule = {
  name: "unused-variable",
  severity: "warning",
  summary: "A variable of .env, or a setting that was changed from the example, reaches nothing.",
  *find(analysis, project) {
    if (!analysis.resolution.complete || project.run.set.fragment) return;
    for (const file of analysis.envFiles) yield* inFile(file, project);
  },
};
