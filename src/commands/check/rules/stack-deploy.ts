import { lineName, message, named } from "../../../analysis/message";
import { commandsRunning } from "../../../repository/declarations";
import type { Rule } from "../rule";
export const stackDeploy: Rule = {
  name: "stack-deploy",
  severity: "warning",
  summary: "A script deploys the file with docker stack deploy, which reads no .env.",
  *find(analysis, project) {
    const fromFiles = analysis.resolution.references.filter(
      ({ definition, owner }) => definition?.origin === "file" && typeof owner !== "string",
    );
    for (const { tool, span, exports, files } of fromFiles.length > 0 ? commandsRunning(project, /\bstack\b/) : []) {
      const lost =
        tool === "stack"
          ? fromFiles.filter(
              (use) => files.includes(use.file.path) && !exports(use.name) && analysis.reach.reaches(use),
            )
          : [];
      const [first] = lost;
      if (!first) continue;
      const others = new Set(lost.map(({ name }) => name)).size - 1;
      yield {
        message: message`docker stack deploy, at ${lineName(span)}, reads no env file for \${…}, so it finds ${named(first)}${others > 0 ? message` and ${others} more` : ""} unset`,
        help: message`Deploy the resolved file: composenv config --stack | docker stack deploy -c - NAME`,
        span: first,
        reference: first,
        path: analysis.reach.pathOf(first),
      };
    }
  },
};
