// `--keys`: the names that one side has and the other lacks, whatever their values.

import type { ServiceEntry } from "../../analysis/entries";
import type { Secrets } from "../../analysis/secrets/secrets";
import { nodeAt } from "../../source/provenance/tree";
import { formatPath } from "../../source/provenance/tree-path";
import { byBytes } from "../../source/provenance/values";
import { markedName } from "./marking";
import { missingHint } from "./notes";
import type { Change, Diff, Difference, SideName } from "./result";
import { both, opposite, type Pair, SIDE_NAMES, type Side } from "./side";
import { definedFor } from "./variables";

const onlyOn = (side: SideName): Difference<never> => ({
  kind: side === "left" ? "removed" : "added",
  left: null,
  right: null,
  secret: null,
});

/** Whether an `env_file` gives a container a variable that the same container lacks on the other side. */
function isLacking({ service, section, path, isFromFile }: ServiceEntry, { analysis, resolution }: Side): boolean {
  return isFromFile && section === "environment" && analysis.services.has(service) && !nodeAt(resolution.model, path);
}

/** The shell plays no part: it would hide on one machine what the files lack on all. */
export function compareKeys(sides: Pair<Side>, secrets: Secrets): Pick<Diff, "variables" | "changes" | "notes"> {
  const keys = both((side) => new Map([...definedFor(sides[side], "include-env"), ...definedFor(sides[side], "env")]));
  const alone = SIDE_NAMES.flatMap((side) => {
    const { lostNames } = sides[opposite(side)].resolution.workspace;
    const own = [...keys[side]].filter(([key]) => !keys[opposite(side)].has(key) && !lostNames.has(key));
    return own.map(([key, definition]) => ({ key, side, name: markedName(definition, secrets) }));
  }).sort((a, b) => byBytes(a.key, b.key));
  const said = new Set(alone.map(({ key }) => key));
  const changes = SIDE_NAMES.flatMap((side) =>
    sides[side].analysis.entries
      .filter((entry) => !said.has(entry.name) && isLacking(entry, sides[opposite(side)]))
      .map(
        ({ path }): Change => ({
          path: secrets.path(path, sides[side].resolution.model),
          section: formatPath(path.slice(0, 2)),
          ...onlyOn(side),
          causes: [],
          places: [],
        }),
      ),
  );
  return {
    variables: alone.map(({ name, side }) => ({ name, ...onlyOn(side) })),
    changes: changes.sort((a, b) => byBytes(a.path.text, b.path.text)),
    notes: alone.flatMap(({ key, name, side }) => {
      const hint = missingHint(key, opposite(side), sides);
      return hint === null ? [] : { kind: "missing", variable: name, side: opposite(side), hint };
    }),
  };
}
