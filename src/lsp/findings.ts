import { Marked } from "../analysis/secrets/marked";
import { checkInDetail } from "../commands/check/check";
import type { DetailedFinding } from "../commands/check/findings";
import { identityOf } from "../commands/check/findings";
import type { CheckOptions } from "../commands/check/options";
import { orElse } from "../node/disk";
import type { Run } from "../repository/run";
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
    span,
    excerpt: undefined,
    fix: undefined,
  };
}

const keyOf = ({ origin, folder, name }: Run): string => JSON.stringify([origin, folder, name]);

function check(paths: readonly string[], options: CheckOptions): PlacedFinding[] {
  const [first = ""] = paths;
  try {
    const { findings } = checkInDetail({ ...options, paths, changed: true }, true);
    const workspace = new Workspace(options);
    return findings.map((finding) => ({ ...finding, absolutePath: workspace.absolute(finding.file ?? first) }));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return error.problems.filter(({ span }) => span).map((problem) => refusal(problem, first));
  }
}

/** What `check` finds in the projects of the open files. A file whose env set is chosen has the findings of that alone. */
export function findingsFor(paths: readonly string[], session: Session): PlacedFinding[] {
  const chosen = new Map(
    paths.map((path) => [path, orElse(undefined, () => session.chosenFor(path))?.map(({ run }) => keyOf(run))]),
  );
  const groups = groupBy(paths, (path) => `${session.optionsFor(path).cwd}\0${chosen.get(path)}`);
  const findings = [...groups.values()].flatMap((own) => {
    const [first = ""] = own;
    const keys = chosen.get(first);
    const only = keys && ((run: Run) => keys.includes(keyOf(run)));
    return check(own, { ...session.optionsFor(first), only }).filter(
      ({ absolutePath }) => own.includes(absolutePath) || !chosen.get(absolutePath),
    );
  });
  return [
    ...new Map(findings.map((finding) => [identityOf({ ...finding, file: finding.absolutePath }), finding])).values(),
  ];
}
