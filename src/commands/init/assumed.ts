// Which missing variables the settings assume, and where that is written.

import { parseEnvFile } from "../../loader/env-file";
import { committedEnvFilesOf, declarationsFor, foldersOf } from "../../repository/declarations";
import { missingIn, type Project } from "../../repository/projects";
import { isFileGuess, type Run } from "../../repository/run";
import { groupBy } from "../../source/groups";
import type { Reference } from "../../source/provenance/trace";
import { byBytes } from "../../source/provenance/values";
import type { Span } from "../../source/text/span";

export interface Assumption {
  readonly name: string;
  readonly run: Run;
  /** The line that gives it, or the platform that does. */
  readonly source: Span | string;
  /** The example that declares it, if one does. */
  readonly example?: string | undefined;
  /** Set where the line only guards it, as the input of an add-on. */
  readonly isInput?: boolean;
}

export interface Assumptions {
  /** Examples whose keys count as set in every run. */
  readonly examples: readonly string[];
  readonly everywhere: readonly Assumption[];
  readonly byRun: ReadonlyMap<Run, readonly Assumption[]>;
}

/** From so many runs on, what they share stands once. */
const MANY_RUNS = 5;

/** An add-on that nothing turns on guards its own input. `mains` are the folders of the projects that it may add to. */
function isInputOfAddOn({ outcome, file }: Reference, project: Project, mains: ReadonlySet<string>): boolean {
  const { subject, guessedEnvFile } = project.run;
  const isAddOn = subject === file.path && !guessedEnvFile && foldersOf(project).some((folder) => mains.has(folder));
  return isAddOn && outcome === "failed";
}

function assumptionsIn(project: Project, mains: ReadonlySet<string>): Assumption[] {
  const { run } = project;
  const missing = groupBy(missingIn(project), ({ name }) => name);
  return [...missing]
    .sort(([a], [b]) => byBytes(a, b))
    .flatMap(([name, uses]): Assumption[] => {
      const declarations = declarationsFor(project);
      const supplier = declarations.supplierOf(name);
      const [declared] = declarations.of(name);
      if (supplier?.how === "platform") return [{ name, run, source: supplier.platform.name }];
      const example = declared?.kind === "example" ? declared.file.path : undefined;
      const source = declared ?? supplier?.span;
      if (source) return [{ name, run, source, example }];
      const guard = uses.find((use) => isInputOfAddOn(use, project, mains));
      return guard && !declarations.nearMissOf(name) ? [{ name, run, source: guard, isInput: true }] : [];
    });
}

export function assumptionsFor(projects: readonly Project[]): Assumptions {
  const isMain = ({ run }: Project): boolean => !isFileGuess(run);
  const mains = new Set(projects.filter(isMain).map(({ analysis }) => analysis.resolution.directory));
  const all = projects.flatMap((project) => assumptionsIn(project, mains));
  const assumed = groupBy(all, ({ name }) => name);
  const users = groupBy(
    projects.flatMap((project) => [...project.analysis.referencesByName.keys()].map((name) => ({ name, project }))),
    ({ name }) => name,
  );
  /** Whether to assume a name in every run would excuse one that must stay an error, now or once its file loses the key. */
  const excusesOthers = (name: string): boolean => {
    const own = new Set(assumed.get(name)?.map(({ run }) => run));
    return (users.get(name) ?? []).some(
      ({ project }) =>
        !own.has(project.run) &&
        (committedEnvFilesOf(project).length > 0 || missingIn(project).some((use) => use.name === name)),
    );
  };
  const keysOf = (example: Span): string[] | undefined => {
    const { entries, problems } = parseEnvFile(example.file);
    return problems.length > 0 ? undefined : entries.map(({ key }) => key);
  };
  const shared = [...groupBy(all, ({ example }) => example)].flatMap(([path, own]) => {
    const source = own[0]?.source;
    const keys = path && typeof source === "object" && new Set(own.map(({ run }) => run)).size > 1 && keysOf(source);
    const isWanted = keys && own.some(({ name }) => keys.includes(name));
    return path && keys && isWanted && !keys.some(excusesOthers) ? { path, keys } : [];
  });
  const covered = new Set(shared.flatMap(({ keys }) => keys));
  const everywhere = [...assumed].flatMap(([name, own]) => {
    const isCommon =
      own.some(({ source }) => typeof source === "string") ||
      (own.length >= MANY_RUNS && own.length === users.get(name)?.length);
    return isCommon && !covered.has(name) ? own.slice(0, 1) : [];
  });
  for (const { name } of everywhere) covered.add(name);
  return {
    examples: shared.map(({ path }) => path),
    everywhere: everywhere.sort((a, b) => byBytes(a.name, b.name)),
    byRun: groupBy(
      all.filter(({ name }) => !covered.has(name)),
      ({ run }) => run,
    ),
  };
}
