// Whether a change is to blame for a variable that a run lacks.

import { needOf } from "../../../analysis/inputs";
import { fileName, lineName, type Message, message, named, whyNot } from "../../../analysis/message";
import { isMissing } from "../../../analysis/uses";
import { exampleBeside } from "../../../loader/examples";
import { declarationsFor } from "../../../repository/declarations";
import { envFilesOf, type Project } from "../../../repository/projects";
import { isError } from "../../../source/diagnostics/diagnostic";
import { isAssumedByName } from "../../../source/provenance/stand-ins";
import type { Reference } from "../../../source/provenance/trace";
import { typosOf } from "../../../source/text/similar";
import type { Observation } from "../rule";
import type { History } from "./history";
import { inEveryProfile } from "./profiles";

/** How well a run is provided with a variable, from worst to best. */
const STANDINGS = ["missing", "declared", "supplied", "set"] as const;

type Standing = (typeof STANDINGS)[number];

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

/** What a run had that it can have lost. */
function standingBefore(name: string, earlier: Project, project: Project): Standing | undefined {
  const standing = standingOf(name, earlier);
  if (standing === "declared") {
    // A run that has become held to its env file has lost no declaration.
    const kept = new Set(
      declarationsFor(project)
        .anywhere(name)
        .map(({ file }) => file.path),
    );
    return declarationsFor(earlier)
      .of(name)
      .some(({ file }) => kept.has(file.path))
      ? "missing"
      : standing;
  }
  if (standing !== "set" || earlier.analysis.referencesTo(name).some(({ definition }) => definition)) return standing;
  // A default counts only if it went. One more use, without a default, is a new use.
  const defaults = ({ analysis }: Project): number =>
    analysis.referencesTo(name).filter((use) => needOf(use) === "optional").length;
  return defaults(project) < defaults(earlier) ? standing : undefined;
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

function howItWasLost(name: string, earlier: Project): Message {
  const [use] = earlier.analysis.referencesTo(name);
  const declarations = declarationsFor(earlier);
  const supplier = declarations.supplierOf(name);
  const place = use?.definition?.span ?? (supplier && "span" in supplier ? supplier.span : undefined);
  if (place) return message`${lineName(place)} gave it`;
  if (isAssumedByName(use?.definition)) return message`the settings assumed it`;
  const [declared] = standingOf(name, earlier) === "declared" ? declarations.of(name) : [];
  return declared ? message`${lineName(declared)} declared it` : message`it had a default`;
}

function likelyCause(name: string, project: Project, history: History): Message {
  const miss = project.analysis.nearMisses.of(name).find(({ kind }) => kind !== "unread");
  if (miss) return message`${whyNot(miss)} `;
  const declared = declarationsFor(project).nearMissOf(name);
  if (declared) return message`Did you mean ${named(declared)} (${lineName(declared)})? `;
  const [near] = typosOf(name, history.names.keys()).flatMap((one) => history.names.get(one) ?? []);
  return near ? message`Did you mean ${named(near.name)}, which ${fileName(near)} uses? ` : message``;
}

/** The file that a run's variables are listed in, or would be. */
function fileToAddTo({ analysis: { workspace, resolution } }: Project): { path: string } {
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
  if (standing !== "missing" && standing !== "declared") return undefined;
  const earlier = history.earlier(project);
  const before = earlier && standingBefore(name, earlier, project);
  const isToBlame = before
    ? STANDINGS.indexOf(standing) < STANDINGS.indexOf(before)
    : standing === "missing" && !wasReliedOn(name, project, history);
  if (!isToBlame) return undefined;
  if (project.analysis.secrets.isSecretPiece(reference)) return { ...observation, severity: "error" };
  const isPairingsFault = history.isDoubtful(project) && declarationsFor(project).anywhere(name).length > 0;
  const cause =
    earlier && before
      ? message`Before this change, ${howItWasLost(name, earlier)}. `
      : likelyCause(name, project, history);
  const help = message`${cause}Add ${named(reference)}= to ${fileName(fileToAddTo(project))}, or give it a default.`;
  return { ...observation, severity: isPairingsFault ? "note" : "error", help };
}
