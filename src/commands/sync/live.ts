import type { Resolution } from "../../model/resolve";
import { isKnown } from "../../source/provenance/stand-ins";
import { referencesBehind } from "../../source/provenance/trace";
import { nodeAt } from "../../source/provenance/tree";
import type { Deployed } from "./deployed";

/** Something that is deployed, as it is live and as it would be. */
export interface Disturbance<Item> {
  readonly live: Item | undefined;
  /** As it resolves today, without the edit. After an upgrade that need not be what is live. */
  readonly now: Item | undefined;
  readonly after: Item | undefined;
}

type Reading<Item> = (resolution: Resolution) => ReadonlyMap<string, Item>;

/** Compose refuses to run while a `${NAME:?}` fails, so what rests on one was never deployed. */
const isRefused = ({ insertions }: Deployed): boolean =>
  [...referencesBehind(insertions)].some(({ outcome }) => outcome === "failed");

/** What is live of one kind: as the older revision had it, or else as it is now. */
export class Live<Item extends Deployed> {
  private readonly now: ReadonlyMap<string, Item>;
  readonly live = new Map<string, Item>();

  constructor(
    private readonly read: Reading<Item>,
    now: Resolution,
    then: Resolution | undefined,
  ) {
    this.now = read(now);
    // A blank that the older revision did not have is one that the upgrade left, and that the edit is there to fill.
    for (const [key, item] of this.now) if (then?.complete ? isKnown(item) : !isRefused(item)) this.live.set(key, item);
    for (const [key, item] of then ? read(then) : []) if (!isRefused(item)) this.live.set(key, item);
  }

  /** What the edit changes, and not back to what is live. A service or a resource that goes as a whole is left out. */
  disturbedIn(resolution: Resolution): Disturbance<Item>[] {
    const all = this.read(resolution);
    return [...new Set([...this.live.keys(), ...all.keys()])].flatMap((key) => {
      const [live, now, after] = [this.live.get(key), this.now.get(key), all.get(key)];
      const isGone = live && !nodeAt(resolution.model, live.path.slice(0, 2));
      return isGone || after?.text === now?.text || after?.text === live?.text ? [] : { live, now, after };
    });
  }
}
