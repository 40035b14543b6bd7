import type { Analysis } from "../../../analysis/analysis";
import { keyOf } from "../../../analysis/env-files";
import { fileName, lineName, message, named } from "../../../analysis/message";
import { replacedBy } from "../../../model/walk";
import { isText } from "../../../source/provenance/tree";
import type { Observation, Rule } from "../rule";

/** `KEY: ${KEY:-default}` looks for KEY among the project's variables, and an `env_file` is none of those. */
function* beatenByDefaults(analysis: Analysis): Iterable<Observation> {
  for (const { section, name, node, path, isFromFile } of analysis.entries) {
    const reference =
      section === "environment" && !isFromFile && node.overrides ? node.insertions[0]?.reference : undefined;
    const lost =
      reference &&
      replacedBy(node).find(({ file }) => analysis.hasRole(file, "service-env") && !analysis.standsIn(file));
    const isUnseen =
      reference?.name === name &&
      !reference.definition &&
      (reference.outcome === "default" || reference.form === "key");
    if (!isUnseen || !isText(lost) || lost.value === "" || lost.value === node.value) continue;
    yield {
      message: message`${named(reference)} ${node.value === null ? "is removed" : message`gets the default "${reference}"`}, not its value from ${lineName(lost)}: an env_file does not feed \${…}, and environment wins`,
      help: message`Remove this entry, or name ${fileName(lost.file)} with --env-file too.`,
      span: reference,
      reference,
      path,
    };
  }
}

/** `--env-file` feeds `${…}`. It takes the place of no `env_file`. */
function* notReplaced(analysis: Analysis): Iterable<Observation> {
  for (const { source, roles, lines } of analysis.envFiles) {
    if (!roles.has("env") || roles.has("service-env") || analysis.workspace.paths.basename(source.path) === ".env")
      continue;
    const given = new Map(
      analysis.entries.flatMap((entry) =>
        entry.isFromFile && entry.section === "environment" ? [[entry.name, entry] as const] : [],
      ),
    );
    const differing = lines.filter(
      ({ name, value }) =>
        given.has(name) && given.get(name)?.node.value !== value && analysis.usesOf(name).length === 0,
    );
    const [line] = differing;
    const entry = line && given.get(line.name);
    if (!line || !entry) continue;
    const others = differing.length > 1 ? message` and ${differing.length - 1} more` : "";
    yield {
      message: message`${named(entry.service)} gets ${named(line)}${others} from ${fileName(entry.node.file)}, not from this file: --env-file does not replace an env_file`,
      help: message`Let a variable choose the env_file, as in env_file: \${ENV_FILE}, or list ${named(line)} under environment.`,
      span: keyOf(line),
      variable: line.name,
    };
  }
}

export const envFilePrecedence: Rule = {
  name: "env-file-precedence",
  severity: "warning",
  summary: "An env_file and the files that feed ${…} are taken for each other, so a container gets another value.",
  find: (analysis) => [...beatenByDefaults(analysis), ...notReplaced(analysis)],
};
