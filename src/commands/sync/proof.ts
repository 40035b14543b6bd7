// An edit disturbs nothing that is live. That is proved by resolving each run again with it.

import { servicesOf } from "../../model/finish/workloads";
import { hasErrors, type Resolution } from "../../model/resolve";
import type { Project } from "../../repository/projects";
import { isError } from "../../source/diagnostics/diagnostic";
import { traced } from "../../source/diagnostics/problem";
import { overlaid } from "../../source/files/file-system";
import { groupBy } from "../../source/groups";
import { isKnown } from "../../source/provenance/stand-ins";
import { referencesBehind, type Traced } from "../../source/provenance/trace";
import type { Span } from "../../source/text/span";
import { type Deployed, type Location, locationsOf, suppliersOf, type Value, valuesOf } from "./deployed";
import { type Disturbance, Live } from "./live";

/** The env file, and what it would be with some of its edits. */
export interface Draft {
  readonly path: string;
  readonly exists: boolean;
  /** The keys that are edited, each after those that it refers to. */
  readonly keys: readonly string[];
  /** The keys to which the example gives a value. */
  readonly sampleKeys: ReadonlySet<string>;
  /** The keys that take the place of one that the file has, and so hide only what that one hid. */
  readonly successors: ReadonlySet<string>;
  bytesWith(keys: ReadonlySet<string>): Uint8Array;
}

/** What a set of keys does wrong. Keys that do it to the same `subject` may be right together. */
interface Harm {
  readonly subject: string;
  readonly reason: Traced;
}

function describeMove({ move, shown }: Location, after: Location | undefined): Traced {
  const isTold = after && shown.value !== "" && after.shown.value !== "" && after.shown.value !== shown.value;
  return isTold ? traced`it would ${move} from ${shown} to ${after.shown}` : traced`it would ${move}`;
}

/** Holds the edits of an env file against one run. */
export class Proof {
  private readonly now: Resolution;
  private readonly locations: Live<Location>;
  /** Whether the run may be deployed today. One that cannot start without the new file is not. */
  private readonly isLive: boolean;

  constructor(
    readonly run: Project,
    /** The same run at the revision that the file was last brought up to. */
    private readonly then: Resolution | undefined,
    private readonly draft: Draft,
  ) {
    this.now = run.analysis.resolution;
    this.locations = new Live(locationsOf, this.now, then);
    const canStart = (one: Resolution | undefined): boolean =>
      one !== undefined && !hasErrors(one) && one.references.every(({ outcome }) => outcome !== "unset");
    // A first env file is not kept from its project by some test file beside it that needs none.
    const isUsual = run.run.origin === "default" || run.run.origin === "settings";
    this.isLive = draft.exists || (isUsual && (canStart(this.now) || canStart(then)));
  }

  with(keys: ReadonlySet<string>): Project {
    const { workspace } = this.now;
    const bytes = this.draft.bytesWith(keys);
    const contents = new Map([this.draft.path, workspace.realPath(this.draft.path)].map((path) => [path, bytes]));
    return this.run.reopen({ fileSystem: overlaid(workspace.host.fileSystem, contents) });
  }

  /** The keys that would hide the value of another env file, each with the reason. */
  hiding(keys: ReadonlySet<string>): Map<string, Traced> {
    const reasons = new Map<string, Traced>();
    const before = [...suppliersOf(this.now)].filter(([, [name, span]]) => keys.has(name) && !this.isInFile(span));
    const after = before.length > 0 ? suppliersOf(this.with(keys).analysis.resolution) : undefined;
    for (const [receiver, [name, span]] of before) {
      if (this.isInFile(after?.get(receiver)?.[1]) && !this.draft.successors.has(name))
        reasons.set(name, traced`it would hide the value at ${this.now.workspace.showLine(span)}`);
    }
    return reasons;
  }

  /** The keys that move something into which no other new key goes. One resolution finds all of those. */
  moving(keys: ReadonlySet<string>): Map<string, Traced> {
    const keysBehind = (item: Deployed | undefined): string[] => [
      ...new Set(
        Array.from(referencesBehind(item?.insertions ?? []), ({ name }) => name).filter((name) => keys.has(name)),
      ),
    ];
    const moves = this.isLive ? this.locations.disturbedIn(this.with(keys).analysis.resolution) : [];
    return new Map(
      // The first move of a key is the one to tell: that of the project comes before those that follow from it.
      moves.toReversed().flatMap(({ live, now, after }): [string, Traced][] => {
        const [key, ...others] = keysBehind(after);
        const isAlone = key !== undefined && others.length === 0 && keysBehind(now).join() === key;
        return live && isAlone ? [[key, describeMove(live, after)]] : [];
      }),
    );
  }

  /** The keys that would do any harm, each with the reason. They are found by halving: the others together do none. */
  harmful(keys: readonly string[]): Map<string, Traced> {
    const harms = new Map<string, Harm>();
    let harmless = new Set<string>();
    const admit = (more: readonly string[]): Harm | undefined => {
      const tried = new Set([...harmless, ...more]);
      const harm = this.harmIn(this.with(tried).analysis.resolution, tried);
      if (!harm) harmless = tried;
      return harm;
    };
    const search = (some: readonly string[]): void => {
      const harm = admit(some);
      if (harm && some.length === 1) harms.set(some[0] ?? "", harm);
      if (!harm || some.length <= 1) return;
      search(some.slice(0, some.length >> 1));
      search(some.slice(some.length >> 1));
    };
    if (keys.length > 0) search(keys);
    // A key may have done harm only for want of a later one, as the two halves of a path do.
    const alike = groupBy(harms, ([, { subject }]) => subject);
    for (const group of alike.values())
      if (!admit(group.map(([key]) => key))) for (const [key] of group) harms.delete(key);
    return new Map(Array.from(harms, ([key, { reason }]) => [key, reason]));
  }

  /** The live values that differ in a resolution with the edit. A blank for want of a variable is no value. */
  changesIn(after: Resolution): Disturbance<Value>[] {
    if (!this.isLive) return [];
    const values = new Live(valuesOf, this.now, this.then);
    const isNewItem = ({ path }: Value): boolean =>
      typeof path.at(-1) === "number" && values.live.has([...path.slice(0, -1), 0].join("\0"));
    return values
      .disturbedIn(after)
      .filter(({ live, after }) => (live ? live.node.value !== "" || isKnown(live) : after && isNewItem(after)));
  }

  /** The services that a resolution with the edit has in the place of today's, if they differ. */
  servicesIn(after: Resolution): Disturbance<string> | undefined {
    const [live, names] = [this.now, after].map(({ model }) => [...servicesOf(model).keys()].sort().join(", "));
    return this.isLive && this.now.complete && live !== names ? { live, now: live, after: names } : undefined;
  }

  isInFile(span: Span | undefined): boolean {
    const { workspace } = this.now;
    return span !== undefined && workspace.realPath(span.file.path) === workspace.realPath(this.draft.path);
  }

  private harmIn(after: Resolution, keys: ReadonlySet<string>): Harm | undefined {
    const blank = after.references.find(
      (use) =>
        use.outcome === "unset" &&
        typeof use.owner === "string" &&
        keys.has(use.owner) &&
        use.name !== use.owner &&
        this.draft.sampleKeys.has(use.name) &&
        this.isInFile(use),
    );
    if (blank) return { subject: blank.name, reason: traced`it refers to ${blank.name}, which is not set` };
    if (!this.isLive) return undefined;
    const error = hasErrors(this.now) ? undefined : after.problems.find(isError);
    if (error)
      return { subject: error.message.value, reason: traced`Compose would refuse the project: ${error.message}` };
    const move = this.locations.disturbedIn(after).find(({ live }) => live);
    return move?.live && { subject: move.live.move.value, reason: describeMove(move.live, move.after) };
  }
}

/** The keys that are held back already, and those that a run objects to. To hold one back may make another harmful. */
export function heldBack(
  already: ReadonlyMap<string, Traced>,
  keys: readonly string[],
  proofs: readonly Proof[],
): Map<string, Traced> {
  const held = new Map(already);
  const live = (): string[] => keys.filter((key) => !held.has(key));
  const hold = (reasons: ReadonlyMap<string, Traced>): number => {
    for (const [key, reason] of reasons) held.set(key, reason);
    return reasons.size;
  };
  for (const proof of proofs) hold(proof.hiding(new Set(live())));
  for (const proof of proofs) hold(proof.moving(new Set(live())));
  for (let passed = 0, at = 0; passed < proofs.length; at = (at + 1) % proofs.length)
    passed = hold(proofs[at]?.harmful(live()) ?? new Map()) > 0 ? 1 : passed + 1;
  return new Map([...held].sort(([a], [b]) => keys.indexOf(a) - keys.indexOf(b)));
}
