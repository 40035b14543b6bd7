import { keyOf } from "../../../analysis/env-files";
import { fileName, message, named } from "../../../analysis/message";
import { samplesBeside } from "../../../analysis/samples";
import { isNeededSecret, soundsSecret } from "../../../analysis/secrets/names";
import { isQuotedBlank, stateOf } from "../../../analysis/unfilled";
import { mayBeEmpty } from "../../../analysis/wiring/empty-passwords";
import { isExampleName } from "../../../loader/examples";
import type { Project } from "../../../repository/projects";
import type { Rule } from "../rule";

function isCommitted(path: string, { projects }: Project): boolean {
  const { folders, ignored } = projects.repository;
  return folders.gitRoot(path) !== undefined && !ignored.includes(path);
}

export const unsetSecret: Rule = {
  name: "unset-secret",
  severity: "warning",
  summary: "A secret is still a placeholder, still the value of the example, or empty.",
  *find(analysis, project) {
    for (const { source, lines } of analysis.envFiles) {
      if (isExampleName(analysis.workspace.paths.basename(source.path))) continue;
      const suspects = lines.filter(({ name, value }) => (value === "" ? isNeededSecret(name) : soundsSecret(name)));
      const samples = suspects.length > 0 ? samplesBeside(source.path, analysis.workspace) : undefined;
      for (const line of suspects) {
        const { name, value } = line;
        const sample = samples?.get(name);
        const state = stateOf(line, sample, analysis.secrets);
        // On a server, unfilled-value says the rest. Quotes say that a blank is meant.
        if (!state || (state === "empty" ? isQuotedBlank(line) : project.projects.options.strict)) continue;
        const hasFallback = value === "" && analysis.usesOf(name).some(({ operator }) => operator?.startsWith(":"));
        if (value === "" && mayBeEmpty(line, analysis)) continue;
        if (hasFallback || !analysis.secrets.holdsSecret(name, value) || !analysis.lineReaches(line)) continue;
        yield {
          // An env file that is committed is a sample itself, for each user to fill in.
          severity: isCommitted(source.path, project) ? "note" : undefined,
          message: message`the secret ${named(line)} ${state === "empty" ? "is empty" : state === "sample" && sample ? message`still has its value from ${fileName(sample.file)}` : "is still a placeholder"}`,
          help: message`Give it a value of your own, such as one from "openssl rand -hex 32".`,
          span: keyOf(line),
          variable: name,
        };
      }
    }
  },
};
