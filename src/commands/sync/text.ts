import type { Marked } from "../../analysis/secrets/marked";
import type { Unfilled } from "../../analysis/unfilled";
import type { Row } from "../../report/columns";
import { Page } from "../../report/page";
import { aside, showValue } from "../../report/provenance";
import { atMost, inSight, plural, type Style, visible } from "../../report/style";
import { unfilledRow } from "../../report/unfilled";
import { listed } from "../../source/diagnostics/problem";
import type { Workspace } from "../../source/files/workspace";
import { groupBy } from "../../source/groups";
import type { EnvFileUpdate } from "./result";
import type { SyncPlan } from "./sync";

/** An example may have hundreds of optional keys, all empty. */
const MAX_UNFILLED = 20;

const sentence = (names: readonly string[]): string[] => (names.length > 0 ? [visible(listed(names))] : []);

const showChange = (before: Marked | null, after: Marked | null, style: Style): string =>
  inSight(showValue(before, style), showValue(after, style), Math.max(20, (style.options.columns >> 1) - 5)).join(
    " → ",
  );

function headline(update: EnvFileUpdate, isDone: boolean, workspace: Workspace): [string, ...string[]] {
  const { exists, added, held, isCurrent } = update;
  const [name, example] = [update.path, update.example].map((path) => visible(workspace.show(path)));
  const count = plural(added.length, "key");
  const caveats = [
    update.isReencoded ? `It was UTF-16, which Compose refuses, and ${isDone ? "is now" : "would be"} UTF-8.` : "",
    update.isProved
      ? ""
      : 'The Compose files could not all be read, so this may change more than is listed. "composenv check" tells why.',
  ];
  if (!exists) return [`${isDone ? "Started" : "Would start"} ${name} from ${example}, with ${count}.`, ...caveats];
  if (isCurrent || added.length + held.length === 0) return [`${name} has every key of ${example}.`, ...caveats];
  const names = isDone ? sentence(added) : [];
  const more = held.length > 0 ? `, and ${isDone ? "held" : "hold"} back ${held.length}` : "";
  return [`${isDone ? "Added" : "Would add"} ${count} to ${name}, from ${example}${more}.`, ...names, ...caveats];
}

/** Keys that are held back for one reason share a line. A likely rename is told with the renames. */
function heldSentences({ held, renamed }: EnvFileUpdate, style: Style): string[] {
  const others = held.filter(({ name }) => !renamed.some(({ to, isCertain }) => to === name && !isCertain));
  const byReason = groupBy(others, ({ reason }) => style.show(reason));
  return Array.from(byReason, ([reason, keys]) => `${sentence(keys.map(({ name }) => name))}: ${reason}.`);
}

/** One change that reaches many places is one row. */
function changeRows({ changes }: EnvFileUpdate, style: Style): Row[] {
  const alike = groupBy(changes, ({ keys, before, after }) => JSON.stringify([keys, before?.text, after?.text]));
  return [...alike.values()].flatMap((same) =>
    same.slice(0, 1).map(({ keys, before, after }) => {
      const envSets = [...new Set(same.flatMap((change) => change.envSets))];
      const paths = listed(
        atMost(
          same.map(({ path }) => style.show(path)),
          2,
        ),
      );
      return {
        cells: [visible(keys.join(", ")), showChange(before, after, style)],
        notes: [aside(paths + (envSets.length > 0 ? `, in ${visible(listed(atMost(envSets, 3)))}` : ""))],
      };
    }),
  );
}

function renameRows({ renamed, held, added }: EnvFileUpdate, areCarried: boolean): Row[] {
  const fate = (key: string): string =>
    held.some(({ name }) => name === key) ? "added commented out" : added.includes(key) ? "added" : "";
  return renamed
    .filter(({ isCarried }) => isCarried === areCarried)
    .map(({ from, to, alsoIn }) => ({
      cells: [visible(`${from} → ${to}`), aside(areCarried ? "" : fate(to))],
      notes: alsoIn.length > 0 ? [[`${visible(from)} is set in ${sentence(alsoIn)}: sync that too`, "yellow"]] : [],
    }));
}

/** Every secret and every sample is listed. Only keys that are merely empty may be counted instead. */
function unfilledRows({ update: { unfilled }, secrets }: SyncPlan, style: Style): Row[] {
  const spare = unfilled.filter(({ state, name }) => state === "empty" && !secrets.isSecret(name));
  const counted = new Set<Unfilled>(spare.slice(Math.max(0, MAX_UNFILLED - unfilled.length + spare.length)));
  return [
    ...unfilled.filter((one) => !counted.has(one)).map((one) => unfilledRow(one, style)),
    ...(counted.size > 0
      ? [{ cells: [aside(`… and ${counted.size} more`), aside('"composenv vars --empty" lists them')] }]
      : []),
  ];
}

/** What `sync` did, or would do, and what is left for a person. */
export function formatSync(plan: SyncPlan, isDone: boolean, workspace: Workspace, style: Style): string {
  const { update } = plan;
  const page = new Page(style, true);
  page.headline(...headline(update, isDone, workspace));
  const lines = update.exists && !isDone ? style.reveal(update.addition).split(/\r?\n/).filter(Boolean) : [];
  page.list(
    "The new lines",
    lines.map((line) => `${style.paint("green", `  + ${visible(line)}`)}\n`),
  );
  page.paragraphs("Not made live: decide these yourself", heldSentences(update, style));
  page.section("Live values that change", changeRows(update, style));
  page.section("Renamed: the new key has your value", renameRows(update, true));
  page.section("Probably renamed: move the value over", renameRows(update, false));
  // That a password is left empty needs no explaining, but a URL does.
  page.paragraphs(
    "Added without the secret in their value",
    sentence(update.blanked.filter((key) => !plan.secrets.isSecret(key))),
  );
  page.paragraphs("Filled with random values", sentence(update.generated));
  page.paragraphs("Not filled: neither empty nor a sample secret", sentence(update.notGenerated));
  page.paragraphs("Used above the line that sets them: move that use down", sentence(update.setTooLate));
  page.section(
    "Changed in the example",
    update.changedDefaults.map(({ name, before, after, isInUse }) => ({
      cells: [
        visible(name),
        showChange(before, after, style),
        isInUse ? ["you have the old value", "yellow"] : aside("you have your own"),
      ],
    })),
  );
  page.section("Still to be filled in", unfilledRows(plan, style));
  page.paragraphs("Left commented out", sentence(update.commentedOut));
  page.paragraphs(
    "No longer in the example, or your own",
    sentence(update.dropped.filter((key) => !update.renamed.some(({ from }) => from === key))),
  );
  return page.toString();
}
