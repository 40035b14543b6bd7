import type { Analysis } from "../analysis/analysis";
import { isMissing } from "../analysis/uses";
import { atMost, clip, visible } from "../report/style";
import { groupBy } from "../source/groups";
import type { Reference } from "../source/provenance/trace";
import { labelOf, type View } from "./session";
import { showDefinition, showResult } from "./values";

const LONGEST_VALUE = 40;
const MAX_VALUES = 3;

/** A value, and the offset after which it stands. */
interface Value {
  readonly offset: number;
  readonly show: () => string;
  /** The service, in a Dockerfile. */
  readonly service?: string;
}

/** Of references inside each other, only the outermost has a value of its own. */
function afterReferences(all: readonly Reference[], view: View): Value[] {
  const own = all.filter(
    (one) => one.file.path === view.file.path && one.outcome !== "skipped" && !view.secrets.isSecretPiece(one),
  );
  const inner = new Set(own.flatMap(({ insertions }) => insertions.map(({ reference }) => reference)));
  return own
    .filter((reference) => !inner.has(reference))
    .map((reference) => ({
      offset: reference.end,
      show: () => (isMissing(reference) ? undefined : showResult(reference, view)) ?? "(not set)",
    }));
}

/** An ARG or an ENV that takes from variables has its whole value after it. */
function inBuilds({ builds }: Analysis, view: View): Value[] {
  return [...builds.values()].flatMap(({ service, definitions, references }) => {
    const assignments = definitions.flatMap((definition) => {
      const { span, insertions } = definition;
      const isShown = span?.file.path === view.file.path && insertions.length > 0;
      return isShown ? { definition, span } : [];
    });
    const others = references.filter(
      ({ start, end }) => !assignments.some(({ span }) => span.start <= start && end <= span.end),
    );
    return [
      ...assignments.map(({ definition, span }) => ({
        offset: span.end,
        show: () => showDefinition(definition, view),
      })),
      ...afterReferences(others, view),
    ].map((value) => ({ ...value, service }));
  });
}

/** The values in a part of a file. Where the runs that are shown disagree, each value says whose it is. */
export function inlayHints(start: number, end: number, view: View): { offset: number; label: string }[] {
  const values = view.shown.flatMap((project) => {
    const { analysis } = project;
    const own = analysis.roles.has(view.file.path)
      ? afterReferences(analysis.references, view)
      : inBuilds(analysis, view);
    const run = view.shown.length > 1 ? labelOf(project) : undefined;
    return own.flatMap(({ offset, show, service }) =>
      start <= offset && offset <= end ? { offset, text: show(), run, service } : [],
    );
  });
  return Array.from(
    groupBy(values, ({ offset }) => offset),
    ([offset, here]) => {
      const hasServices = here.some(({ service }) => service !== here[0]?.service);
      const byText = groupBy(here, ({ text }) => text);
      const labels = Array.from(byText, ([text, same]) => {
        const owners = new Set(same.map(({ run, service }) => [run, hasServices && service].filter(Boolean).join("/")));
        const whose = byText.size > 1 ? visible(atMost([...owners], MAX_VALUES - 1).join(", ")) : "";
        return clip(text, LONGEST_VALUE) + (whose && ` (${whose})`);
      });
      return { offset, label: `= ${atMost(labels, MAX_VALUES).join(" | ")}` };
    },
  );
}
