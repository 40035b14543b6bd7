import { SettingsReader } from "../settings/settings";
import type { Host } from "../source/files/workspace";
import { Workspace } from "../source/files/workspace";
import { memoized } from "../source/lazy";
import type { ComposeContent } from "./compose-content";
import { composeContent, hasComposeName, isYamlName } from "./compose-content";
import { DeclarationIndex } from "./declaration-index";
import { Folders } from "./folders";
import { Ignored } from "./ignored";
import { Scripts } from "./scripts/scripts";
/** What is known of the repository around the working folder. Everything is read when it is first needed, and once. */
export class Repository {
  readonly workspace: Workspace;
  readonly folders: Folders;
  readonly scripts: Scripts;
  readonly ignored: Ignored;
  readonly declarations: DeclarationIndex;
  readonly settings: SettingsReader;
  private readonly contents = new Map<string, ComposeContent | undefined>();

  constructor(host: Host) {
    this.workspace = new Workspace(host);
    this.folders = new Folders(this.workspace);
    this.scripts = new Scripts(this.folders);
    this.ignored = new Ignored(this.folders);
    this.declarations = new DeclarationIndex(this);
    this.settings = new SettingsReader(host);
  }

  /** What a Compose file defines; undefined for any other file. */
  contentOf(path: string): ComposeContent | undefined {
    if (!this.contents.has(path)) {
      const name = this.workspace.paths.basename(path);
      const file = this.workspace.tryOpen(path);
      const unknown =
        file === "unreadable" && hasComposeName(name)
          ? { services: 0, isPart: false, defines: [], lacks: [] }
          : undefined;
      this.contents.set(path, typeof file === "string" ? unknown : composeContent(file, name));
    }
    return this.contents.get(path);
  }

  readonly yamlFilesBelow = memoized((folder: string): string[] =>
    this.folders.below(folder).flatMap((one) => this.folders.files(one, isYamlName)),
  );

  /** The Compose files in some folders, whatever their names. Those that are `known` need not be looked into. */
  composeFilesIn(folders: readonly string[], known?: ReadonlySet<string>): string[] {
    return folders
      .flatMap((folder) => this.folders.files(folder, isYamlName))
      .filter((path) => known?.has(path) || this.contentOf(path));
  }
}
