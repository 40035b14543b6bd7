// The quick fix for "Did you mean".

import type { DetailedFinding } from "../commands/check/findings";
import { visible } from "../report/style";
import { nearNames, suggestionIn } from "../source/text/similar";
import { type Span, textOf } from "../source/text/span";
import type { Action } from "./protocol";
import type { View } from "./session";
import { definitionSpan } from "./symbols";

/** The words of a name, and those of a name that may have dots or dashes, as that of a file or a service. */
const WORDS = [/[\w.-]+/g, /\w+/g];

/** The word of a span that is a typo of a name. */
function typoIn(span: Span, meant: string): Span | undefined {
  const words = WORDS.flatMap((pattern) => [...textOf(span).matchAll(pattern)]);
  const found = words.find(([word]) => nearNames(word, [meant]).length > 0);
  return found && { file: span.file, start: span.start + found.index, end: span.start + found.index + found[0].length };
}

const change = (typo: Span, text: string, where = ""): Action => ({
  title: visible(`Change ${textOf(typo)} to ${text}${where}`),
  edits: [{ ...typo, text }],
});

/** Either side may have the typo: the use, or the key. A side that works in some run is left alone. */
function correctVariable(typo: Span, meant: string, { owners, shown }: View): Action[] {
  const name = textOf(typo);
  const analyses = owners.map(({ analysis }) => analysis);
  const isAt = ({ file, start, end }: Span): boolean =>
    file.path === typo.file.path && start <= typo.start && typo.end <= end;
  const uses = analyses.flatMap((analysis) => analysis.referencesTo(name).filter(isAt));
  const isUnused = uses.length > 0 && analyses.every((analysis) => analysis.usesOf(meant).length === 0);
  const keys = shown.flatMap(({ analysis: { resolution, workspace } }) => {
    const definition = isUnused && !resolution.variables.get(name) ? resolution.variables.get(meant) : undefined;
    const key = definition?.origin === "file" ? definitionSpan(definition) : undefined;
    const isForContainers = analyses.some((analysis) => analysis.hasRole(key?.file, "service-env"));
    return key && !isForContainers ? change(key, name, ` in ${workspace.show(key.file.path)}`) : [];
  });
  return [...(uses.some(({ definition }) => definition) ? [] : [change(typo, meant)]), ...keys];
}

export function correctTypo({ help, span }: DetailedFinding, view: View | undefined): Action[] {
  const meant = suggestionIn(String(help));
  const typo = meant && span && typoIn(span, meant);
  if (!typo) return [];
  return view ? correctVariable(typo, meant, view) : [change(typo, meant)];
}
