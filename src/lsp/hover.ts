import { originOf } from "../analysis/origins";
import { Precedence } from "../analysis/precedence";
import { whyUnreached } from "../analysis/reach";
import { describeUses } from "../analysis/uses";
import type { BuildDefinition } from "../dockerfile/scope";
import { overriddenBy } from "../dockerfile/scope";
import { codeSpan } from "../report/markdown";
import { showBranch, showPlace } from "../report/provenance";
import { atMost, visible } from "../report/style";
import { isError } from "../source/diagnostics/diagnostic";
import { isAssumed } from "../source/provenance/stand-ins";
import type { Definition, Reference } from "../source/provenance/trace";
import type { Span } from "../source/text/span";
import { placeKey } from "../source/text/span";
import { labelOf, type View } from "./session";
import type { Name } from "./symbols";
import { SET_ELSEWHERE, showDefinition, showResult } from "./values";

const MAX_ITEMS = 10;

/** Sets users' text off, in Markdown or in plain text. */
type Quote = (text: string) => string;

function list(title: string, items: readonly string[]): string[] {
  const shown = atMost(items, MAX_ITEMS, "and ");
  return items.length > 0 ? [`${title}\n${shown.map((item) => `- ${item}`).join("\n")}`] : [];
}

class Hover {
  constructor(
    private readonly view: View,
    private readonly quote: Quote,
  ) {}

  of({ name, reference, span }: Name): string {
    const { analysis } = this.view;
    const isOfBuild = reference !== undefined && !analysis.roles.has(span.file.path);
    const own = reference
      ? reference.definition
      : analysis.envLines.find((line) => placeKey(line.span) === placeKey(span));
    const ranked = isOfBuild ? [] : new Precedence(analysis).of(name, analysis.referencesTo(name));
    const winner = ranked[0]?.definition;
    const isBeaten =
      !reference && own && winner && analysis.hasRole(span.file, "env") && own.span?.start !== winner.span?.start;
    const losers = own === winner ? ranked.slice(1).map(({ definition }) => definition) : [];
    const replaced = isOfBuild && own ? overriddenBy(own as BuildDefinition).filter((one) => one.span) : losers;
    return [
      this.headline(name, own ?? winner),
      ...(reference ? this.outcome(reference) : []),
      ...(isBeaten ? [`Overridden by ${this.described(winner)}.`] : []),
      ...list(
        "Overrides:",
        replaced.map((definition) => this.described(definition)),
      ),
      ...(isOfBuild ? [] : list("In each env set:", this.inEnvSets(name))),
      ...(reference ? [] : this.uses(name, span)),
    ].join("\n\n");
  }

  private place(span: Span): string {
    return this.quote(visible(this.view.analysis.workspace.showLine(span)));
  }

  private described(definition: Definition): string {
    if (isAssumed(definition))
      return definition.span ? `${SET_ELSEWHERE}, listed in ${this.place(definition.span)}` : SET_ELSEWHERE;
    const origin = definition.span
      ? this.place(definition.span)
      : definition.origin === "shell"
        ? "the shell"
        : "Compose";
    return `${this.quote(showDefinition(definition, this.view))} from ${origin}`;
  }

  private headline(name: string, definition: Definition | undefined): string {
    const { shown } = this.view;
    const values = new Set(shown.map(({ analysis }) => analysis.resolution.variables.find(name)?.value));
    const whose = values.size > 1 ? `, in ${this.quote(visible(labelOf(shown[0])))}` : "";
    return `${this.quote(visible(name))} ${definition ? `= ${this.described(definition)}` : "is not set"}${whose}`;
  }

  private outcome(reference: Reference): string[] {
    const { analysis } = this.view;
    const [branch] = showBranch(reference.outcome, originOf(reference.definition, analysis));
    const result = branch && showResult(reference, this.view);
    // After an error, what a use seems not to reach may only be lost.
    const isKnown =
      analysis.roles.has(reference.file.path) &&
      !this.view.problems.some((problem) => isError(problem) && !problem.reference);
    const reason = isKnown && reference.outcome !== "skipped" ? whyUnreached(analysis.reach.of(reference)) : null;
    return [
      ...(branch ? [`Here: ${result ? `${this.quote(result)}, ` : ""}${branch}.`] : []),
      ...(reason ? [`No effect: ${this.quote(visible(reason))}.`] : []),
    ];
  }

  private inEnvSets(name: string): string[] {
    return this.view.owners.flatMap(({ run: { name: envSet }, analysis }) => {
      const definition = analysis.resolution.variables.find(name);
      return envSet === undefined
        ? []
        : `${this.quote(visible(envSet))}: ${definition ? this.described(definition) : "not set"}`;
    });
  }

  private uses(name: string, key: Span): string[] {
    const { analysis, style } = this.view;
    const uses = describeUses(analysis.usesOf(name), analysis).map((use) => {
      const where = use.path ? style.show(use.path) : visible(use.key ?? "");
      return `${this.quote(where)} at ${this.quote(showPlace({ file: use.file, line: use.line }))}`;
    });
    const given = analysis.entries.filter(({ node, isFromFile }) => isFromFile && placeKey(node) === placeKey(key));
    const all = [...uses, ...given.map(({ service }) => `the container of ${this.quote(visible(service))}`)];
    return all.length > 0 ? list("Used by:", all) : ["Nothing uses it."];
  }
}

export const hoverText = (name: Name, view: View, isMarkdown: boolean): string =>
  new Hover(view, isMarkdown ? codeSpan : String).of(name);
