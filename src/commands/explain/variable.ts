import type { Analysis } from "../../analysis/analysis";
import type { ProjectError } from "../../analysis/describe";
import { errorsOf } from "../../analysis/describe";
import {
  type FileLine,
  lineAt,
  type Origin,
  originOf,
  type SourceVariable,
  sourceVariablesOf,
} from "../../analysis/origins";
import { Precedence } from "../../analysis/precedence";
import type { Marked } from "../../analysis/secrets/marked";
import { describeUses, isMissing, type Use } from "../../analysis/uses";
import type { NearMiss } from "../../loader/missing";
import type { Reference } from "../../source/provenance/trace";
import { nearNames } from "../../source/text/similar";
import { type FileEntry, fileEntries } from "./files";
import { type FirstStartUse, firstStartUses } from "./first-start";
import { type BuildFlow, Flow, type IndirectUse, type SameNameDefinition } from "./flow";

/** One place that gives the variable a value. */
export interface RankedDefinition extends Origin {
  readonly value: Marked;
  readonly wins: boolean;
  /** The rule by which it won or lost. */
  readonly reason: string;
}

/** Something that looks like a definition of the variable, or like its name. */
export interface Hint extends FileLine {
  readonly kind: NearMiss["kind"];
  readonly name: string;
  readonly text: string;
}

export interface VariableExplanation {
  readonly kind: "variable";
  readonly name: string;
  readonly value: Marked | null;
  /** The strongest first. */
  readonly definitions: readonly RankedDefinition[];
  readonly builtFrom: readonly SourceVariable[];
  readonly uses: readonly Use[];
  readonly indirectUses: readonly IndirectUse[];
  readonly builds: readonly BuildFlow[];
  readonly namesakes: readonly SameNameDefinition[];
  readonly firstStartOnly: readonly FirstStartUse[];
  /** The env files that feed `${…}`, read or not. The shell comes before them all. */
  readonly lookedIn: readonly FileEntry[];
  readonly nearMisses: readonly Hint[];
  readonly errors: readonly ProjectError[];
}

/** For a name that nothing defines or uses: the variables that are used, and that it may be a typo of. */
function usedNamesNear(name: string, analysis: Analysis): Hint[] {
  const { resolution, secrets } = analysis;
  const unset = resolution.references.filter(
    (one) => !one.definition && one.form !== "key" && !secrets.isSecretPiece(one),
  );
  const byName = new Map(unset.reverse().map((reference) => [reference.name, reference]));
  return nearNames(name, byName.keys())
    .slice(0, 3)
    .map((near) => ({
      kind: "name",
      name: near,
      text: `Did you mean ${near}?`,
      ...lineAt(byName.get(near), analysis),
    }));
}

function hintsFor(name: string, isSet: boolean, references: readonly Reference[], analysis: Analysis): Hint[] {
  const isMissed = !isSet || references.some(isMissing);
  const misses = analysis.nearMisses
    .of(name)
    .filter(({ kind }) => isMissed || kind === "unread")
    .map(({ span, ...miss }) => ({ ...miss, ...lineAt(span, analysis) }));
  return isSet || references.length > 0 ? misses : [...misses, ...usedNamesNear(name, analysis)];
}

export function explainVariable(name: string, analysis: Analysis): VariableExplanation {
  const references = analysis.referencesTo(name);
  const ranked = new Precedence(analysis).of(name, references);
  const definitions = ranked.map(({ definition, wins, reason }) => {
    return { ...originOf(definition, analysis), value: analysis.secrets.definition(definition), wins, reason };
  });
  const value = definitions[0]?.value ?? null;
  const flow = new Flow(references, analysis);
  return {
    kind: "variable",
    name,
    value,
    definitions,
    builtFrom: sourceVariablesOf(ranked[0]?.definition.insertions ?? [], value, analysis),
    uses: describeUses(references, analysis),
    indirectUses: flow.indirectUses(),
    builds: flow.builds(),
    namesakes: flow.sameNames(name),
    firstStartOnly: firstStartUses((one) => one.name === name || flow.carries(one.node.insertions), analysis),
    lookedIn: fileEntries(analysis).filter(({ role }) => role === "env" || role === "include-env"),
    nearMisses: hintsFor(name, value !== null, references, analysis),
    errors: errorsOf(analysis),
  };
}
