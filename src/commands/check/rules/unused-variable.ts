import type { Analysis } from "../../../analysis/analysis";
import { keyOf, winningLines } from "../../../analysis/env-files";
import { joined, message, named } from "../../../analysis/message";
import { isReadByDocker } from "../../../loader/ambient";
import type { Project } from "../../../repository/projects";
import type { Name } from "../../../source/provenance/name";
import type { Reference } from "../../../source/provenance/trace";
import { typosOf } from "../../../source/text/similar";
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

/** Whether an env file seems to serve other projects too: it lies above this one, or this is one choice of several. */
function isShared(path: string, unused: number, { resolution, workspace, hasNamedFiles }: Analysis): boolean {
  return workspace.paths.relative(resolution.directory, path).startsWith("..") || (hasNamedFiles && unused > 1);
}

/** The variables that are used and not set. */
function missingNames(analysis: Analysis): Map<string, Reference> {
  const missing = analysis.resolution.references.filter(({ definition }) => !definition);
  return new Map(missing.filter((use) => !analysis.secrets.isSecretPiece(use)).map((use) => [use.name, use]));
}

export const unusedVariable: Rule = {
  name: "unused-variable",
  severity: "warning",
  summary: "A variable of .env reaches nothing, and no service reads that file.",
  *find(analysis, project) {
    if (!analysis.resolution.complete || project.run.set.fragment) return;
    for (const { source, roles, lines } of analysis.envFiles) {
      const unused = roles.has("env") ? unneeded(lines, ({ name }) => name, source.path, project) : [];
      if (unused.length === 0) continue;
      const missing = missingNames(analysis);
      const shared = isShared(source.path, unused.length, analysis);
      const found = winningLines(unused).map((line, index) => {
        const { name, value } = line;
        const [near = ""] = index < MAX_COMPARED ? typosOf(name, missing.keys()) : [];
        const meant = missing.get(near);
        return {
          meant,
          severity: !meant && (shared || PROBABLY_MEANT.test(value)) ? ("note" as const) : undefined,
          message: message`${named(line)} is set, but reaches nothing`,
          help: meant
            ? message`Did you mean ${named(meant)}, which is used and not set?`
            : message`This file only feeds \${…}. If a container needs the variable, list it under environment; else remove it.`,
          span: keyOf(line),
          variable: name,
        };
      });
      yield* found.filter(({ meant }) => meant);
      yield* fewOrSummed(found.filter(({ meant }) => !meant));
    }
  },
};
