import { mask } from "../../analysis/secrets/marked";
import type { Baseline, BaselineEntry } from "../../repository/baseline";
import { baselineAt, baselineKey, formatBaseline } from "../../repository/baseline";
import { composeFilesOf, identityOf as identityOfRun, type Project } from "../../repository/projects";
import type { Repository } from "../../repository/repository";
import type { FileWrite } from "../../source/files/file-write";
import { rewriting } from "../../source/files/file-write";
import { groupBy } from "../../source/groups";
import { memoized } from "../../source/lazy";
import { digest } from "../../source/text/digest";
import type { DetailedFinding } from "./findings";
import { identityOf, isUnreadable } from "./findings";

/** An entry of a baseline that no finding matches any more. */
export interface StaleEntry {
  readonly file: string;
  readonly rule: string;
  readonly variable: string | null;
}

interface Checked {
  readonly project: Project;
  readonly findings: readonly DetailedFinding[];
}

/** The env set that a project is, by its name or by its files. Null if it is none of those that there are. */
function envSetOf(project: Project): BaselineEntry["envSet"] {
  const { run, analysis, projects } = project;
  if (run.name !== undefined || analysis.settings.envSets.size === 0) return run.name;
  const sets = projects.envSetsIn(analysis.resolution.directory);
  return sets.find((set) => identityOfRun(projects.open(set)) === identityOfRun(project))?.name ?? null;
}

/** The same in every clone, and after a change to a comment. */
function digestOf(project: Project): string {
  const { folders, ignored } = project.projects.repository;
  const texts = composeFilesOf(project).flatMap((path) => (ignored.includes(path) ? [] : folders.text(path)));
  return digest(String(texts.map((text) => text.match(/^[ \t]*[^\s#].*/gm))));
}

/** Holds the findings of one check against the baselines of their projects. */
export class Baselines {
  /** The findings that a baseline has accepted. */
  readonly accepted = new Set<string>();
  private readonly opened = new Map<string, Baseline>();
  private readonly checked = new Map<Baseline, Checked[]>();
  private readonly storedIn = memoized(
    ({ entries }: Baseline) => new Map(entries.map((one) => [baselineKey(one), one])),
  );

  /** Without `hasAllEnvSets`, an entry that names no env set may be for one that was not checked, so it is not stale. */
  constructor(
    private readonly repository: Repository,
    private readonly hasAllEnvSets: boolean,
  ) {}

  /** The findings that the project's baseline does not accept. Notes fail nothing, so none is accepted. */
  filter(findings: readonly DetailedFinding[], project: Project): DetailedFinding[] {
    const baseline = baselineAt(project.analysis.resolution.directory, this.repository, this.opened);
    const checked = this.checked.get(baseline) ?? [];
    this.checked.set(baseline, checked);
    checked.push({ project, findings });
    const groups = baseline.entries.length > 0 ? this.entriesFor({ project, findings }, baseline) : [];
    const known = new Set(groups.flatMap(({ entry, alike }) => (this.acceptorOf(entry, baseline) ? alike : [])));
    for (const finding of known) this.accepted.add(identityOf(finding));
    return findings.filter((finding) => !known.has(finding));
  }

  /** The entries that nothing matches, of the projects and files that were checked or are gone. */
  stale(): StaleEntry[] {
    const { workspace } = this.repository;
    return [...this.checked.keys()].flatMap((baseline) =>
      this.staleIn(baseline).map(({ file, rule, variable }) => ({
        file: workspace.show(this.absolute(baseline, file)),
        rule,
        variable,
      })),
    );
  }

  /** The plan that makes each baseline accept what was found. Entries for what was not checked stay. */
  update(): { write: FileWrite; entries: number }[] {
    return Array.from(this.checked.keys(), (baseline) => {
      const stale = new Set(this.staleIn(baseline));
      const found = this.foundIn(baseline).filter(
        (entry) => this.acceptorOf(entry, baseline)?.envSet === entry.envSet || !this.acceptorOf(entry, baseline),
      );
      const all = [
        ...baseline.entries.filter((entry) => !stale.has(entry)),
        ...found.sort((a, b) => (a.count ?? 1) - (b.count ?? 1)),
      ];
      const entries = [...new Map(all.map((entry) => [baselineKey(entry), entry])).values()];
      const write = rewriting(baseline.path, baseline.source, formatBaseline(entries), this.repository.workspace);
      return { write, entries: entries.length };
    });
  }

  private entriesFor(
    { project, findings }: Checked,
    baseline: Baseline,
  ): { entry: BaselineEntry; alike: DetailedFinding[] }[] {
    const { directory } = project.analysis.resolution;
    const entryOf = ({ rule, file, variable, severity }: DetailedFinding): BaselineEntry => ({
      project: this.relative(baseline, directory),
      envSet: envSetOf(project),
      file: this.relative(baseline, file ?? directory),
      rule,
      variable: variable && mask(variable),
      digest: severity === "error" && !variable && isUnreadable(project.analysis) ? digestOf(project) : undefined,
    });
    const entries = findings.flatMap((finding) =>
      finding.severity === "note" ? [] : { finding, entry: entryOf(finding) },
    );
    return [...groupBy(entries, ({ entry }) => baselineKey(entry)).values()].flatMap((same) => {
      const alike = same.map(({ finding }) => finding);
      const count = new Set(alike.map(identityOf)).size;
      return same.slice(0, 1).map(({ entry }) => ({
        entry: { ...entry, count: count > 1 && !entry.variable ? count : undefined },
        alike,
      }));
    });
  }

  private foundIn(baseline: Baseline): BaselineEntry[] {
    const checked = this.checked.get(baseline) ?? [];
    return checked.flatMap((one) => this.entriesFor(one, baseline)).map(({ entry }) => entry);
  }

  /** An entry that names no env set is for all of them. */
  private acceptorOf(found: BaselineEntry, baseline: Baseline): BaselineEntry | undefined {
    return [found, { ...found, envSet: undefined }]
      .map((entry) => this.storedIn(baseline).get(baselineKey(entry)))
      .find(
        (entry) => entry && (found.count ?? 1) <= (entry.count ?? 1) && (entry.digest ?? found.digest) === found.digest,
      );
  }

  private staleIn(baseline: Baseline): BaselineEntry[] {
    if (baseline.entries.length === 0) return [];
    const found = this.foundIn(baseline).flatMap((entry) => [entry, { ...entry, envSet: undefined }]);
    const matched = new Set(found.map(baselineKey));
    const [seen, unread] = [new Set<string>(), new Set<string>()];
    for (const { project } of this.checked.get(baseline) ?? []) {
      const { analysis, touched } = project;
      const home = this.relative(baseline, analysis.resolution.directory);
      const isWhole = this.hasAllEnvSets || analysis.settings.envSets.size === 0;
      for (const envSet of new Set([envSetOf(project), ...(isWhole ? [undefined] : [])])) {
        if (isUnreadable(analysis)) unread.add(`${home}\0${envSet}`);
        for (const path of [...touched, analysis.settings.file?.path ?? []].flat())
          seen.add(`${home}\0${envSet}\0${this.relative(baseline, path)}`);
      }
    }
    const { workspace, settings } = this.repository;
    const wasLookedAt = ({ project, envSet, file }: BaselineEntry): boolean =>
      (seen.has(`${project}\0${envSet}\0${file}`) && !unread.has(`${project}\0${envSet}`)) ||
      workspace.kind(this.absolute(baseline, file)) === "missing" ||
      (typeof envSet === "string" &&
        ![project, "."].some((folder) => settings.at(this.absolute(baseline, folder)).envSets.has(envSet)));
    return baseline.entries.filter((entry) => !matched.has(baselineKey(entry)) && wasLookedAt(entry));
  }

  private absolute({ path }: Baseline, name: string): string {
    const { paths } = this.repository.workspace;
    return paths.resolve(paths.dirname(path), name);
  }

  private relative(baseline: Baseline, path: string): string {
    const { workspace } = this.repository;
    return workspace.paths.portable(workspace.paths.dirname(baseline.path), workspace.absolute(path));
  }
}
