import { joinMarked, Marked } from "../../analysis/secrets/marked";
import type { Secrets } from "../../analysis/secrets/secrets";
import { groupBy } from "../../source/groups";
import type { Path } from "../../source/provenance/tree-path";
import { lineOf, placeKey, type SourceFile } from "../../source/text/span";
import type { Edit } from "./rule";

/** A certain fix. All of its edits are in one line. */
export interface Fix {
  readonly edits: readonly Edit[];
  /** That line as it is. */
  readonly before: Marked;
  /** The values of the model that it names. A fix in an env file names its line instead, and all that is made from it. */
  readonly paths: readonly Path[] | undefined;
}

const inOrder = (edits: readonly Edit[]): Edit[] => edits.toSorted((a, b) => a.start - b.start || a.end - b.end);

export function fixOf(edits: readonly Edit[], paths: readonly Path[] | undefined, secrets: Secrets): Fix | undefined {
  const [first] = edits;
  return first && { edits, paths, before: secrets.source(first.file.line(lineOf(first))) };
}

/** The edits of the fixes. A fix that touches the same place as an earlier one is left for another run. */
function editsApart(fixes: readonly Pick<Fix, "edits">[]): Edit[] {
  const taken = new Set<string>();
  return fixes.flatMap(({ edits }) => {
    if (edits.some((edit) => taken.has(placeKey(edit)))) return [];
    for (const edit of edits) taken.add(placeKey(edit));
    return edits;
  });
}

/** What the fixes of one line make of it. It is empty if the line is removed. */
export function lineAfter(before: Marked, fixes: readonly Fix[]): Marked {
  const parts: Marked[] = [];
  let copied = 0;
  for (const edit of inOrder(editsApart(fixes))) {
    const { file, start, end, text } = edit;
    const at = start - file.line(lineOf(edit)).start;
    if (at < copied) continue;
    const inSecret = before.secrets.some((secret) => secret.start < at && at < secret.end);
    parts.push(before.slice(copied, at), new Marked(text, inSecret ? [{ start: 0, end: text.length }] : []));
    copied = at + end - start;
  }
  return joinMarked([...parts, before.slice(copied)]);
}

/** The new text of each file. */
export function applyFixes(fixes: readonly Pick<Fix, "edits">[]): { file: SourceFile; text: string }[] {
  return [...groupBy(editsApart(fixes), ({ file }) => file.path).values()].flatMap((edits) => {
    const file = edits[0]?.file;
    if (!file) return [];
    let text = "";
    let copied = 0;
    for (const edit of inOrder(edits)) {
      if (edit.start < copied) continue;
      text += file.text.slice(copied, edit.start) + edit.text;
      copied = edit.end;
    }
    return { file, text: text + file.text.slice(copied) };
  });
}
