import { lineName, message, named } from "../../../analysis/message";
import { isText, nodeAt } from "../../../source/provenance/tree";
import type { Rule } from "../rule";
export const dockerfileMissingArg: Rule = {
  name: "dockerfile-missing-arg",
  severity: "warning",
  summary: "A variable is given to the container, but the ARG of the same name gets nothing.",
  *find(analysis) {
    for (const { service, emptyArgs, file } of analysis.activeBuilds()) {
      const attributes = analysis.services.get(service);
      for (const { name, span } of emptyArgs) {
        const given = nodeAt(attributes, ["environment", name]);
        if (!isText(given) || given.value === "" || nodeAt(attributes, ["build", "args", name])) continue;
        // An ARG that only presets an ENV of its name loses nothing, since the container's value wins over that.
        const lines = file.text
          .slice(span.end)
          .replace(/\\\r?\n/g, " ")
          .split("\n");
        const uses = lines.filter((line) => /^\w+$/.test(name) && new RegExp(`\\$\\{?${name}\\b`).test(line));
        const isPreset = uses.length > 0 && uses.every((line) => /^\s*ENV\b/i.test(line));
        yield {
          severity: isPreset && !/PUBLIC_|^VITE_|^REACT_APP_/.test(name) ? "note" : undefined,
          message: message`the build of ${named(service)} never sees ${named(name)}: ${lineName(given)} gives it to the container alone`,
          help: message`List ${named(name)} under build.args too.`,
          span,
          variable: name,
          path: ["services", service, "build"],
        };
      }
    }
  },
};
