// The changes to live values, as they are reported.

import type { Analysis } from "../../analysis/analysis";
import { Marked } from "../../analysis/secrets/marked";
import type { Secrets } from "../../analysis/secrets/secrets";
import type { Resolution } from "../../model/resolve";
import { groupBy } from "../../source/groups";
import { referencesBehind } from "../../source/provenance/trace";
import type { Value } from "./deployed";
import type { RandomValues } from "./generate";
import type { Proof } from "./proof";
import type { LiveChange } from "./result";

function changesIn(proof: Proof, resolution: Resolution, keys: ReadonlySet<string>, secrets: Secrets): LiveChange[] {
  const envSets = proof.run.run.name === undefined ? [] : [proof.run.run.name];
  const shown = (value: Value | undefined): Marked | null =>
    value ? secrets.node(value.node, value.path, value.root) : null;
  const keysBehind = ({ node, path, insertions }: Value): string[] =>
    [
      ...(proof.isInFile(node) ? [String(path.at(-1))] : []),
      ...Array.from(referencesBehind(insertions), ({ name }) => name),
    ].filter((name) => keys.has(name));
  const values = proof.changesIn(resolution).flatMap(({ live, after }): LiveChange[] => {
    const place = after ?? live;
    if (!place) return [];
    const path = secrets.path(place.path, place.root);
    return [{ path, before: shown(live), after: shown(after), keys: [...new Set(keysBehind(place))], envSets }];
  });
  const services = proof.servicesIn(resolution);
  if (!services) return values;
  const selecting = [...keys].filter((key) => key === "COMPOSE_PROFILES" || key === "COMPOSE_FILE");
  const [before, after] = [new Marked(services.live ?? ""), new Marked(services.after ?? "")];
  return [{ path: new Marked("services"), before, after, keys: selecting, envSets }, ...values];
}

/** What the keys change in the runs, each given with its resolution after the edit. A change is said once. */
export function liveChanges(
  results: ReadonlyMap<Proof, Analysis>,
  keys: ReadonlySet<string>,
  secrets: Secrets,
  random: RandomValues,
): LiveChange[] {
  const all = [...results].flatMap(([proof, { resolution }]) => changesIn(proof, resolution, keys, secrets));
  const alike = groupBy(all, ({ path, before, after }) => JSON.stringify([path.text, before?.text, after?.text]));
  return [...alike.values()].flatMap((same) =>
    same.slice(0, 1).map((first) => ({
      ...first,
      path: random.hide(first.path),
      after: first.after && random.hide(first.after),
      envSets: [...new Set(same.flatMap(({ envSets }) => envSets))],
    })),
  );
}
