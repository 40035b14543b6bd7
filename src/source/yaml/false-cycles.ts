import { isMergeMarker, type Syntax } from "./syntax";

interface AliasPlace {
  readonly alias: Syntax;
  readonly path: string;
}

/** Most values are scalars without an anchor, whose paths need not be made. */
const matters = (item: Syntax): boolean =>
  item.kind === "alias" || item.kind === "mapping" || item.kind === "sequence" || item.anchor !== undefined;

/** For each anchor, the places where its aliases are written. A merged alias has the place of its mapping. */
function usesOfAnchors(root: Syntax): AliasPlace[][] {
  const all: AliasPlace[][] = [];
  const latest = new Map<string, AliasPlace[]>();
  const enter = (item: Syntax, path: string): void => {
    if (item.kind === "alias") latest.get(item.content)?.push({ alias: item, path });
    else if (item.anchor) {
      const uses: AliasPlace[] = [];
      all.push(uses);
      latest.set(item.anchor, uses);
    }
    if (item.tag === "!override" || item.tag === "!reset") return;
    if (item.kind === "sequence") {
      item.content.forEach((below, index) => {
        if (matters(below)) enter(below, `${path}.${index}`);
      });
    }
    if (item.kind !== "mapping") return;
    for (const { key, value } of item.content) {
      if (!matters(value)) continue;
      const name = typeof key.content === "string" ? key.content : "";
      // Compose escapes the dots of a key, but not at the top level, and it undoes that at a merge.
      if (isMergeMarker(key)) enter(value, path.replaceAll("\0", "."));
      else enter(value, `${path}.${path ? name.replaceAll(".", "\0") : name}`);
    }
  };
  enter(root, "");
  return all;
}

/**
 * The aliases that Compose takes for a cycle, though they are none: those written below a mapping that merges the same
 * anchor. It compares dotted paths as text, so to it the service `a.b` lies below the service `a`.
 */
export function falseCycles(root: Syntax): Syntax[] {
  return usesOfAnchors(root).flatMap((uses) => {
    const paths = new Set(uses.map(({ path }) => path));
    const isBelowAnother = ({ path }: AliasPlace): boolean => {
      for (let dot = path.lastIndexOf("."); dot > 0; dot = path.lastIndexOf(".", dot - 1)) {
        if (paths.has(path.slice(0, dot))) return true;
      }
      return false;
    };
    return uses.filter(isBelowAnother).map(({ alias }) => alias);
  });
}
