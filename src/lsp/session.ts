import { type Analysis, secretsOf } from "../analysis/analysis";
import type { Secrets } from "../analysis/secrets/secrets";
import { Selection } from "../commands/check/selection";
import type { Environment } from "../loader/variables";
import { Style } from "../report/style";
import { Folders } from "../repository/folders";
import { type Project, Projects, type TargetOptions } from "../repository/projects";
import type { Run } from "../repository/run";
import type { Problem } from "../source/diagnostics/problem";
import { type Host, Workspace } from "../source/files/workspace";
import type { SourceFile } from "../source/text/span";
import { withoutBrokenLines } from "./broken-lines";
import type { EditorSettings } from "./configuration";

/** A file, with the projects that read it. */
export interface View {
  readonly file: SourceFile;
  /** Those that are shown come first. */
  readonly owners: readonly Project[];
  /** Those whose values and findings are shown: all, unless an env set is chosen. */
  readonly shown: readonly [Project, ...Project[]];
  /** That of the first, for the answers that have room for only one. */
  readonly analysis: Analysis;
  readonly secrets: Secrets;
  /** Those of the first project as it is written, with the lines that do not parse. */
  readonly problems: readonly Problem[];
  /** Masks, unless the user has turned that off. */
  readonly style: Style;
}

const folderOf = ({ analysis }: Project): string => analysis.resolution.directory;

/** What the server knows: the user's choices, and what it has asked of the plan since the last change. */
export class Session {
  settings: Readonly<EditorSettings> = {};
  /** The editor's workspace folders. */
  folders: readonly string[] = [];
  /** The env set that is chosen for each project, by its folder. Null is for all. */
  readonly choices = new Map<string, string | null>();
  /** Finding a file's runs searches the repository, so after an edit those runs are only resolved again. */
  private readonly runs = new Map<string, { options: TargetOptions; runs: readonly Run[] }>();
  private readonly projects = new Map<string, Projects>();
  private readonly views = new Map<string, View | undefined>();

  constructor(private readonly machine: Omit<Host, "cwd"> & { readonly env: Environment }) {}

  get style(): Style {
    return new Style({ showSecrets: this.settings.showSecrets === true, color: false, columns: 80 });
  }

  /** Call it after an edit. */
  forgetValues(): void {
    this.projects.clear();
    this.views.clear();
  }

  /** Call it when which run reads which file may have changed. */
  forgetRuns(): void {
    this.runs.clear();
    this.views.clear();
  }

  /** The options of a `check` that runs in the root of a file's repository. */
  optionsFor(path: string): TargetOptions {
    const { fileSystem, platform, env } = this.machine;
    const workspace = new Workspace({ fileSystem, platform, cwd: path });
    const folder = workspace.paths.dirname(path);
    const cwd =
      new Folders(workspace).gitRoot(folder) ??
      this.folders.find((one) => workspace.paths.contains(one, path)) ??
      folder;
    return { fileSystem, platform, cwd, env: this.settings.shell ? env : undefined, home: env.HOME ?? env.USERPROFILE };
  }

  /** The projects in which `check FILE` would look at a file. */
  ownersOf(path: string): Project[] {
    const known = this.runs.get(path);
    const options = known?.options ?? this.optionsFor(path);
    const projects = this.projects.get(options.cwd) ?? new Projects(options);
    this.projects.set(options.cwd, projects);
    const runs = known?.runs ?? new Selection(projects, [path], { changed: true }).runs;
    this.runs.set(path, { options, runs });
    return runs.map(projects.open);
  }

  /** Chooses an env set, or with null all of them, for the projects that read a file. */
  choose(path: string, envSet: string | null): void {
    for (const owner of this.ownersOf(path)) this.choices.set(folderOf(owner), envSet);
  }

  /** The owners that are shown for a file. Undefined for all: a choice counts only where its env set reads the file. */
  chosenFor(path: string): Project[] | undefined {
    if (this.choices.size === 0 && this.settings.envSet === undefined) return undefined;
    const owners = this.ownersOf(path);
    const shown = owners.filter((owner) => {
      const folder = folderOf(owner);
      const choice = this.choices.has(folder) ? this.choices.get(folder) : this.settings.envSet;
      return !choice || owner.run.name === choice || !owners.some(({ run }) => run.name === choice);
    });
    return shown.length > 0 && shown.length < owners.length ? shown : undefined;
  }

  /** Undefined for a file that no project reads. */
  view(path: string): View | undefined {
    if (!this.views.has(path)) this.views.set(path, this.resolve(path));
    return this.views.get(path);
  }

  private resolve(path: string): View | undefined {
    const chosen = this.chosenFor(path);
    const written = [...new Set([...(chosen ?? []), ...this.ownersOf(path)])];
    const owners = written.map(withoutBrokenLines);
    const [first, ...others] = owners.slice(0, chosen?.length);
    const file = first?.analysis.workspace.tryOpen(path);
    if (!first || typeof file !== "object") return undefined;
    const { analysis } = first;
    // What is a secret in one env set is one in all.
    const analyses = owners.map((owner) => owner.analysis);
    const secrets = owners.length > 1 ? secretsOf(analyses, analysis.settings) : analysis.secrets;
    const problems = written[0]?.analysis.resolution.problems ?? [];
    return { file, owners, shown: [first, ...others], analysis, secrets, problems, style: this.style };
  }
}

/** A project by its folder. */
export const projectNameOf = (project: Project): string => project.analysis.workspace.paths.basename(folderOf(project));

/** What tells a run from the others that read a file: its env set, its command, or else its folder. */
export function labelOf(project: Project): string {
  const { run, analysis } = project;
  const { workspace } = analysis;
  const source = run.evidence ? workspace.showLine(run.evidence.span) : run.subject && workspace.show(run.subject);
  return run.name ?? source ?? projectNameOf(project);
}
