// Whether a change is to blame for a variable that a run lacks.

import { needOf } from "../../../analysis/inputs";
import { fileName, lineName, type Message, message, named, whyNot } from "../../../analysis/message";
import { isMissing } from "../../../analysis/uses";
import { exampleBeside } from "../../../loader/examples";
import { declarationsFor } from "../../../repository/declarations";
import { envFilesOf, type Project } from "../../../repository/projects";
import { isReadme } from "../../../repository/scripts/kinds";
import { isError } from "../../../source/diagnostics/diagnostic";
import { isAssumedByName } from "../../../source/provenance/stand-ins";
import type { Reference } from "../../../source/provenance/trace";
import { typosOf } from "../../../source/text/similar";
import type { Span } from "../../../source/text/span";
import type { Observation } from "../rule";
import type { History } from "./history";
import { inEveryProfile } from "./profiles";

/** How well a run is provided with a variable. */
type Standing = "set" | "supplied" | "declared" | "missing";

/** Undefined if the run does not need it. */
function standingOf(name: string, project: Project): Standing | undefined {
  const { analysis } = inEveryProfile(project);
  const uses = analysis.referencesTo(name);
  const matters = (use: Reference): boolean =>
    analysis.reach.reaches(use) || analysis.resolution.problems.some((one) => one.reference === use && isError(one));
  if (!uses.filter(isMissing).some(matters)) return uses.every(isMissing) ? undefined : "set";
  const declarations = declarationsFor(project);
  const how = declarations.supplierOf(name)?.how;
  if (how && how !== "names") return "supplied";
  return how || declarations.of(name).length > 0 ? "declared" : "missing";
}

const filesOf = (places: readonly Span[]): Set<string> => new Set(places.map(({ file }) => file.path));

/** The command of a script that exported the name, and still starts the run without it. An export may have moved, though. */
function exportLost(name: string, earlier: Project, project: Project): Span | undefined {
  const [before, now] = [declarationsFor(earlier), declarationsFor(project)];
  const scripts = (test: boolean): Set<string> =>
    filesOf(now.ownCommands.flatMap(({ span, exports, deploys }) => (deploys && exports(name) === test ? span : [])));
  const [giving, lacking] = [scripts(true), scripts(false)];
  const command = before.ownCommands.find(
    ({ span: { file }, exports }) =>
      exports(name) && !isReadme(file.path) && lacking.has(file.path) && !giving.has(file.path),
  );
  if (!command) return undefined;
  const declaredBefore = filesOf(before.anywhere(name));
  const hasMoved = now.of(name).some(({ file, kind }) => kind === "script" && !declaredBefore.has(file.path));
  return hasMoved ? undefined : command.span;
}

/** What a run has lost of a variable that it lacks now. */
interface Loss {
  readonly how: Message;
  /** The line that gave it. */
  readonly place?: Span | undefined;
}

function lossOf(name: string, earlier: Project, project: Project): Loss | undefined {
  const [before, now] = [standingOf(name, earlier), standingOf(name, project)];
  const gave = (place: Span): Loss => ({ how: message`${lineName(place)} gave it`, place });
  const command = before === "supplied" ? exportLost(name, earlier, project) : undefined;
  if (command) return gave(command);
  if (now === "supplied" || before === "missing" || !before) return undefined;
  if (before !== "set") {
    // A run that has become held to its env file has lost no declaration.
    const kept = filesOf(declarationsFor(project).anywhere(name));
    const old = declarationsFor(earlier).of(name);
    const place = old.find(({ file }) => !isReadme(file.path)) ?? old[0];
    const isLost = now === "missing" && place && !old.some(({ file }) => kept.has(file.path));
    return isLost ? { how: message`${lineName(place)} declared it`, place } : undefined;
  }
  const definition = earlier.analysis.referencesTo(name).find((use) => use.definition)?.definition;
  if (definition) return definition.span ? gave(definition.span) : { how: message`the settings assumed it` };
  // One more use, without a default, is a new use.
  const defaults = ({ analysis }: Project): number =>
    analysis.referencesTo(name).filter((use) => needOf(use) === "optional").length;
  return defaults(project) < defaults(earlier) ? { how: message`it had a default` } : undefined;
}

/** Whether the repository lacked the name in the same way before: it comes from outside, or the run only moved. */
function wasReliedOn(name: string, project: Project, history: History): boolean {
  for (const other of history.usersOf(name)) {
    const standing = standingOf(name, other);
    const isLacking =
      standing === "set" ? other.analysis.referencesTo(name).some((use) => isAssumedByName(use.definition)) : standing;
    if (isLacking && declarationsFor(other).anywhere(name).length === 0) return true;
    const envFiles = String(envFilesOf(other));
    if (standing === "missing" && (history.gone.has(other) || (envFiles && envFiles === String(envFilesOf(project)))))
      return true;
  }
  return false;
}

function likelyCause(name: string, project: Project, history: History): Message {
  const miss = project.analysis.nearMisses.of(name).find(({ kind }) => kind !== "unread");
  if (miss) return message`${whyNot(miss)} `;
  const declared = declarationsFor(project).nearMissOf(name);
  if (declared) return message`Did you mean ${named(declared)} (${lineName(declared)})? `;
  const [near] = typosOf(name, history.names.keys()).flatMap((one) => history.names.get(one) ?? []);
  return near ? message`Did you mean ${named(near.name)}, which ${fileName(near)} uses? ` : message``;
}

/** The file that had the variable, else the one that the run's variables are listed in, or would be. */
function fileToAddTo({ analysis }: Project, place: Span | undefined): { path: string } {
  const { workspace, resolution } = analysis;
  if (place && analysis.roles.has(place.file.path)) return place.file;
  const dotEnv = workspace.paths.join(resolution.directory, ".env");
  const read = resolution.files.findLast(({ role, source }) => role === "env" && source);
  return read ?? { path: exampleBeside(dotEnv, workspace) ?? `${dotEnv}.example` };
}

/** What is said of a missing variable. Undefined if the change is not to blame. */
export function judgeMissing(
  observation: Observation,
  reference: Reference,
  project: Project,
  history: History,
): Observation | undefined {
  const { name } = reference;
  const standing = observation.severity === "note" ? undefined : standingOf(name, project);
  if (!standing || standing === "set") return undefined;
  const earlier = history.earlier(project);
  const loss = earlier && lossOf(name, earlier, project);
  const wasLacking = earlier !== undefined && (standingOf(name, earlier) ?? "set") !== "set";
  if (!loss && (standing !== "missing" || wasLacking || wasReliedOn(name, project, history))) return undefined;
  if (project.analysis.secrets.isSecretPiece(reference)) return { ...observation, severity: "error" };
  const isPairingsFault = history.isDoubtful(project) && declarationsFor(project).anywhere(name).length > 0;
  // To reword a README breaks nothing.
  const severity = isPairingsFault ? "note" : isReadme(loss?.place?.file.path ?? "") ? "warning" : "error";
  const cause = loss ? message`Before this change, ${loss.how}. ` : likelyCause(name, project, history);
  const help = message`${cause}Add ${named(reference)}= to ${fileName(fileToAddTo(project, loss?.place))}, or give it a default.`;
  return { ...observation, severity, help };
}

/** A key with no value that passed a variable on, and now passes nothing. Compose says no word of it. */
export function* keysLeftEmpty(project: Project, history: History): Iterable<Observation> {
  const { analysis } = inEveryProfile(project);
  const earlier = history.isDoubtful(project) ? undefined : history.earlier(project);
  for (const use of analysis.resolution.references.filter(({ form, definition }) => form === "key" && !definition)) {
    const place = earlier?.analysis.referencesTo(use.name).find(({ form }) => form === "key")?.definition?.span;
    if (!place || declarationsFor(project).supplierOf(use.name)) continue;
    const help = message`Before this change, ${lineName(place)} gave it. If it is no longer needed, remove the key too.`;
    yield {
      severity: "warning",
      message: message`${named(use)} is not set any more, so this key passes nothing on`,
      help,
      span: use,
      variable: use.name,
    };
  }
}
