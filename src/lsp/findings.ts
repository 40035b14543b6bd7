import { Marked } from "../analysis/secrets/marked";
import { checkInDetail } from "../commands/check/check";
import type { DetailedFinding } from "../commands/check/findings";
import { identityOf } from "../commands/check/findings";
import { orElse } from "../node/disk";
import type { Problem } from "../source/diagnostics/problem";
import { UsageError } from "../source/diagnostics/usage-error";
import { Workspace } from "../source/files/workspace";
import { groupBy } from "../source/groups";
import type { Session } from "./session";
/** A finding, with the absolute path of its file. */
export interface PlacedFinding extends DetailedFinding {
  readonly absolutePath: string;
}

/** A fault of the settings or the baseline, which keeps `check` from looking at anything else. */
function refusal({ rule, severity, span, message, help }: Problem, fallback: string): PlacedFinding {
  const { line = 1, column = 1 } = span?.file.position(span.start) ?? {};
  const absolutePath = span?.file.path || fallback;
  const said = {
    rule,
    severity,
    message: new Marked(message.value),
    help: new Marked(help),
    variable: null,
    path: null,
    envSets: [],
  };
  return {
    ...said,
    absolutePath,
    file: absolutePath,
    line,
    column,
    endLine: line,
    endColumn: column + 1,
    span: undefined,
    excerpt: undefined,
    fix: undefined,
  };
}

/** What `check` finds in the projects of the open files. */
export function findingsFor(paths: readonly string[], session: Session): PlacedFinding[] {
  const isChosen = (path: string): boolean =>
    orElse(false, () =>
      session.ownersOf(path).chosen.some(({ run: { name } }) => name !== undefined && name === session.settings.envSet),
    );
  const runs = groupBy(paths, (path) => `${session.optionsFor(path).cwd}\0${isChosen(path)}`);
  const findings = [...runs.values()].flatMap((own) => {
    const [first = ""] = own;
    const options = session.optionsFor(first);
    try {
      const report = checkInDetail(
        { ...options, paths: own, changed: true, onlyEnvSet: isChosen(first) ? session.settings.envSet : undefined },
        true,
      );
      const workspace = new Workspace(options);
      return report.findings.map((finding) => ({
        ...finding,
        absolutePath: workspace.absolute(finding.file ?? first),
      }));
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      return error.problems.filter(({ span }) => span).map((problem) => refusal(problem, first));
    }
  });
  return [
    ...new Map(findings.map((finding) => [identityOf({ ...finding, file: finding.absolutePath }), finding])).values(),
  ];
}
