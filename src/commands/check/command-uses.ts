import type { Analysis } from "../../analysis/analysis";
import { containerValue } from "../../analysis/environment";
import type { Message } from "../../analysis/message";
import { message, written } from "../../analysis/message";
import { expandsInShell } from "../../analysis/shell-script";
import type { Definition, Reference } from "../../source/provenance/trace";
import type { Node } from "../../source/provenance/tree";
import { child, isText, itemsOf, nodeAt, type Text } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";

const COMMANDS: readonly Path[] = [["command"], ["entrypoint"], ["healthcheck", "test"]];

/** A reference in a command that a container runs. Compose puts it in on the host, which may not be what was meant. */
export interface CommandUse {
  readonly reference: Reference;
  readonly path: Path;
  /** The container's own value for the name. */
  readonly inside: Text | Definition | undefined;
  /** Whether the container's shell would expand it after `$$`. Undefined if no shell runs the command. */
  readonly expands: boolean | undefined;
}

/** Whether a service sets a command or an entrypoint in the place of its image's. */
export const replacesCommand = (service: string, { services }: Analysis): boolean =>
  ["command", "entrypoint"].some((key) => child(services.get(service), key)?.value);

/** The commands that the active services run, word by word. */
export function* serviceCommands({
  services,
}: Analysis): Iterable<{ service: string; path: Path; node: Node; words: Text[] }> {
  for (const [service, attributes] of services) {
    for (const path of COMMANDS) {
      const node = nodeAt(attributes, path);
      if (node) yield { service, path: ["services", service, ...path], node, words: itemsOf(node).filter(isText) };
    }
  }
}

export function* commandUses(analysis: Analysis): Iterable<CommandUse> {
  for (const { service, path, node, words } of serviceCommands(analysis)) {
    const references = new Set(
      [node, ...words].flatMap(({ insertions }) => insertions.map(({ reference }) => reference)),
    );
    const inShell = references.size > 0 ? expandsInShell(node) : undefined;
    for (const reference of references) {
      yield {
        reference,
        path,
        inside: containerValue(service, reference.name, analysis),
        expands: inShell?.get(reference),
      };
    }
  }
}

/** How to have the container put the variable in. */
export function containerHelp({ reference, expands }: CommandUse): Message {
  const help = message`To leave it to the container, write $${written(reference)}`;
  if (expands === undefined) return message`${help}, and run the command with sh -c.`;
  const literal = "its shell expands nothing in single quotes, after a backslash or in a quoted here-document";
  return expands ? message`${help}.` : message`${help} in double quotes: ${literal}.`;
}
