import type { Analysis } from "../../../analysis/analysis";
import type { Message } from "../../../analysis/message";
import { lineName, message, named, valueAt } from "../../../analysis/message";
import type { Reference } from "../../../source/provenance/trace";
import { child, isText, itemsOf } from "../../../source/provenance/tree";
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

function* inMounts(analysis: Analysis): Iterable<Observation> {
  for (const [service, attributes] of analysis.services) {
    for (const [index, mount] of itemsOf(child(attributes, "volumes")).entries()) {
      const source = child(mount, "source");
      const reference = source?.insertions.map((insertion) => insertion.reference).find(isEmpty);
      const startsPath =
        reference &&
        /[\s"'[,]/.test(reference.file.text.charAt(reference.start - 1)) &&
        reference.file.text[reference.end] === "/";
      // An empty prefix for the host's own folders is how a monitor is pointed at another root.
      if (!isText(source) || !startsPath || /^\/(?:proc|sys|dev|etc|run|var\/(?:run|log))\b/.test(source.value))
        continue;
      const path = ["services", service, "volumes", index];
      yield finding(reference, message`this mounts ${valueAt(source, [...path, "source"])} of the host`, path);
    }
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
