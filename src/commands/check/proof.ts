// A fix changes the value that it names, and nothing else. That is proved by resolving again with the edit.

import { isInExtension } from "../../analysis/reach";
import { parseRawEnvFile } from "../../loader/raw-env-file";
import { servicesOf } from "../../model/finish/workloads";
import type { Resolution } from "../../model/resolve";
import { isExtension } from "../../model/shape";
import type { Project } from "../../repository/projects";
import { isError } from "../../source/diagnostics/diagnostic";
import { overlaid } from "../../source/files/file-system";
import { groupBy } from "../../source/groups";
import { memoized } from "../../source/lazy";
import type { Traced } from "../../source/provenance/trace";
import { referencesBehind } from "../../source/provenance/trace";
import { visit } from "../../source/provenance/tree";
import type { Path } from "../../source/provenance/tree-path";
import { startsWith } from "../../source/provenance/tree-path";
import { fingerprint } from "../../source/provenance/values";
import { encode } from "../../source/text/encoding";
import type { Span } from "../../source/text/span";
import { lineOf, SourceFile } from "../../source/text/span";
import type { DetailedFinding } from "./findings";
import type { Fix } from "./fixes";
import { applyFixes } from "./fixes";
import { programsReading } from "./other-readers";

/** Something that a project hands on: a value of its model, or a variable of an env file. */
interface Outcome {
  readonly text: string;
  readonly path: Path | undefined;
  /** Where it is written, and the lines of env files that went into it. */
  readonly spans: () => Span[];
}

const spansBehind =
  (own: Span | undefined, { insertions }: Pick<Traced, "insertions">) =>
  (): Span[] =>
    [own, ...Array.from(referencesBehind(insertions), ({ definition }) => definition?.span)].flatMap(
      (span) => span ?? [],
    );

function outcomesOf({ model, variables }: Resolution): Map<string, Outcome> {
  const outcomes = new Map<string, Outcome>();
  visit(model, (node, path) => {
    if (isExtension(String(path.at(-1))) && isInExtension(path)) return false;
    if (node.kind === "mapping" || node.kind === "sequence") return true;
    outcomes.set(path.join("\0"), { text: fingerprint(node), path: [...path], spans: spansBehind(node, node) });
    return true;
  });
  for (const one of variables.all()) {
    if (one.origin === "file")
      outcomes.set(`$${one.name}`, { text: one.value, path: undefined, spans: spansBehind(one.span, one) });
  }
  return outcomes;
}

/** The same for the same edits, in whichever project they were found. */
const identityOf = ({ edits }: Fix, realPath: (path: string) => string): string =>
  edits.map(({ file, start, end, text }) => [realPath(file.path), start, end, text]).join("\0");

/** Whether a program that takes an env file word for word would read anything else after the fix. */
function changesRawReading(fix: Fix): boolean {
  const reading = (file: SourceFile): string =>
    JSON.stringify([...new Map(parseRawEnvFile(file).entries.map(({ key, value }) => [key, value?.text]))]);
  const isRemoval = fix.edits.every(({ text }) => text === "");
  return (
    !isRemoval || applyFixes([fix]).some(({ file, text }) => reading(file) !== reading(new SourceFile(file.path, text)))
  );
}

/** Holds fixes against one project, with all of its profiles on. */
class Proof {
  private readonly before: Project;
  private readonly realPath: (path: string) => string;
  /** The fixes by the real path of their file and their line. */
  private readonly byLine: ReadonlyMap<string, Fix[]>;

  constructor(
    private readonly fixes: readonly Fix[],
    project: Project,
    private readonly find: (project: Project) => readonly DetailedFinding[],
  ) {
    const { resolution, services, workspace } = project.analysis;
    this.realPath = memoized((path) => workspace.realPath(path));
    this.before =
      services.size === servicesOf(resolution.allProfilesModel).size ? project : project.reopen({ profiles: ["*"] });
    this.byLine = groupBy(fixes, ({ edits: [edit] }) =>
      edit ? `${this.realPath(edit.file.path)}:${lineOf(edit)}` : "",
    );
  }

  /** The fixes that move something here which they do not name. */
  harmful(): readonly Fix[] {
    const { resolution, workspace } = this.before.analysis;
    const read = new Set(resolution.files.flatMap(({ source }) => (source ? this.realPath(source.path) : [])));
    const own = this.fixes.filter(({ edits }) => edits.some(({ file }) => read.has(this.realPath(file.path))));
    const raw = this.rawFiles();
    const spoiling = new Set(
      own.filter((fix) => fix.edits.some(({ file }) => raw.has(this.realPath(file.path))) && changesRawReading(fix)),
    );
    const tried = own.filter((fix) => !spoiling.has(fix));
    if (tried.length === 0) return own;
    const edited = new Map(
      applyFixes(tried).map(({ file, text }) => [this.realPath(file.path), encode(text, file.encoding)]),
    );
    const after = this.before.reopen({ fileSystem: overlaid(workspace.host.fileSystem, edited) }).analysis.resolution;
    const errors = ({ problems }: Resolution): number => problems.filter(isError).length;
    const moving =
      errors(after) > errors(resolution) ? undefined : this.moving(outcomesOf(resolution), outcomesOf(after));
    return moving ? [...spoiling, ...moving] : own;
  }

  private rawFiles(): Set<string> {
    const { analysis } = this.before;
    const forDockerRun = analysis.envFiles.filter(({ source }) =>
      programsReading(source.path, this.before).includes("docker-run"),
    );
    const records = [...analysis.resolution.files.filter(({ raw }) => raw), ...forDockerRun];
    return new Set(records.flatMap(({ source }) => (source ? this.realPath(source.path) : [])));
  }

  /** Undefined if something moves that leads back to no fix, so that any might be the cause. */
  private moving(before: Map<string, Outcome>, after: Map<string, Outcome>): Fix[] | undefined {
    if ([...after.keys()].some((key) => !before.has(key))) return undefined;
    // A fix is meant here only if this project has the same fault. In another env set the same text may be right.
    const meant = groupBy(
      this.find(this.before).flatMap(({ fix }) => fix ?? []),
      (fix) => identityOf(fix, this.realPath),
    );
    const names = (fix: Fix, { path }: Outcome): boolean =>
      meant
        .get(identityOf(fix, this.realPath))
        ?.some(({ paths }) => !paths || (path && paths.some((one) => startsWith(path, one)))) ?? false;
    const harmful: Fix[] = [];
    for (const [key, outcome] of before) {
      if (after.get(key)?.text === outcome.text) continue;
      const causes = outcome.spans().flatMap((span) => this.fixesIn(span));
      if (causes.length === 0) return undefined;
      for (const fix of causes) if (!names(fix, outcome)) harmful.push(fix);
    }
    return harmful;
  }

  private fixesIn({ file, start, end }: Span): Fix[] {
    const [first, last] = [file.position(start).line, file.position(end).line];
    const lines = Array.from(
      { length: last - first + 1 },
      (_, index) => `${this.realPath(file.path)}:${first + index}`,
    );
    return lines
      .flatMap((line) => this.byLine.get(line) ?? [])
      .filter(({ edits }) => edits.some((edit) => start <= edit.start && edit.start <= end));
  }
}

/** The findings, without the fixes that would move anything else in one of the projects. */
export function withProvedFixes(
  findings: readonly DetailedFinding[],
  projects: Iterable<Project>,
  find: (project: Project) => readonly DetailedFinding[],
): DetailedFinding[] {
  const fixes = findings.flatMap(({ fix }) => fix ?? []);
  const harmful = new Set(Array.from(projects, (project) => new Proof(fixes, project, find).harmful()).flat());
  return findings.map((finding) =>
    finding.fix && harmful.has(finding.fix) ? { ...finding, fix: undefined } : finding,
  );
}
