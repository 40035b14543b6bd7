import type { Analysis } from "../../../analysis/analysis";
import { message, named } from "../../../analysis/message";
import { soundsSecret } from "../../../analysis/secrets/names";
import { pathOf, type Reference } from "../../../source/provenance/trace";
import type { Rule } from "../rule";
import { hasLiteralDefault } from "./inconsistent-default";

/** Attributes that name a file, an image or a part of the project. Nobody puts a secret there. */
const NAMING = [
  "volumes",
  "image",
  "env_file",
  "profiles",
  "extends",
  "networks",
  "container_name",
  "hostname",
  "ports",
  "working_dir",
];

/** Whether a value only chooses among things, as the `${AUTH:-basic}` of `./conf/${AUTH:-basic}.conf` does. */
function choosesName(reference: Reference): boolean {
  const { file, start, end } = reference;
  const path = pathOf(reference) ?? [];
  const isInPath = /(?:^|[\s"'=])[.~]{0,2}\/[\w./-]*$/.test(file.text.slice(Math.max(0, start - 200), start));
  const isAttribute = path[0] === "services" && NAMING.includes(String(path[2]));
  return isAttribute || path[0] === "include" || (isInPath && /^[\w-]*[./]/.test(file.text.slice(end, end + 100)));
}

/** A harmless name that is only passed on under that same name is no secret. This spares building the index of secrets. */
const mayBeSecret = (uses: readonly Reference[], { settings }: Analysis): boolean =>
  settings.secrets.length > 0 ||
  uses.some(({ name, owner }) => owner.at(-1) !== name) ||
  soundsSecret(uses[0]?.name ?? "");

export const secretDefault: Rule = {
  name: "secret-default",
  severity: "warning",
  summary: "A secret is not set, so its literal default is used.",
  *find(analysis) {
    const suspects = [...analysis.referencesByName.values()].filter((uses) => mayBeSecret(uses, analysis));
    for (const reference of suspects.flat()) {
      const { name, argument, outcome } = reference;
      if (outcome !== "default" || !hasLiteralDefault(reference) || /^["']*$/.test(argument)) continue;
      // The ID of a key is masked, since it goes with one, but to know it is no harm.
      if (/_ID$/i.test(name) || choosesName(reference)) continue;
      if (!analysis.secrets.holdsSecret(name, argument) || !analysis.reach.reaches(reference)) continue;
      yield {
        // Where the real env file is not at hand, it may well set the variable.
        severity:
          analysis.usesExamples && !analysis.envFiles.some(({ roles, lines }) => roles.has("env") && lines.length > 0)
            ? "note"
            : undefined,
        message: message`the secret ${named(reference)} is not set, and has a default that anyone who reads this file knows`,
        help: message`Write \${${named(reference)}:?} so that it cannot be forgotten, and set it in an env file.`,
        span: reference,
        variable: name,
        path: pathOf(reference),
      };
    }
  },
};
