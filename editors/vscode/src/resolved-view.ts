import {
  EventEmitter,
  languages,
  type Tab,
  TabInputText,
  type TextDocumentContentProvider,
  type TextDocumentShowOptions,
  Uri,
  ViewColumn,
  window,
  workspace,
} from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { runsOf } from "./runs";

export const SCHEME = "composenv";

/** The file that a document stands for: itself, or the source of a resolved file. */
export const sourceOf = (uri: Uri): Uri => (uri.scheme === SCHEME ? Uri.parse(uri.query) : uri);

const uriOf = ({ input }: Tab): Uri | undefined => (input instanceof TabInputText ? input.uri : undefined);

const allTabs = (): Tab[] => window.tabGroups.all.flatMap(({ tabs }) => tabs);

/** The resolved file, as a document that cannot be edited. Its address holds its title and that of its source. */
export class ResolvedView implements TextDocumentContentProvider {
  private readonly changes = new EventEmitter<Uri>();
  readonly onDidChange = this.changes.event;
  private refreshing: Promise<void> = Promise.resolve();

  constructor(private readonly client: LanguageClient) {}

  async provideTextDocumentContent({ query }: Uri): Promise<string> {
    const text = await this.client.sendRequest<string | null>("composenv/resolved", { textDocument: { uri: query } });
    return text ?? "# No Compose project reads this file.\n";
  }

  async open(source: Uri): Promise<void> {
    const uri = (await this.addressFor(source)) ?? Uri.from({ scheme: SCHEME, path: "/Resolved", query: `${source}` });
    await this.show(uri, { viewColumn: ViewColumn.Beside, preserveFocus: true });
  }

  /** One at a time, so that no tab is replaced twice. */
  refresh(): void {
    for (const { uri } of workspace.textDocuments) if (uri.scheme === SCHEME) this.changes.fire(uri);
    this.refreshing = this.refreshing.then(() => this.retitle()).catch(() => undefined);
  }

  /** The title ends in no extension, so that a YAML or Docker server does not take it for a source. */
  private async addressFor(source: Uri): Promise<Uri | undefined> {
    const [run] = await runsOf(source, this.client);
    if (!run) return undefined;
    const parts = [run.project, ...(run.label === run.project ? [] : [run.label])];
    const title = `${parts.join(" · ").replace(/[\\/]/g, "∕")} (resolved)`;
    return Uri.from({ scheme: SCHEME, path: `/${title}`, query: source.toString() });
  }

  private async show(uri: Uri, options: TextDocumentShowOptions): Promise<void> {
    const document = await languages.setTextDocumentLanguage(await workspace.openTextDocument(uri), "yaml");
    await window.showTextDocument(document, { ...options, preview: false });
  }

  /** A tab cannot be renamed, so one whose env set has changed gives way to a new one. A hidden one waits until it shows. */
  private async retitle(): Promise<void> {
    for (const tab of allTabs().filter(({ isActive }) => isActive)) {
      const { viewColumn, isActive: hasFocus } = tab.group;
      const old = uriOf(tab);
      const uri = old?.scheme === SCHEME ? await this.addressFor(sourceOf(old)) : undefined;
      if (!uri || uri.path === old?.path) continue;
      await this.show(uri, { viewColumn, preserveFocus: !hasFocus });
      const stale = allTabs().filter((one) => one.group.viewColumn === viewColumn && `${uriOf(one)}` === `${old}`);
      await window.tabGroups.close(stale, true);
    }
  }
}
