import type { Analysis } from "../../../analysis/analysis";
import type { Message } from "../../../analysis/message";
import { lineName, message, named, valueAt } from "../../../analysis/message";
import type { Reference } from "../../../source/provenance/trace";
import { child, entriesOf, isText, itemsOf, type Node, nodeAt } from "../../../source/provenance/tree";
import type { Path } from "../../../source/provenance/tree-path";
import { serviceCommands } from "../command-uses";
import type { Observation, Rule } from "../rule";

/** A variable that is set, to nothing. One that is not set is an error already, and an empty default is meant. */
const isEmpty = ({ outcome, value, operator }: Reference): boolean => outcome === "value" && value === "" && !operator;

function finding(reference: Reference, effect: Message, path: Path): Observation {
  const span = reference.definition?.span;
  return {
    message: message`${named(reference)} is empty${span ? message` in ${lineName(span)}` : ""}, so ${effect}`,
    help: message`Give it a value, or write \${${named(reference)}:?}, which refuses an empty one.`,
    span: reference,
    reference,
    path,
  };
}

/** The empty variable that a path starts with, which leaves it at the root. */
function emptyPrefix(path: Node | undefined): Reference | undefined {
  const reference = path?.insertions.map((insertion) => insertion.reference).find(isEmpty);
  if (!isText(path) || !reference) return undefined;
  const { file, start, end } = reference;
  // An empty prefix for the host's own folders is how a monitor is pointed at another root.
  const isSystem = /^\/(?:proc|sys|dev|etc|run|var\/(?:run|log))\b/.test(path.value);
  return /[\s"'[,]/.test(file.text.charAt(start - 1)) && file.text[end] === "/" && !isSystem ? reference : undefined;
}

function* inMounts({ services, resolution }: Analysis): Iterable<Observation> {
  const sources = [...services].flatMap(([service, attributes]) =>
    itemsOf(child(attributes, "volumes")).map((_, index): Path => ["services", service, "volumes", index, "source"]),
  );
  const volumes = entriesOf(child(resolution.model, "volumes")).keys();
  const devices = Array.from(volumes, (name): Path => ["volumes", name, "driver_opts", "device"]);
  for (const path of [...sources, ...devices]) {
    const [source, mount] = [nodeAt(resolution.model, path), path.slice(0, -1)];
    if (!source?.insertions.length) continue;
    const prefix = emptyPrefix(source);
    if (prefix) yield finding(prefix, message`this mounts ${valueAt(source, path)} of the host`, mount);
    const whole = source.value === "" ? source.insertions.find(({ reference }) => isEmpty(reference)) : undefined;
    const effect =
      path[0] === "services"
        ? "this volume has no name, and a new one takes its place after each down"
        : "this volume has no device";
    if (whole) yield finding(whole.reference, message`${effect}`, mount);
  }
}

function* inCommands(analysis: Analysis): Iterable<Observation> {
  for (const { node, words, path } of serviceCommands(analysis)) {
    for (const { reference } of node.insertions.filter((insertion) => isEmpty(insertion.reference))) {
      const { file, start, end } = reference;
      const flag = /\s(--?[a-z][\w-]*)\s+$/i.exec(file.text.slice(Math.max(node.start, start - 100), start))?.[1];
      // A variable that holds further flags is meant to vanish.
      const isOptional = /(?:ARGS?|OPTS?|OPTIONS|FLAGS?|PARAMS|EXTRA\w*)$/i.test(reference.name);
      const word = words.find(({ value }) => value === flag);
      if (!word || isOptional || !/^(?:[\s"']|$)/.test(file.text.charAt(end))) continue;
      yield finding(reference, message`${valueAt(word, path)} loses its argument`, path);
    }
  }
}

export const emptyValue: Rule = {
  name: "empty-value",
  severity: "warning",
  summary: "An empty value moves a mount to the root of the host, or takes the argument from a flag.",
  find: (analysis) => [...inMounts(analysis), ...inCommands(analysis)],
};
