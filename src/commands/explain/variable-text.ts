import type { Use } from "../../analysis/uses";
import { type Cell, formatColumns, type Row } from "../../report/columns";
import type { Page } from "../../report/page";
import {
  aside,
  at,
  showBranch,
  showEvaluation,
  showOrigin,
  showPlace,
  showValue,
  sourceVariableRow,
} from "../../report/provenance";
import { type Style, visible } from "../../report/style";
import { listed } from "../../source/diagnostics/problem";
import { firstStartText } from "./first-start";
import type { BuildFlow, IndirectUse, SameNameDefinition } from "./flow";
import type { RankedDefinition, VariableExplanation } from "./variable";

function formatUse(use: Use, { definitions: [winner] }: VariableExplanation, style: Style): string {
  const { path, key, saw, outcome, reason } = use;
  const sawOther = saw.origin !== null && showOrigin(saw) !== (winner && showOrigin(winner));
  const where = { cells: [at(showPlace(use)), path ? style.show(path) : visible(`in ${key}`)] };
  const remarks = [
    showBranch(outcome, saw),
    aside(sawOther ? `from ${showOrigin(saw)}` : ""),
    aside(reason && outcome !== "skipped" ? visible(`no effect: ${reason}`) : ""),
  ];
  return formatColumns([where], style) + formatColumns([{ cells: [showEvaluation(use, style), ...remarks] }], style, 6);
}

function buildRows({ steps }: BuildFlow, style: Style): Row[] {
  const rows = steps.map(({ kind, name, value, overridden, ...place }): Row => {
    const text = [name && style.show(name), showValue(value, style)].filter((part) => part !== null);
    const where = kind === "container" && !overridden ? "" : `${overridden ? "overridden at " : ""}${showPlace(place)}`;
    return { cells: [visible(kind), text.join(name?.text.startsWith("$") ? " → " : "="), at(where)] };
  });
  const isTaken = steps.some(({ kind }) => kind !== "build arg");
  return isTaken ? rows : [...rows, { cells: ["ARG", ["none in the built stages takes it", "yellow"]] }];
}

function lookedInRows({ lookedIn }: VariableExplanation, style: Style, shell: boolean): Row[] {
  const files = lookedIn.map(({ file, read, reason }): Row => {
    return { cells: [at(style.show(file)), aside(visible(read ? reason : `not read: ${reason}`))] };
  });
  return [{ cells: [at("the shell"), aside(shell ? "" : "not read: --no-shell")] }, ...files];
}

/** The headline has the winner's reason, so a loser has one only if it lost by another rule. */
function definitionRows(definitions: readonly RankedDefinition[], style: Style): Row[] {
  return definitions.map((definition) => {
    const { wins, value, reason } = definition;
    const verdict: Cell = wins ? ["wins", "green"] : aside("loses");
    const remark = reason === definitions[0]?.reason ? "" : visible(reason);
    return { cells: [verdict, at(showOrigin(definition)), showValue(value, style), aside(remark)] };
  });
}

function indirectRow({ path, through, value }: IndirectUse, style: Style): Row {
  return { cells: [style.show(path), aside(visible(`through ${through}`))], notes: [showValue(value, style)] };
}

function sameNameRow({ kind, service, value, lostBecause, ...place }: SameNameDefinition, style: Style): Row {
  return {
    cells: [
      visible(`${kind} of ${service}`),
      showValue(value, style),
      at(showPlace(place)),
      aside(visible(lostBecause ?? "")),
    ],
  };
}

/** A name that no `${…}` knows is asked about for what a container or a build gets. */
function writeDirectHeadline({ name, namesakes, firstStartOnly }: VariableExplanation, page: Page): void {
  const first = namesakes.find(({ lostBecause }) => !lostBecause) ?? namesakes[0];
  if (!first) return;
  const alike = namesakes.filter(
    ({ value, lostBecause }) => value.text === first.value.text && lostBecause === first.lostBecause,
  );
  const services = listed([...new Set(alike.map(({ service }) => service))]);
  page.headline(
    `${visible(name)}=${showValue(first.value, page.style)} ${first.lostBecause ? "for" : "in"} ${visible(services)}`,
    `From ${visible(first.kind)} at ${showPlace(first)}.`,
    first.lostBecause
      ? visible(`No container gets it (${first.lostBecause}).`)
      : "It goes straight there: ${…} does not see it, and nothing asks for it.",
    ...firstStartOnly.map((use) => visible(firstStartText(use))),
  );
}

function writeHeadline(
  { name, value, definitions: [winner], uses, firstStartOnly }: VariableExplanation,
  page: Page,
): void {
  const state = value ? `=${showValue(value, page.style)}` : " is not set";
  page.headline(
    visible(name) + state,
    winner ? visible(`From ${showOrigin(winner)}: ${winner.reason}.`) : "",
    uses.length === 0 && !name.startsWith("COMPOSE_") ? "No Compose file or env file refers to it." : "",
    ...firstStartOnly.map((use) => visible(firstStartText(use))),
  );
}

export function writeVariable(variable: VariableExplanation, page: Page, shell: boolean): void {
  const { style } = page;
  const { definitions, builds } = variable;
  const nearMisses = variable.nearMisses.map(({ text }) => visible(text));
  const builtFrom = variable.builtFrom.map((source) => sourceVariableRow(source, style));
  const uses = variable.uses.map((use) => formatUse(use, variable, style));
  const indirectUses = variable.indirectUses.map((use) => indirectRow(use, style));
  const namesakes = variable.namesakes.map((other) => sameNameRow(other, style));
  if (definitions.length + uses.length === 0 && namesakes.length > 0) {
    writeDirectHeadline(variable, page);
    if (namesakes.length > 1) page.section("Set directly", namesakes);
    return;
  }
  writeHeadline(variable, page);
  if (definitions.length > 1) page.section("Definitions, the strongest first", definitionRows(definitions, style));
  page.paragraphs("Near misses", nearMisses);
  page.section("Built from", builtFrom);
  page.list("Uses", uses);
  page.section("Through other variables", indirectUses);
  for (const build of builds) page.section(`In the build of ${visible(build.service)}`, buildRows(build, style));
  page.section("Also set directly, not by way of this variable", namesakes);
  if (definitions.length === 0) page.section("Looked in", lookedInRows(variable, style, shell));
}
