// What the runs of a repository were before a change.

import { isYamlName } from "../../../repository/compose-content";
import {
  composeFilesOf,
  envFilesOf,
  identityOf,
  missingIn,
  type Project,
  type Projects,
} from "../../../repository/projects";
import { readersOf } from "../../../repository/readers";
import { groupBy } from "../../../source/groups";
import { keep, memoized } from "../../../source/lazy";
import { dollarNamesIn, type Name } from "../../../source/provenance/name";
import { digest } from "../../../source/text/digest";
import type { Reached, Sides } from "./reach";

/** So many of the files that used a name are resolved, to see whether they lacked it too. */
const MAX_USERS = 3;

const COMPOSE_SECTION = /^(?:\{\s*)?["']?(?:services|include|volumes|networks)\b/m;

const keyOf = (project: Project): string =>
  project.run.name === undefined ? identityOf(project) : `${project.run.folder}\0${project.run.name}`;

/** What two runs may have in common. A default run is also known by its folder. */
const marksOf = (project: Project): string[] => [
  ...composeFilesOf(project),
  ...envFilesOf(project),
  ...(project.run.set.files.length === 0 ? [project.analysis.resolution.directory] : []),
];

/** What a run that was moved still has. Two of these must agree. */
function traitsOf(project: Project): string[] {
  const { resolution, workspace, referencesByName, services } = project.analysis;
  const texts = resolution.files.flatMap(({ role, source }) => (role === "compose" && source ? source.text : []));
  const traits = [
    digest(texts.join()),
    [...referencesByName.keys()].sort(),
    [...services.keys()].sort(),
    workspace.paths.basename(resolution.directory),
  ];
  return traits.map((trait, index) => `${index} ${trait}`);
}

export class History {
  /** The runs that the change did away with, or that read other files since. */
  readonly gone: ReadonlySet<Project>;
  private readonly byKey: ReadonlyMap<string, Project>;
  private readonly goneByMark: ReadonlyMap<string, { project: Project }[]>;

  constructor(
    private readonly reached: Reached,
    private readonly sides: Sides<Projects>,
    private readonly changed: readonly string[],
  ) {
    const kept = new Set([...reached.around, ...reached.after].map(keyOf));
    this.gone = new Set(reached.before.filter((project) => !kept.has(keyOf(project))));
    this.byKey = new Map(reached.before.map((project) => [keyOf(project), project]));
    const marks = [...this.gone].flatMap((project) =>
      [...marksOf(project), ...traitsOf(project)].map((mark) => ({ mark, project })),
    );
    this.goneByMark = groupBy(marks, ({ mark }) => mark);
  }

  /** The same run before the change: the env set of that name, the same files, or else the likest that is gone. */
  earlier(project: Project): Project | undefined {
    const same = this.byKey.get(keyOf(project));
    return same ?? this.likestTo(project)[0];
  }

  private readonly likestTo = memoized((project: Project): Project[] => {
    const sharing = (marks: readonly string[]): Map<Project, unknown[]> =>
      groupBy(
        marks.flatMap((mark) => this.goneByMark.get(mark) ?? []),
        (one) => one.project,
      );
    const byFiles = Array.from(sharing(marksOf(project)), ([other, { length }]) => ({
      other,
      share: length / marksOf(other).length,
    }));
    const byTraits = Array.from(sharing(traitsOf(project)), ([other, { length }]) => ({ other, share: length })).filter(
      ({ share }) => share > 1,
    );
    return (byFiles.length > 0 ? byFiles : byTraits)
      .sort((a, b) => b.share - a.share)
      .slice(0, 1)
      .map(({ other }) => other);
  });

  /** A guessed pairing with an env file fails a change only if that file had all of the run's variables before. */
  isDoubtful(project: Project): boolean {
    if (!project.run.guessedEnvFile) return false;
    const earlier = this.earlier(project);
    return !earlier || missingIn(earlier).some((use) => earlier.analysis.reach.reaches(use));
  }

  /** The earlier runs that used a name: those that the change reached, and then some from anywhere. */
  *usersOf(name: string): Iterable<Project> {
    yield* this.reached.before.filter(({ analysis }) => analysis.referencesTo(name).length > 0);
    yield* this.distantUsersOf(name);
  }

  /** The names in all Compose files as they were. A file that has not changed is read where it was read already. */
  get names(): ReadonlyMap<string, { name: Name; path: string }[]> {
    const { before, after } = this.sides;
    const changed = new Set(this.changed.filter(isYamlName));
    const paths = new Set([...changed, ...after.repository.yamlFilesBelow(after.repository.folders.root)]);
    const uses = [...paths].flatMap((path) => {
      const text = (changed.has(path) ? before : after).repository.folders.text(path);
      const found = COMPOSE_SECTION.test(text) ? dollarNamesIn(text.replace(/^[ \t]*#.*/gm, "")) : [];
      return Array.from(new Set(found.map(({ name }) => name)), (name) => ({ name, path }));
    });
    return keep(
      this,
      "names",
      groupBy(uses, ({ name }) => name),
    );
  }

  private readonly distantUsersOf = memoized((name: string): Project[] => {
    const paths = (this.names.get(name) ?? []).slice(0, MAX_USERS).map(({ path }) => path);
    if (paths.length === 0) return [];
    const readers = readersOf(paths, this.sides.before);
    return paths.flatMap((path) => readers.all(path)).map(this.sides.before.open);
  });
}
