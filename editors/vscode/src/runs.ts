import type { Uri } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

/** One way in which Compose is run with a file. */
export interface Run {
  readonly project: string;
  readonly envSet: string | null;
  /** The env set, or what else tells it from the others. */
  readonly label: string;
  readonly isShown: boolean;
}

/** The runs that read a file. The first is that of the resolved file. */
export async function runsOf(uri: Uri | undefined, client: LanguageClient): Promise<readonly Run[]> {
  if (uri?.scheme !== "file") return [];
  return (await client.sendRequest<Run[] | null>("composenv/runs", { textDocument: { uri: uri.toString() } })) ?? [];
}
