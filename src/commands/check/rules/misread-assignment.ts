import type { Analysis } from "../../../analysis/analysis";
import { keyOf } from "../../../analysis/env-files";
import { message, named } from "../../../analysis/message";
import { leadingKey, respelled, splitKey } from "../../../source/provenance/name";
import type { Path } from "../../../source/provenance/tree-path";
import type { Span } from "../../../source/text/span";
import { textOf } from "../../../source/text/span";
import type { Observation, Rule } from "../rule";

/** `Mail:Host=…`, as .NET spells nested settings. In an env file, Compose ends a key at its first colon. */
const NESTED_KEY = /^[\w.-]+(?::[A-Za-z]\w*)+$/;

function* inEnvFiles(analysis: Analysis): Iterable<Observation> {
  for (const line of analysis.envLines) {
    const key = leadingKey(textOf(line.span));
    if (!key || key === line.name || !NESTED_KEY.test(key)) continue;
    yield {
      message: message`the colon ends this key, so ${named(line)} is set to all that follows it`,
      help: message`Write ${named(respelled(key, /:/g, "__"))}, which .NET reads alike, or read the file with format: raw.`,
      span: keyOf(line),
      variable: line.name,
    };
  }
}

/** The keys without a value. Compose drops such a build arg, so that only its reference is left. */
function* bareKeys({ entries, references, reach }: Analysis): Iterable<{ name: string; at: Span; path: Path }> {
  for (const { name, node, path, section, isFromFile } of entries) {
    const isLabel =
      section === "labels" && node.value === "" && !(/^[\w.-]+:/.test(name) && textOf(node).includes("="));
    if (!isFromFile && (node.value === null || isLabel))
      yield { name, at: { file: node.file, start: Math.min(node.keyStart, node.start), end: node.end }, path };
  }
  for (const reference of references) {
    const { name, form, owner, definition } = reference;
    if (form === "key" && !definition && owner[3] === "args" && typeof owner !== "string" && reach.reaches(reference))
      yield { name, at: reference, path: owner };
  }
}

function* inComposeFiles(analysis: Analysis): Iterable<Observation> {
  for (const { name, at, path } of bareKeys(analysis)) {
    const { key, mark } = splitKey(name) ?? {};
    if (key === undefined) continue;
    const meant = named(key);
    yield {
      message: message`${meant} is not set: ${mark === ":" ? "with a colon for the =" : "with a colon after it"}, all of this entry is a name`,
      help: mark === ":" ? message`Write ${meant}=value in a list.` : message`Write ${meant}: value in a mapping.`,
      span: { file: at.file, start: at.start, end: at.start + key.length },
      variable: key,
      path: path.slice(0, -1),
    };
  }
}

export const misreadAssignment: Rule = {
  name: "misread-assignment",
  severity: "warning",
  summary: "A colon stands where an = was meant, or ends a key early.",
  find: (analysis) => [...inEnvFiles(analysis), ...inComposeFiles(analysis)],
};
