// How the rules that compare two places speak of them.

import { lineName, type Message, message, named } from "../../analysis/message";
import { type GivenText, type Part, referencesTo } from "../../analysis/wiring/parts";
import { keySpan } from "../../source/provenance/tree";
import type { Observation } from "./rule";

export const subjectOf = ({ name }: GivenText): Message => (name ? named(name) : message`this command`);

/** Where to point. In an env file that is the key, which tells nothing of a secret's length. */
export const pointAt = ({ node, name, path, from }: GivenText): Pick<Observation, "span" | "variable" | "path"> => ({
  span: name && (from === "env_file" || from === "Dockerfile") ? keySpan(node, name) : node,
  variable: name,
  path,
});

/** Where the value of a part is written: at the end of the variables that it came through. */
export function writtenAt(part: Part): Message {
  if (part.from === "image") return message`the image's default`;
  const last = referencesTo(part).at(-1);
  if (last?.outcome !== "value") return lineName(last ?? part.node);
  return last.definition?.span ? lineName(last.definition.span) : message`${named(last)} of the shell`;
}
