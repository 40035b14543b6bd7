import { message, named } from "../../../analysis/message";
import { isAssumed } from "../../../source/provenance/stand-ins";
import { commandUses, containerHelp } from "../command-uses";
import { insertAt, type Rule } from "../rule";

export const hostExpansion: Rule = {
  name: "host-expansion",
  severity: "warning",
  summary: "$VAR in a command is expanded on the host, though the container has its own value.",
  fixable: true,
  *find(analysis) {
    for (const use of commandUses(analysis)) {
      const { reference, path, inside, expands } = use;
      const { name, outcome, definition } = reference;
      const decided = outcome === "unset" || outcome === "value" || outcome === "default";
      if (!inside || !decided || inside.value === reference.value || isAssumed(definition)) continue;
      // If the container's value is made from the host's, the author knows of both.
      if (outcome === "value" && inside.insertions.some((part) => part.reference.name === name)) continue;
      const result = outcome === "unset" ? "a blank" : message`"${reference}"`;
      yield {
        message: message`${named(reference)} is expanded on the host, to ${result}, though the container has its own value`,
        help: containerHelp(use),
        span: reference,
        variable: name,
        path,
        fix: expands && outcome === "unset" ? [insertAt(reference, reference.start, "$")] : undefined,
      };
    }
  },
};
