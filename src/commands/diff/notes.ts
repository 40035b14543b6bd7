import { isResourceContent } from "../../analysis/reach";
import type { Secrets } from "../../analysis/secrets/secrets";
import { isReadByDocker } from "../../loader/ambient";
import { hasErrors } from "../../model/resolve";
import type { Reference } from "../../source/provenance/trace";
import type { LocationNormalizer } from "./locations";
import { differenceOf } from "./marking";
import type { Note, NoteKind, SideName } from "./result";
import { both, opposite, type Pair, SIDE_NAMES, type Side } from "./side";
import type { Variable } from "./variables";

export interface NoteContext {
  readonly sides: Pair<Side>;
  readonly secrets: Secrets;
  readonly locations: LocationNormalizer;
  readonly envFilesOnly: boolean;
  /** The variables that caused a change. */
  readonly causes: ReadonlySet<string>;
}

type UnnamedNote = Omit<Note, "variable">;

/** A switch such as `USE_TOKEN=true` is masked for its name, and is nothing to keep apart. */
const SWITCH = /^(?:true|false|yes|no|on|off|null|none|0|1)$/i;

const note = (kind: NoteKind): UnnamedNote => ({ kind, side: null, hint: null });

const lackingSide = (winners: Variable["winners"]): SideName | undefined => SIDE_NAMES.find((side) => !winners[side]);

/** The likely reason why a side lacks a variable: it is commented out there, or misspelt. */
export function missingHint(name: string, side: SideName, sides: Pair<Side>): string | null {
  // A name that both sides have is another variable, and no typo.
  const other = sides[opposite(side)].resolution.variables;
  const miss = sides[side].analysis.nearMisses
    .of(name)
    .find((near) => near.kind === "comment" || (near.kind === "name" && near.span && !other.get(near.name)));
  return miss?.text ?? null;
}

/** Finds what a text diff of the env files does not show. */
export class Notes {
  /** After an error, what a variable seems not to reach may only be lost. */
  private readonly knowsReach: boolean;

  constructor(private readonly context: NoteContext) {
    const resolutions = both((side) => context.sides[side].resolution);

    this.knowsReach = !context.envFilesOnly && !hasErrors(resolutions.left) && !hasErrors(resolutions.right);
  }

  on(variable: Variable): UnnamedNote[] {
    const unused = this.unused(variable);
    return [unused ?? this.missing(variable), this.hidden(variable), this.sameSecret(variable)].flatMap(
      (found) => found ?? [],
    );
  }

  /** The uses of a variable that reach the deployment of a side. */
  private uses(name: string, side: SideName): Reference[] {
    const { analysis } = this.context.sides[side];
    return analysis.referencesTo(name).filter((reference) => analysis.reach.reaches(reference));
  }

  private unused({ name, differs, winners }: Variable): UnnamedNote | undefined {
    const uses = differs ? SIDE_NAMES.flatMap((side) => this.uses(name, side)) : [];
    const matters = this.context.causes.has(name) || uses.some(isResourceContent) || isReadByDocker(name);
    if (!differs || matters || !this.knowsReach) return undefined;
    const given = this.context.sides.right.analysis.entries.find((entry) => entry.isFromFile && entry.name === name);
    const { workspace } = this.context.sides.right.resolution;
    const hint = given
      ? `The env_file ${workspace.show(given.node.file.path)} sets it for ${given.service}, on both sides.`
      : null;
    return { kind: uses.length > 0 ? "same-result" : "unused", side: lackingSide(winners) ?? null, hint };
  }

  private missing({ name, winners }: Variable): UnnamedNote | undefined {
    const side = lackingSide(winners);
    if (!side) return undefined;
    const outcomes = new Set(this.uses(name, side).map(({ outcome }) => outcome));
    const kind = outcomes.has("unset") ? "blank" : outcomes.has("default") ? "default" : "missing";
    return { kind, side, hint: missingHint(name, side, this.context.sides) };
  }

  private hidden({ differs, written }: Variable): UnnamedNote | undefined {
    return differs || this.context.locations.areSame(written) ? undefined : note("hidden-by-shell");
  }

  /** Two revisions are one environment at two times, where a secret is expected to stay. */
  private sameSecret({ written: { left, right } }: Variable): UnnamedNote | undefined {
    const { sides, secrets } = this.context;
    if (!left || !right || SWITCH.test(left.value) || SIDE_NAMES.some((side) => sides[side].kind === "git"))
      return undefined;
    // A secret that spans lines without quotes is cut to its first, which tells nothing.
    if (SIDE_NAMES.some((side) => sides[side].resolution.workspace.lostNames.has(left.name))) return undefined;
    const { secret } = differenceOf({ left: secrets.definition(left), right: secrets.definition(right) });
    return secret === "same" ? note("same-secret") : undefined;
  }
}
