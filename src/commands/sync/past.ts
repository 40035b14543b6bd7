// What `--since` adds: the renames and the changed defaults since a revision.

import type { Analysis } from "../../analysis/analysis";
import { type Rename, renamesBetween, withoutRivals } from "../../analysis/renames";
import type { Secrets } from "../../analysis/secrets/secrets";
import { parseEnvFile } from "../../loader/env-file";
import type { Project } from "../../repository/projects";
import { usageError } from "../../source/diagnostics/usage-error";
import type { FileSystem } from "../../source/files/file-system";
import type { OpenRevision, Revision } from "../../source/files/revision";
import { refuseGaps } from "../../source/files/revision";
import type { Workspace } from "../../source/files/workspace";
import type { SourceFile } from "../../source/text/span";
import { type EnvText, meantText } from "./blocks";
import { exampleAt } from "./files";
import type { ChangedDefault } from "./result";
import { checkedOut } from "./runs";

/** The project at the revision that an env file was last brought up to. */
export class Past {
  readonly example: SourceFile;
  /** The values of that example, by their keys. */
  readonly samples: ReadonlyMap<string, string | undefined>;
  private readonly revision: Revision;
  private readonly fileSystem: FileSystem;
  private readonly runs = new Map<Project, Analysis>();

  constructor(
    private readonly name: string,
    open: OpenRevision | undefined,
    envFile: string,
    private readonly current: EnvText,
    private readonly workspace: Workspace,
  ) {
    if (!open) throw usageError("--since cannot be read without git", "Pass openRevision.");
    this.revision = open(name, workspace.paths.dirname(current.file.path));
    this.fileSystem = checkedOut(this.revision, workspace.host.fileSystem, envFile);
    this.example = exampleAt(name, this.revision, current.file, workspace);
    this.samples = new Map(parseEnvFile(this.example).entries.map((entry) => [entry.key, meantText(entry)]));
  }

  /** A run as it was then. */
  of(run: Project): Analysis {
    const analysis = this.runs.get(run) ?? run.reopen({ fileSystem: this.fileSystem }).analysis;
    refuseGaps(this.name, this.revision, this.workspace);
    this.runs.set(run, analysis);
    return analysis;
  }

  renamesIn(runs: readonly Project[]): Rename[] {
    const renames = runs.flatMap((run) =>
      renamesBetween(
        { analysis: this.of(run), examples: [this.example] },
        { analysis: run.analysis, examples: [this.current.file] },
      ),
    );
    return withoutRivals(renames);
  }

  /** The keys of the user's whose values in the example changed. */
  changedDefaults(own: EnvText | undefined, secrets: Secrets): ChangedDefault[] {
    return [...this.current.byKey].flatMap(([name, { entry }]) => {
      const [old, text = "", block] = [this.samples.get(name), meantText(entry), own?.byKey.get(name)];
      if (old === undefined || old === text || !block) return [];
      const isInUse = meantText(block.entry) === old;
      return { name, before: secrets.text(old, name), after: secrets.text(text, name), isInUse };
    });
  }
}
