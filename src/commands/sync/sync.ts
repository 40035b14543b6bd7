import { isEnvLine } from "../../analysis/env-files";
import type { Rename } from "../../analysis/renames";
import { joinMarked, type Marked, mask } from "../../analysis/secrets/marked";
import type { Secrets } from "../../analysis/secrets/secrets";
import { type Unfilled, unfilledLines } from "../../analysis/unfilled";
import { commentedOutKeys } from "../../loader/env-file";
import { visible } from "../../report/style";
import type { FileWrite } from "../../source/files/file-write";
import { rewriting } from "../../source/files/file-write";
import type { Workspace } from "../../source/files/workspace";
import { type Encoding, encode, UTF8 } from "../../source/text/encoding";
import { SourceFile } from "../../source/text/span";
import { liveChanges } from "./changes";
import { type Proposal, propose } from "./edits";
import { type Layout, layOut } from "./layout";
import { type Draft, heldBack, Proof } from "./proof";
import type { EnvFileUpdate } from "./result";
import { variantsOf } from "./runs";
import { openSources, readAlone, type Sources, type SyncOptions } from "./sources";

export interface SyncPlan {
  readonly update: EnvFileUpdate;
  readonly write: FileWrite;
  readonly secrets: Secrets;
}

/** A proposal, without what the proofs objected to. */
interface Proved {
  readonly proofs: readonly Proof[];
  /** The keys whose edits are made. */
  readonly live: ReadonlySet<string>;
  readonly reasons: ReadonlyMap<string, Marked>;
  readonly layout: Layout;
}

/** Compose refuses UTF-16. */
function encodingOf({ own, example }: Sources): Encoding {
  const { encoding } = (own ?? example).file;
  return encoding.charset === "utf-8" ? encoding : UTF8;
}

function draftOf(sources: Sources, { edits, renames, carried }: Proposal): Draft {
  const { path, own, example } = sources;
  const edited = new Set(edits.map(({ key }) => key));
  return {
    path,
    exists: own !== undefined,
    keys: [...new Set(layOut(own, example, edits, new Map()).keys)].filter((key) => edited.has(key)),
    sampleKeys: new Set(example.blocks.flatMap(({ entry }) => (entry.value ? entry.key : []))),
    successors: new Set(renames.flatMap(({ from, to }) => (carried.has(to) && own?.byKey.has(from) ? to : []))),
    bytesWith(keys) {
      const others = new Map([...edited].flatMap((key) => (keys.has(key) ? [] : [[key, ""]])));
      return encode(layOut(own, example, edits, others).text, encodingOf(sources));
    },
  };
}

function prove(sources: Sources, proposal: Proposal, { env }: SyncOptions): Proved {
  const { own, example, past, random, secrets } = sources;
  const draft = draftOf(sources, proposal);
  const runs = draft.keys.length > 0 ? sources.runs.flatMap((run) => variantsOf(run, draft.keys, env)) : [];
  const proofs = runs.map((run) => new Proof(run, past?.of(run).resolution, draft));
  const held = heldBack(proposal.held, draft.keys, proofs);
  const reasons = new Map(Array.from(held, ([key, reason]) => [key, random.hide(secrets.message(reason))]));
  const written = new Map(Array.from(reasons, ([key, reason]) => [key, visible(mask(reason))]));
  // A random value is not worth keeping in a comment.
  const edits = proposal.edits.map((edit) =>
    held.has(edit.key) && proposal.generated.has(edit.key) ? { ...edit, value: "" } : edit,
  );
  const live = new Set(draft.keys.filter((key) => !held.has(key)));
  return { proofs, live, reasons, layout: layOut(own, example, edits, written) };
}

/** The keys that `sync` leaves alone, though the file and its example disagree on them. */
function leftAlone({ own, example, past }: Sources, secrets: Secrets): Pick<EnvFileUpdate, "commentedOut" | "dropped"> {
  const [off, optional] = [commentedOutKeys(own?.file), commentedOutKeys(example.file)];
  const isDropped = (key: string): boolean =>
    !example.byKey.has(key) && !optional.has(key) && (past?.samples.has(key) ?? true);
  return {
    commentedOut: [...example.byKey.keys()].filter((key) => !own?.byKey.has(key) && off.has(key)),
    dropped: [...(own?.byKey.keys() ?? [])].filter(isDropped).map((key) => mask(secrets.names(key))),
  };
}

/** A blank needs no value if every use has a default for it, or if the upgrade has dropped its key. */
function unfilledIn(record: Workspace, { example, past, runs, workspace }: Sources, secrets: Secrets): Unfilled[] {
  const isSpare = (name: string): boolean => {
    const uses = runs.flatMap(({ analysis }) => analysis.usesOf(name));
    if (uses.length === 0) return !example.byKey.has(name) && (past?.samples.has(name) ?? false);
    return !secrets.isSecret(name) && uses.every(({ operator }) => operator === ":-" || operator === ":+");
  };
  const samples = new Map(Array.from(example.byKey, ([key, { entry }]) => [key, entry]));
  const lines = (record.files[0]?.definitions ?? []).filter(isEnvLine);
  return unfilledLines(lines, samples, { secrets, workspace }).filter(
    ({ state, name }) => state !== "empty" || !isSpare(name),
  );
}

function otherFilesWith({ from, to }: Pick<Rename, "from" | "to">, { path, runs, workspace }: Sources): string[] {
  const files = runs
    .flatMap(({ analysis }) => analysis.envFiles)
    .filter(({ source, roles }) => roles.has("env") && workspace.realPath(source.path) !== workspace.realPath(path))
    .filter(({ lines }) => lines.some(({ name }) => name === from) && !lines.some(({ name }) => name === to));
  return [...new Set(files.map(({ source }) => workspace.show(source.path)))];
}

function describe(sources: Sources, proposal: Proposal, proved: Proved): Omit<SyncPlan, "write"> {
  const { path, own, example, random } = sources;
  const { proofs, live, reasons, layout } = proved;
  const file = new SourceFile(path, layout.text, encodingOf(sources));
  const record = readAlone(file, sources.workspace);
  const results = new Map(proofs.map((proof) => [proof, proof.with(live).analysis]));
  // A value is as secret under its new name as it was under the old one.
  const heirs = proposal.renames.flatMap(({ from, to }) => (sources.secrets.isSecret(from) ? to : []));
  const secrets = sources.secretsAfter(record, [...results.values()], heirs);

  const isAdded = (key: string): boolean => live.has(key) && !own?.byKey.has(key);
  const tooEarly = record.references.filter(({ name, owner, definition }) => !definition && owner !== name);
  const changed = own ? layout.changed : [{ start: 0, end: file.text.length }];
  const isReencoded = own !== undefined && own.file.encoding !== file.encoding;
  const update: EnvFileUpdate = {
    path,
    example: example.file.path,
    exists: own !== undefined,
    isCurrent: own?.file.text === file.text && !isReencoded,
    added: [...live].filter(isAdded).map((key) => mask(secrets.names(key))),
    held: Array.from(reasons, ([name, reason]) => ({ name, reason })),
    blanked: proposal.blanked.filter(isAdded).map((key) => mask(secrets.names(key))),
    generated: [...proposal.generated].filter((key) => live.has(key)),
    notGenerated: random.keys.filter((key) => !proposal.generated.has(key) && !reasons.has(key)),
    changes: liveChanges(results, live, secrets, random),
    isProved: [...results.values()].every(({ resolution }) => resolution.complete),
    setTooLate: [...new Set(tooEarly.map(({ name }) => name))].filter(isAdded),
    isReencoded,
    renamed: proposal.renames.map(({ from, to, isCertain }) => ({
      from,
      to,
      isCertain,
      isCarried: proposal.carried.has(to) && live.has(to),
      alsoIn: otherFilesWith({ from, to }, sources),
    })),
    changedDefaults: sources.past?.changedDefaults(own, secrets) ?? [],
    ...leftAlone(sources, secrets),
    unfilled: sources.isShared ? [] : unfilledIn(record, sources, secrets),
    addition: random.hide(joinMarked(changed.map((range) => secrets.source({ file, ...range })))),
    bytes: encode(file.text, file.encoding),
  };
  return { update, secrets };
}

export function planSync(options: SyncOptions): SyncPlan {
  const sources = openSources(options);
  const proposal = propose(sources);
  const { update, secrets } = describe(sources, proposal, prove(sources, proposal, options));
  const { path, own, isShared, workspace } = sources;
  const write = {
    ...rewriting(path, own?.file, "", workspace),
    content: [update.bytes],
    mode: isShared ? undefined : 0o600,
  };
  return { update, write, secrets };
}

/** Works out an env file that has every key of its example, and that disturbs nothing that is live. */
export const updateEnvFile = (options: SyncOptions): EnvFileUpdate => planSync(options).update;
