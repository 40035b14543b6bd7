import { commands, type Memento, StatusBarAlignment, type Uri, window } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { SCHEME, sourceOf } from "./resolved-view";
import { type Run, runsOf } from "./runs";

/** The key under which the choices are kept, and the initialization option that gives them back to the server. */
export const CHOICES = "chosenEnvSets";

const ALL = "all env sets";

/** `$(name)` would be drawn as an icon. */
const asText = (name: string): string => name.replaceAll("$(", "\\$(");

const namesOf = (runs: readonly Run[]): string[] => [...new Set(runs.flatMap(({ envSet }) => envSet ?? []))].sort();

/** What is shown of a file. A resolved file has room for one run only. */
function summaryOf(runs: readonly Run[], isResolved: boolean): string {
  const shown = runs.filter(({ isShown }) => isShown);
  if (namesOf(runs).length === 0) return "no env set";
  const all = shown.length > 1 && shown.length === runs.length ? ALL : shown.map(({ label }) => label).join(", ");
  return isResolved && shown.length > 1 ? `${shown[0]?.label}, of ${all}` : all;
}

/** The env sets in the status bar, which switches them too. */
export class EnvSetPicker {
  readonly item = window.createStatusBarItem("composenv.envSet", StatusBarAlignment.Right, 100);

  constructor(
    private readonly client: LanguageClient,
    private readonly state: Memento,
  ) {
    this.item.command = "composenv.selectEnvSet";
    this.item.tooltip = "The env sets whose values and problems composenv shows";
  }

  async refresh(): Promise<void> {
    const uri = activeUri();
    const runs = await runsOf(uri && sourceOf(uri), this.client);
    if (uri !== activeUri()) return;
    const isResolved = uri?.scheme === SCHEME;
    this.item.text = `$(symbol-variable) ${asText(summaryOf(runs, isResolved))}`;
    if (runs.length > 0) this.item.show();
    else this.item.hide();
    await commands.executeCommand("setContext", "composenv.isProjectFile", runs.length > 0 && !isResolved);
  }

  async pick(): Promise<void> {
    const uri = activeUri();
    const source = uri && sourceOf(uri);
    const runs = await runsOf(source, this.client);
    const names = namesOf(runs);
    if (names.length === 0) {
      await window.showInformationMessage(
        'No env set reads this file. "composenv init" writes them to .composenv.yaml.',
      );
      return;
    }
    const picked = await window.showQuickPick(
      [{ label: ALL, name: null }, ...names.map((name) => ({ label: asText(name), name }))],
      { placeHolder: `What to show of ${[...new Set(runs.map(({ project }) => project))].join(", ")}` },
    );
    if (!picked) return;
    await this.state.update(CHOICES, await commands.executeCommand("composenv.useEnvSet", picked.name, `${source}`));
  }
}

const activeUri = (): Uri | undefined => window.activeTextEditor?.document.uri;
