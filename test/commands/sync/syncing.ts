// Runs sync on files in memory. `older` holds the files that were different at the revision of --since.
import { planSync } from "../../../src/commands/sync/sync";
import { formatSync } from "../../../src/commands/sync/text";
import { Style } from "../../../src/report/style";
import { Workspace } from "../../../src/source/files/workspace";
import { inMemory, PROJECT } from "../../harness";

export function sync(files, { older = undefined, showSecrets = false, ...options }: Record<string, unknown> = {}) {
  const host = { fileSystem: inMemory(files), cwd: PROJECT };
  const committed = Object.entries({ ...files, ...(older as object) }).filter(
    ([name, text]) => text !== undefined && !/^\.env(?:\.prod)?$|override/.test(name),
  );
  const tracks = (path) => committed.some(([name]) => path === `${PROJECT}/${name}`);
  const openRevision = () => ({ ...inMemory(Object.fromEntries(committed)), tracks });
  const plan = planSync({ ...host, env: {}, openRevision, since: older ? "old" : undefined, ...options });
  const style = new Style({ showSecrets: showSecrets as boolean, color: false, columns: 200 });
  const { update } = plan;
  return {
    ...update,
    text: Buffer.from(update.bytes).toString(),
    reasons: Object.fromEntries(update.held.map(({ name, reason }) => [name, String(reason)])),
    /** What a dry run prints, which is the most that it ever prints. */
    said: formatSync(plan, false, new Workspace(host), style),
  };
}

/** A Compose file with one service, `db`. */
export const db = (attributes = "", rest = "") => `services:\n  db: {image: db, ${attributes}}\n${rest}\n`;
