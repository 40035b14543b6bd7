import type { Analysis } from "../../../analysis/analysis";
import { type EnvLine, isEnvLine, keyOf } from "../../../analysis/env-files";
import { fileName, type Message, message, named } from "../../../analysis/message";
import { samplesBeside } from "../../../analysis/samples";
import { isPlaceholder } from "../../../analysis/secrets/placeholders";
import { holdsSample, isQuotedBlank } from "../../../analysis/unfilled";
import { mayBeEmpty } from "../../../analysis/wiring/empty-passwords";
import type { EnvEntry } from "../../../loader/env-file";
import { referencesBehind } from "../../../source/provenance/trace";
import { isText } from "../../../source/provenance/tree";
import type { Observation, Rule } from "../rule";

/** A list, a mail address, markup and an app called "todo" only look like placeholders, unless they are secrets. */
const LOOK_ALIKE = /^(?:todo|\[.*\]|<.*[@/].*>)$/i;

const REPLACE = message`Give it a value of your own. For a secret, "composenv sync --generate NAME" makes one.`;

function asksToBeReplaced(name: string, value: string, { secrets }: Analysis): boolean {
  const parts = secrets.partsOf(name, value).map(({ start, end }) => value.slice(start, end));
  return parts.some(isPlaceholder) || (isPlaceholder(value) && !LOOK_ALIKE.test(value));
}

function isBlankAsLeft(line: EnvLine, sample: EnvEntry | undefined, analysis: Analysis): boolean {
  if (line.value !== "" || line.insertions.length > 0 || sample?.value?.text !== "" || isQuotedBlank(line))
    return false;
  const uses = analysis.usesOf(line.name);
  // With `:-` or `:+` at every use, a blank means "not set".
  return (uses.length === 0 || uses.some(({ operator }) => !operator?.startsWith(":"))) && !mayBeEmpty(line, analysis);
}

function faultOf(line: EnvLine, sample: EnvEntry | undefined, analysis: Analysis): Message | undefined {
  if (line.insertions.length === 0 && asksToBeReplaced(line.name, line.value, analysis))
    return message`${named(line)} is still a placeholder`;
  return line.value && sample && holdsSample(line, sample, analysis.secrets)
    ? message`the secret ${named(line)} still has its value from ${fileName(sample.file)}`
    : undefined;
}

function* inEnvFiles(analysis: Analysis): Iterable<Observation> {
  for (const { source, lines } of analysis.envFiles) {
    const samples = samplesBeside(source.path, analysis.workspace);
    for (const line of lines) {
      const sample = samples.get(line.name);
      const fault = faultOf(line, sample, analysis);
      if (!(fault || isBlankAsLeft(line, sample, analysis)) || !analysis.lineReaches(line)) continue;
      const place = { span: keyOf(line), variable: line.name };
      const help = message`Give it a value, or write ${named(line)}="" if a blank is meant.`;
      yield fault
        ? { ...place, severity: "error", message: fault, help: REPLACE }
        : { ...place, message: message`${named(line)} is still blank, as the example left it`, help };
    }
  }
}

/** A placeholder that no env file gave: it is written in the Compose file, is a default, or comes from the shell. */
function* inComposeFiles(analysis: Analysis): Iterable<Observation> {
  for (const { section, name, node, path, isFromFile } of analysis.entries) {
    if (section !== "environment" || isFromFile || !isText(node) || !asksToBeReplaced(name, node.value, analysis))
      continue;
    const isSaid = [...referencesBehind(node.insertions)].some(
      ({ definition }) =>
        definition && isEnvLine(definition) && asksToBeReplaced(definition.name, definition.value, analysis),
    );
    const said = message`the container gets a placeholder for ${named(name)}`;
    if (!isSaid) yield { severity: "error", message: said, help: REPLACE, span: node, variable: name, path };
  }
}

export const unfilledValue: Rule = {
  name: "unfilled-value",
  severity: "warning",
  summary: "With --strict: a placeholder or a sample secret reaches a container, or a blank is as the example left it.",
  find: (analysis, { projects }) =>
    projects.options.strict ? [...inEnvFiles(analysis), ...inComposeFiles(analysis)] : [],
};
