// Whether a change is to blame for a variable that a run lacks.

import { needOf } from "../../../analysis/inputs";
import { fileName, lineName, type Message, message, named, whyNot } from "../../../analysis/message";
import { isMissing } from "../../../analysis/uses";
import { exampleBeside } from "../../../loader/examples";
import { isYamlName } from "../../../repository/compose-content";
import type { Declaration } from "../../../repository/declaration-index";
import { committedEnvFilesOf, declarationsFor } from "../../../repository/declarations";
import {
  composeFilesOf,
  envFilesOf,
  identityOf,
  missingIn,
  type Project,
  type Projects,
} from "../../../repository/projects";
import { readersOf } from "../../../repository/readers";
import { memoized } from "../../../source/lazy";
import { dollarNamesIn, type Name } from "../../../source/provenance/name";
import { isAssumedByName } from "../../../source/provenance/stand-ins";
import type { Reference } from "../../../source/provenance/trace";
import { typosOf } from "../../../source/text/similar";
import type { Observation } from "../rule";
import { inEveryProfile } from "./profiles";
import type { Sides } from "./reach";

/** How well a run is provided with a variable, from worst to best. */
const STANDINGS = ["missing", "declared", "supplied", "set"] as const;

type Standing = (typeof STANDINGS)[number] | "unused";

/** So many of the files that used a name are resolved, to see whether they lacked it too. */
const MAX_USERS = 3;

function standingOf(name: string, project: Project): Standing {
  const { analysis } = inEveryProfile(project);
  const uses = analysis.referencesTo(name).filter((use) => analysis.reach.reaches(use));
  if (!uses.some(isMissing)) return analysis.referencesTo(name).every(isMissing) ? "unused" : "set";
  const declarations = declarationsFor(project);
  const how = declarations.supplierOf(name)?.how;
  return how && how !== "names" ? "supplied" : how || declarations.of(name).length > 0 ? "declared" : "missing";
}

/** The file that a run's variables are listed in, or would be. */
function fileToAddTo(project: Project): string {
  const { workspace, resolution } = project.analysis;
  const read = resolution.files.findLast(({ role, source }) => role === "env" && source)?.path;
  const dotEnv = workspace.paths.join(resolution.directory, ".env");
  return committedEnvFilesOf(project).at(-1) ?? read ?? exampleBeside(dotEnv, workspace) ?? `${dotEnv}.example`;
}

export class MissingVariables {
  /** The runs that the change did away with, or that read other files since. */
  private readonly gone: readonly Project[];
  private readonly byIdentity: ReadonlyMap<string, Project>;

  constructor(
    private readonly runs: Sides<readonly Project[]>,
    private readonly projects: Sides<Projects>,
    private readonly changed: ReadonlySet<string>,
  ) {
    const keyOf = MissingVariables.keyOf;
    const kept = new Set(runs.after.map(keyOf));
    this.gone = runs.before.filter((project) => !kept.has(keyOf(project)));
    this.byIdentity = new Map(runs.before.map((project) => [keyOf(project), project]));
  }

  private static keyOf(project: Project): string {
    return project.run.name === undefined ? identityOf(project) : `${project.run.folder}\0${project.run.name}`;
  }

  /** The same run before the change: the env set of that name, the same files, or else the likest that is gone. */
  earlier(project: Project): Project | undefined {
    const own = new Set([...composeFilesOf(project), ...envFilesOf(project)]);
    const likeness = (other: Project): number => {
      const files = [...composeFilesOf(other), ...envFilesOf(other)];
      const isSameFolder = other.run.origin === "default" && other.run.folder === project.analysis.resolution.directory;
      return files.filter((path) => own.has(path)).length / files.length + Number(isSameFolder);
    };
    const [likest] = this.gone.filter((other) => likeness(other) > 0).sort((a, b) => likeness(b) - likeness(a));
    return this.byIdentity.get(MissingVariables.keyOf(project)) ?? likest;
  }

  /** A guessed pairing with an env file fails a change only if that file had all of the run's variables before. */
  isDoubtful(project: Project): boolean {
    const earlier = project.run.guessedEnvFile ? this.earlier(project) : project;
    return earlier !== project && (!earlier || missingIn(earlier).some((use) => earlier.analysis.reach.reaches(use)));
  }

  /** What is said of a missing variable. Undefined if the change is not to blame. */
  judge(observation: Observation, reference: Reference, project: Project): Observation | undefined {
    const { name } = reference;
    if (observation.severity === "note") return undefined;
    const earlier = this.earlier(project);
    const [was, is] = [earlier ? this.standingBefore(name, earlier, project) : "unused", standingOf(name, project)];
    if (is === "supplied" || is === "set" || is === "unused") return undefined;
    const isLost = was !== "unused" && STANDINGS.indexOf(is) < STANDINGS.indexOf(was);
    if (!isLost && (was !== "unused" || is === "declared" || this.wasReliedOn(name, project))) return undefined;
    const isPairingsFault = this.isDoubtful(project) && declarationsFor(project).anywhere(name).length > 0;
    const cause = earlier && isLost ? this.howItWasLost(name, earlier) : this.likelyCause(name, project);
    const cure = message`Add ${named(reference)}= to ${fileName({ path: fileToAddTo(project) })}, or give it a default.`;
    const help = project.analysis.secrets.isSecretPiece(reference) ? observation.help : message`${cause}${cure}`;
    return { ...observation, severity: isPairingsFault ? "note" : "error", help };
  }

  /** A default counts as a value only if it went. One more use, without a default, is a new use. */
  private standingBefore(name: string, earlier: Project, project: Project): Standing {
    const standing = standingOf(name, earlier);
    const optional = ({ analysis }: Project): number =>
      analysis.referencesTo(name).filter((use) => needOf(use) === "optional").length;
    // A run that has become held to its env file has lost no declaration.
    const isStillDeclared = ({ file }: Declaration): boolean =>
      declarationsFor(project)
        .anywhere(name)
        .some((one) => one.file.path === file.path);
    if (standing === "declared" && declarationsFor(earlier).of(name).some(isStillDeclared)) return "missing";
    const hadValue = earlier.analysis.referencesTo(name).some(({ definition }) => definition);
    return standing === "set" && !hadValue && optional(project) >= optional(earlier) ? "unused" : standing;
  }

  private howItWasLost(name: string, earlier: Project): Message {
    const [use] = earlier.analysis.referencesTo(name);
    const declarations = declarationsFor(earlier);
    const supplier = declarations.supplierOf(name);
    const place = use?.definition?.span ?? (supplier && "span" in supplier ? supplier.span : undefined);
    if (place) return message`Before this change, ${lineName(place)} gave it. `;
    if (isAssumedByName(use?.definition)) return message`Before this change, the settings assumed it. `;
    const [declared] = standingOf(name, earlier) === "declared" ? declarations.of(name) : [];
    return declared
      ? message`Before this change, ${lineName(declared)} declared it. `
      : message`Before this change, it had a default. `;
  }

  private likelyCause(name: string, project: Project): Message {
    const miss = project.analysis.nearMisses.of(name).find(({ kind }) => kind !== "unread");
    if (miss) return message`${whyNot(miss)} `;
    const declared = declarationsFor(project).nearMissOf(name);
    if (declared) return message`Did you mean ${named(declared)} (${lineName(declared)})? `;
    const names = this.namesUsedBefore(this.projects.before);
    const near = names.get(typosOf(name, names.keys())[0] ?? "");
    return near
      ? message`Did you mean ${named(near.name)}, which ${fileName({ path: near.paths[0] ?? "" })} uses? `
      : message``;
  }

  /** Whether the repository lacked the name in the same way before: it comes from outside, or the run only moved. */
  private wasReliedOn(name: string, project: Project): boolean {
    const isFromOutside = (other: Project): boolean =>
      (standingOf(name, other) === "missing" ||
        other.analysis.referencesTo(name).some((use) => isAssumedByName(use.definition)) ||
        standingOf(name, other) === "supplied") &&
      declarationsFor(other).anywhere(name).length === 0;
    const isAlike = (other: Project): boolean =>
      this.gone.includes(other) || String(envFilesOf(other)) === String(envFilesOf(project));
    if (
      this.runs.before.some(
        (other) => isFromOutside(other) || (isAlike(other) && standingOf(name, other) === "missing"),
      )
    )
      return true;
    return this.earlierUsersOf(name).some(isFromOutside);
  }

  private readonly earlierUsersOf = memoized((name: string): Project[] => {
    const { before } = this.projects;
    const paths = this.namesUsedBefore(before).get(name)?.paths.slice(0, MAX_USERS) ?? [];
    const readers = paths.length > 0 ? readersOf(paths, before) : undefined;
    return paths.flatMap((path) => readers?.all(path) ?? []).map(before.open);
  });

  /** The names in all Compose files as they were. A file that has not changed is read where it was read already. */
  private readonly namesUsedBefore = memoized(({ repository: before }: Projects) => {
    const { repository: after } = this.projects.after;
    const names = new Map<string, { name: Name; paths: string[] }>();
    const unchanged = after.yamlFilesBelow(after.folders.root).filter((path) => !this.changed.has(path));
    const texts = [
      ...[...this.changed].filter(isYamlName).map((path) => [path, before.folders.text(path)] as const),
      ...unchanged.map((path) => [path, after.folders.text(path)] as const),
    ];
    for (const [path, text] of texts.filter(([, one]) =>
      /^(?:\{\s*)?["']?(?:services|include|volumes|networks)\b/m.test(one),
    )) {
      for (const name of new Set(dollarNamesIn(text.replace(/^[ \t]*#.*/gm, "")).map((one) => one.name)))
        names.set(name, { name, paths: [...(names.get(name)?.paths.slice(0, MAX_USERS) ?? []), path] });
    }
    return names;
  });
}
