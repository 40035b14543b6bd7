import { type Analysis, secretsOf } from "../analysis/analysis";
import type { Secrets } from "../analysis/secrets/secrets";
import { Selection } from "../commands/check/selection";
import type { Environment } from "../loader/variables";
import { Style } from "../report/style";
import { Folders } from "../repository/folders";
import type { Project, TargetOptions } from "../repository/projects";
import { Projects } from "../repository/projects";
import type { Problem } from "../source/diagnostics/problem";
import type { FileSystem } from "../source/files/file-system";
import { overlaid } from "../source/files/file-system";
import type { Host } from "../source/files/workspace";
import { Workspace } from "../source/files/workspace";
import { encodeUtf8 } from "../source/text/encoding";
import type { Span } from "../source/text/span";
import { lineOf, type SourceFile, textOf } from "../source/text/span";
export interface EditorSettings {
  /** The env set whose values are shown. */
  readonly envSet?: string | undefined;
  readonly showSecrets?: boolean | undefined;
  /** Whether the editor's own environment counts as the shell. */
  readonly shell?: boolean | undefined;
}

/** A file, with the projects that read it. The first of them is the one whose values are shown. */
export interface View {
  readonly file: SourceFile;
  readonly analysis: Analysis;
  readonly owners: readonly Project[];
  readonly projects: Projects;
  readonly secrets: Secrets;
  /** Those of the first project as it is written, with the lines that do not parse. */
  readonly problems: readonly Problem[];
  /** Masks, unless the user has turned that off. */
  readonly style: Style;
}

const MAX_BROKEN_LINES = 8;

/** A text with one line made of spaces, so that every offset stays. If that line is blank already, the one above is. */
function withoutLine({ file, start }: Span): string {
  let line = lineOf({ file, start, end: start });
  while (line > 1 && textOf(file.line(line)).trim() === "") line--;
  const span = file.line(line);
  return file.text.slice(0, span.start) + " ".repeat(span.end - span.start) + file.text.slice(span.end);
}

/** The project without the lines that do not parse, so that a half-typed one takes no answers from the others. */
function withoutBrokenLines(project: Project, fileSystem: FileSystem): Project {
  const texts = new Map<string, Uint8Array>();
  let current = project;
  for (let count = 0; count < MAX_BROKEN_LINES; count++) {
    const span = current.analysis.resolution.problems.find(
      ({ rule }) => rule === "yaml-syntax" || rule === "env-file-syntax",
    )?.span;
    if (!span) return current;
    texts.set(span.file.path, encodeUtf8(withoutLine(span)));
    current = project.reopen({ fileSystem: overlaid(fileSystem, texts) });
  }
  return current;
}

/** What the server knows: the files, the user's choices, and which projects read which file. */
export class Session {
  settings: EditorSettings = {};
  /** The editor's workspace folders. */
  folders: readonly string[] = [];
  /** Finding a file's projects searches the repository, so after an edit those projects are only resolved again. */
  private readonly found = new Map<string, { projects: Projects; owners: Project[] }>();
  private readonly views = new Map<string, View | undefined>();

  constructor(private readonly machine: Omit<Host, "cwd"> & { readonly env: Environment }) {}

  get style(): Style {
    return new Style({ showSecrets: this.settings.showSecrets === true, color: false, columns: 80 });
  }

  /** Call it after an edit. */
  forgetValues(): void {
    this.views.clear();
  }

  /** Call it when which project reads which file may have changed. */
  forgetProjects(): void {
    this.found.clear();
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

  /** The projects whose findings count for a file: the chosen env set if it reads the file, and else all that do. */
  ownersOf(path: string): { projects: Projects; owners: Project[]; chosen: Project[] } {
    const known = this.found.get(path);
    const projects = known?.projects ?? new Projects(this.optionsFor(path));
    const owners = known?.owners ?? new Selection(projects, [path], { changed: true }).runs.map(projects.open);
    this.found.set(path, { projects, owners });
    const chosen = owners.filter(({ run: { name } }) => name !== undefined && name === this.settings.envSet);
    return { projects, owners, chosen: chosen.length > 0 ? chosen : owners };
  }

  /** Undefined for a file that no project reads. */
  view(path: string): View | undefined {
    if (!this.views.has(path)) this.views.set(path, this.resolve(path));
    return this.views.get(path);
  }

  private resolve(path: string): View | undefined {
    const isFresh = !this.found.has(path);
    const { projects, owners: earlier, chosen } = this.ownersOf(path);
    const ordered = [...new Set([...chosen, ...earlier])];
    const written = isFresh ? ordered : ordered.map((owner) => owner.reopen({}));
    const owners = written.map((owner) => withoutBrokenLines(owner, this.machine.fileSystem));
    const analysis = owners[0]?.analysis;
    const file = analysis?.workspace.tryOpen(path);
    if (!analysis || typeof file !== "object") return undefined;
    // What is a secret in one env set is one in all.
    const secrets =
      owners.length > 1
        ? secretsOf(
            owners.map((owner) => owner.analysis),
            analysis.settings,
          )
        : analysis.secrets;
    return {
      file,
      analysis,
      owners,
      projects,
      secrets,
      problems: written[0]?.analysis.resolution.problems ?? [],
      style: this.style,
    };
  }
}
