import { isAmbient } from "../loader/ambient";
import { isDotenvKey } from "../printer/env-file";
import { groupBy } from "../source/groups";
import type { Reference } from "../source/provenance/trace";
import { byBytes } from "../source/provenance/values";
import type { Analysis } from "./analysis";
import type { Marked } from "./secrets/marked";

/** Without a `required` variable Compose fails. Without an `expected` one it warns, and puts in a blank. */
export type Need = "required" | "expected" | "optional";

/** A variable that the project asks for. */
export interface Input {
  readonly name: string;
  readonly need: Need;
  readonly references: readonly Reference[];
}

export function needOf({ operator, form }: Reference): Need {
  return operator?.endsWith("?") ? "required" : !operator && form !== "key" ? "expected" : "optional";
}

export function inputOf(references: readonly Reference[]): Input[] {
  const needs = references.map(needOf);
  const need = needs.includes("required") ? "required" : needs.includes("expected") ? "expected" : "optional";
  return references[0] ? [{ name: references[0].name, need, references }] : [];
}

/** The variables that the project asks for in any profile, by name. */
export function inputsOf(analysis: Analysis): Input[] {
  const { resolution, secrets, referencesByName } = analysis;
  const broken = resolution.workspace.brokenEnvFiles();
  const asksProject = (reference: Reference): boolean => {
    const { file, form, owner, definition } = reference;
    if (secrets.isSecretPiece(reference)) return false;
    if (typeof owner !== "string") return true;
    // A word alone on its line of a file that does not parse may be part of a secret that spans lines.
    if (form === "key" && broken.has(file)) return false;
    if (analysis.hasRole(file, "env") || analysis.hasRole(file, "include-env")) return true;
    const isLocal = definition !== undefined && definition !== resolution.variables.get(reference.name);
    return analysis.hasRole(file, "service-env") && !isLocal;
  };
  return [...referencesByName.values()]
    .flatMap((references) => inputOf(references.filter(asksProject)))
    .sort((a, b) => byBytes(a.name, b.name));
}

/** The variables that an example env file should list. `example-drift` asks for them, and `vars` writes them. */
export function exampleInputs(analysis: Analysis): Input[] {
  // The example stands in for the project's own env files, and must not shadow those of an included project.
  const isForExample = ({ file, definition }: Reference): boolean =>
    !analysis.hasRole(file, "env") &&
    (analysis.hasRole(definition?.span?.file, "env") || !analysis.hasRole(definition?.span?.file, "include-env"));
  return inputsOf(analysis)
    .filter(({ name }) => isDotenvKey(name) && !isAmbient(name) && name !== "COMPOSE_PROJECT_NAME")
    .flatMap(({ references }) => inputOf(references.filter(isForExample)));
}

/** The defaults as they are written, each once. A default that is a secret in one place is one in all. */
export function defaultsOf(references: readonly Reference[], { secrets }: Analysis): Marked[] {
  const all = references.filter(({ operator }) => operator?.endsWith("-")).map((one) => secrets.argument(one));
  return [...groupBy(all, ({ text }) => text).values()].map((same) =>
    same.reduce((kept, other) => (other.secrets.length > kept.secrets.length ? other : kept)),
  );
}
