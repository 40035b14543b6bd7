import type { Analysis } from "../../../analysis/analysis";
import type { Message } from "../../../analysis/message";
import { message, named } from "../../../analysis/message";
import { declarationsFor } from "../../../repository/declarations";
import { dollarNamesIn } from "../../../source/provenance/name";
import { child } from "../../../source/provenance/tree";
import type { Span } from "../../../source/text/span";
import { textOf } from "../../../source/text/span";
import type { Observation, Rule } from "../rule";
import { writtenValues } from "../written-values";

const SUBSTITUTION = /(?<!\$)\$\(([\w./][^()\n]*)\)|^`([a-z][^`\n]*)`$/;

/** Values that a program in the container runs, or expands by rules of its own. */
const IS_RUN_LATER =
  /(?:^|_|\.)(?:cmd|commands?|scripts?|hooks?|exec|cron\w*|args|ps\d|prompt|template|format|pattern|entrypoint|run)(?:$|_|\.)/i;

/** The attributes that no shell ever sees. */
const ATTRIBUTES = [
  "image",
  "user",
  "hostname",
  "container_name",
  "working_dir",
  "group_add",
  "extra_hosts",
  "volumes",
] as const;

function observation(
  subject: Message,
  span: Span,
  analysis: Analysis,
): Pick<Observation, "message" | "help"> | undefined {
  const [found, command] = SUBSTITUTION.exec(textOf(span).replace(/^[\w.-]+=/, "")) ?? [];
  if (!found) return undefined;
  const said = message`${subject} keeps its command as plain text: Compose runs none`;
  const [variable] = dollarNamesIn(found);
  if (variable && variable.name === command && /^[A-Z][A-Z\d_]*$/.test(command)) {
    const name = named(variable);
    // Kubernetes and make write a variable so, and some images expand it themselves.
    const isVariable = command === "PWD" || analysis.resolution.variables.get(command) !== undefined;
    return isVariable
      ? { message: message`${subject} keeps $(${name}) as plain text`, help: message`Write \${${name}}, with braces.` }
      : undefined;
  }
  return {
    message: said,
    help: message`Run the command in the shell that starts Compose, export its result, and use that as \${NAME}.`,
  };
}

export const commandSubstitution: Rule = {
  name: "command-substitution",
  severity: "warning",
  summary: "$(command) in a Compose file or an env file is never run.",
  *find(analysis, project) {
    for (const found of writtenValues(SUBSTITUTION, analysis)) {
      const { name, span, entry, place } = found;
      // Single quotes say that the text is meant as it is, and a script that sources the file does run it.
      const isMeant =
        IS_RUN_LATER.test(name) ||
        textOf(span).includes("-'$(") ||
        (!entry && (textOf(span).startsWith("'") || declarationsFor(project).supplierOf(name)?.how === "exports"));
      const isInSecret = analysis.secrets.isSecret(name) && !/^(?:\w+=)?"?[$`]/.test(textOf(span));
      const said = isMeant || isInSecret ? undefined : observation(named(found), span, analysis);
      if (said) yield { ...said, ...place };
    }
    for (const [service, attributes] of analysis.services) {
      for (const key of ATTRIBUTES) {
        const node = child(attributes, key);
        const said = node?.file.text.includes("$(") && observation(message`${key}`, node, analysis);
        if (said) yield { ...said, span: node, path: ["services", service, key] };
      }
    }
  },
};
