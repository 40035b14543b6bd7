// The edits that an env file needs, before any of them is proved.

import type { Rename } from "../../analysis/renames";
import { commentedOutKeys } from "../../loader/env-file";
import { traced } from "../../source/diagnostics/problem";
import type { Traced } from "../../source/provenance/trace";
import { STRAY_BYTE } from "../../source/text/encoding";
import { type Block, withoutSecrets } from "./blocks";
import type { Edit } from "./layout";
import type { Sources } from "./sources";

export interface Proposal {
  readonly edits: readonly Edit[];
  /** The keys that must not be made live, whatever a proof would say. */
  readonly held: ReadonlyMap<string, Traced>;
  /** The renames of variables that the user sets, and whose values have not been moved over yet. */
  readonly renames: readonly Rename[];
  /** The keys that take the value of their old name. */
  readonly carried: ReadonlySet<string>;
  readonly generated: ReadonlySet<string>;
  /** The keys whose samples are left out, wholly or in part. */
  readonly blanked: readonly string[];
}

/** For each run that sets a name outside the env file: whether a line of the env file can refer to it. */
function settersOf(name: string, { path, runs, workspace }: Sources): boolean[] {
  return runs.flatMap(({ analysis: { resolution } }) => {
    const { files, variables } = resolution;
    if (variables.get(name)?.origin === "shell") return true;
    const isOwn = files.map((file) => workspace.realPath(file.path) === workspace.realPath(path));
    const at = files.findLastIndex(
      (file, index) => !isOwn[index] && file.definitions?.some((one) => one.name === name),
    );
    return at < 0 ? [] : files[at]?.role === "env" && at < isOwn.indexOf(true);
  });
}

function isPending({ from, to, isSplit }: Rename, sources: Sources): boolean {
  const [old, now] = [from, to].map((name) => sources.own?.byKey.get(name));
  if (old) return !now || (!isSplit && old.entry.value?.text !== now.entry.value?.text);
  return !now && settersOf(from, sources).length > 0 && settersOf(to, sources).length === 0;
}

/** The user's value under an old name, for the new key. One of another file is referred to: a copy could expose it. */
function oldValue(name: string, sources: Sources): string | undefined {
  const block = sources.own?.byKey.get(name);
  if (block?.entry.value) return block.value;
  return block || settersOf(name, sources).every(Boolean) ? `\${${name}}` : undefined;
}

export function propose(sources: Sources): Proposal {
  const { own, example, secrets, random } = sources;
  const off = commentedOutKeys(own?.file);
  const isLacking = (key: string): boolean => !own?.byKey.has(key) && !off.has(key);
  const lacking = new Map<string, Block>([...example.byKey].filter(([key]) => isLacking(key)));
  // Only a plain copy of the example keeps the sample secrets, and those are listed.
  const isCopy = !own && !sources.isShared;
  const values = new Map(
    Array.from(lacking, ([key, block]) => [key, isCopy ? block.value : withoutSecrets(block, secrets)]),
  );

  const held = new Map<string, Traced>();
  const carried = new Set<string>();
  const renames = (sources.past?.renamesIn(sources.runs) ?? []).filter((rename) => isPending(rename, sources));
  for (const { from, to, isCertain } of renames) {
    // An old name that was never filled in has no value to lose to a random one.
    if (!isLacking(to) || (random.names(to) && own?.byKey.get(from)?.entry.value?.text === "")) continue;
    const value = isCertain ? oldValue(from, sources) : undefined;
    if (value !== undefined) {
      values.set(to, value);
      carried.add(to);
    } else if (lacking.has(to) && values.get(to) !== own?.byKey.get(from)?.value)
      held.set(to, traced`it is ${isCertain ? "" : "probably "}the new name of ${from}, and should get its value`);
    lacking.delete(to);
  }

  const generated = random.fill(new Map([...(own?.byKey ?? []), ...lacking]));
  for (const [key, value] of generated) values.set(key, value);
  for (const key of lacking.keys())
    if (STRAY_BYTE.test(values.get(key) ?? "")) held.set(key, traced`its value in the example is not UTF-8`);
  const edits = Array.from(values, ([key, value]) => ({ key, value }));
  const blanked = [...lacking].flatMap(([key, { value }]) =>
    values.get(key) === value || generated.has(key) ? [] : key,
  );
  return { edits, held, renames, carried, blanked, generated: new Set(generated.keys()) };
}
