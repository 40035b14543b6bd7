import { fileName, lineName, type Message, message, named } from "../../analysis/message";
import { commandsRunning, declarationsFor, hostingPlatformOf, type Supplier } from "../../repository/declarations";
import { envFilesOf, type Project } from "../../repository/projects";
import type { Diagnostic } from "../../source/diagnostics/diagnostic";
import type { Reference } from "../../source/provenance/trace";
import { lineOf, type Span, textOf } from "../../source/text/span";
import type { Observation } from "./rule";

const INIT = `"composenv init" writes that down`;

function describe(supplier: Supplier): Message {
  if (supplier.how === "platform") return message`${named(supplier.platform)} supplies it`;
  const line = lineName(supplier.span);
  if (supplier.how === "exports") return message`${line} exports it to Compose`;
  return supplier.how === "names"
    ? message`${line} names ${fileName(supplier)}, which sets it`
    : message`${line} writes it into ${fileName(supplier)}`;
}

/** Without `check_all`, a fragment with no env file is left to a script that chooses its files as it runs. */
function chooserOf(project: Project): Span | undefined {
  const isBare = project.run.set.fragment && project.run.name && envFilesOf(project).length === 0;
  return isBare && !project.analysis.settings.checkAll
    ? commandsRunning(project).find(({ unknown }) => unknown)?.span
    : undefined;
}

/** Where the repository declares a missing variable, or a name that it is probably a typo of. */
function withDeclaration(observation: Observation, reference: Reference, project: Project): Observation {
  const declarations = declarationsFor(project);
  const [own] = declarations.of(reference.name);
  const { resolution, roles } = project.analysis;
  // The help already names the project's own example, and a key that is commented out in a file that it reads.
  const isSaid =
    own?.kind === "example"
      ? envFilesOf(project).length === 0 && own.file.path.startsWith(resolution.directory)
      : own?.isCommentedOut && roles.has(own.file.path);
  if (own && !isSaid) {
    const hint = own.kind === "example" ? message`` : message`; if that is how it is given, ${INIT}`;
    return { ...observation, help: message`It is declared at ${lineName(own)}${hint}. ${observation.help}` };
  }
  const hasNearMiss = project.analysis.nearMisses.of(reference.name).some(({ kind }) => kind === "name");
  const near = own || hasNearMiss ? undefined : declarations.nearMissOf(reference.name);
  return near
    ? { ...observation, help: message`Did you mean ${named(near)} (${lineName(near)})? ${observation.help}` }
    : observation;
}

/**
 * What is said of a missing variable, given who supplies it. That a script does makes it a warning, since Compose may
 * be run by hand too. Once `init` has written that down, nothing is said.
 */
export function withSupplier(observation: Observation, project: Project): Observation {
  const { reference, severity } = observation;
  const { analysis, projects } = project;
  if (!reference || reference.definition || severity === "note" || projects.options.strict) return observation;
  if (analysis.secrets.isSecretPiece(reference)) return observation;
  const supplier = declarationsFor(project).supplierOf(reference.name);
  if (supplier) {
    // On a machine that is to run the project, an absent .env is a fault.
    const isLacking = supplier.how === "writes" && !analysis.usesExamples;
    return {
      ...observation,
      ...(!isLacking && { severity: "warning" }),
      help: message`${describe(supplier)}, and ${INIT}.`,
    };
  }
  const chooser = reference.outcome === "unset" ? chooserOf(project) : undefined;
  if (!chooser) return withDeclaration(observation, reference, project);
  return {
    ...observation,
    severity: "note",
    isUnchecked: true,
    message: message`${named(reference)} is not checked: ${lineName(chooser)} chooses the env files of this fragment as it runs`,
    help: message`Name them, or their examples, under env_files in its env set.`,
  };
}

/** Whether a refusal is of something that the project's platform takes care of before Compose sees the file. */
export function isPlatformsPart(
  { rule, span, path }: Pick<Diagnostic, "rule" | "span" | "path">,
  project: Project,
): boolean {
  const platform = project.projects.options.strict ? undefined : hostingPlatformOf(project);
  if (rule === "interpolation-syntax" || rule === "dockerfile-invalid")
    return span !== undefined && platform?.syntax?.test(textOf(span.file.line(lineOf(span)))) === true;
  return rule === "invalid-model" && path?.length === 2 && platform?.services?.includes(String(path[1])) === true;
}
