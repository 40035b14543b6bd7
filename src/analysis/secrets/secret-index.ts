import type { Resolution } from "../../model/resolve";
import type { Definition, Insertion, Reference, Traced } from "../../source/provenance/trace";
import type { Text } from "../../source/provenance/tree";
import { isText, visit } from "../../source/provenance/tree";
import { asTracedText } from "../../source/provenance/values";
import { placeKey, type SourceFile, type Span } from "../../source/text/span";
import { isWholePassword } from "../../source/text/url";
import { accountPasswords } from "./accounts";
import { KnownValues } from "./known-values";
import type { Range } from "./marked";
import { moved } from "./marked";
import type { NameKind } from "./names";
import { nameKinds, type SecretNames } from "./names";
import { type OwningKey, owningKeyAt } from "./owning-keys";
import { continuationLinesOf, isInHash, seemsPiece } from "./pieces";
import type { PairTest } from "./shapes";
import { secretsByShape } from "./shapes";
import { urlTokens } from "./url-tokens";
import { isSecretUnder, randomParts, SHORTEST_RANDOM } from "./values";

/** A resolution, or the build of a service, or just some env files. */
export interface SecretSource extends Partial<Pick<Resolution, "files" | "documents" | "references" | "variables">> {
  readonly definitions?: readonly Definition[] | undefined;
}

/** A value made of more variables than this is not searched for random text of its own. */
const MAX_INSERTIONS = 100;

/** What one pass over all that is written tells of the secrets: their names, their values and their places. */
export class SecretIndex {
  /** In the order in which they were read. */
  readonly definitions: readonly Definition[];
  private readonly kindOfName: (name: string) => NameKind;
  /** Variables with harmless names that are used as a password, or as the whole of another secret. */
  private readonly usedAsSecrets = new Set<string>();
  /** References that are really a piece of a secret with a `$` in it. */
  private readonly pieces = new Set<Reference>();
  /** The secret key that each scalar stands under, by its place. An alias may put the same scalar under other keys. */
  readonly keys = new Map<string, OwningKey>();
  readonly values = new KnownValues();
  /** Secrets that became names: the later lines of one in an env file, and list entries written as `KEY:value`. */
  readonly inNames = new KnownValues();
  /** What went into the list entries that have no `=`, by their places. All of such an entry is a name. */
  readonly namesMadeFrom = new Map<string, readonly Insertion[]>();
  readonly spans = new Map<SourceFile, Range[]>();

  constructor(projects: readonly SecretSource[], names: SecretNames) {
    this.kindOfName = nameKinds(names);
    for (const { form, owner, name } of projects.flatMap(({ references = [] }) => references)) {
      if (form === "key" && owner[0] === "secrets") this.usedAsSecrets.add(name);
    }
    for (const root of projects.flatMap(({ documents = [] }) => documents)) {
      visit(root, (node, path) => {
        if (node.kind !== "scalar" || node.value === null) return;
        const owner = owningKeyAt(root, path, node);
        if (node.route && owner && owner.name === path.at(-1) && this.isSecret(owner.name))
          this.keys.set(placeKey(node), owner);
        if (isText(node) && typeof path.at(-1) === "number") this.learnEntry(node);
        this.learn(asTracedText(node), owner, node);
      });
    }
    this.definitions = projects.flatMap((source) =>
      [...(source.files ?? []), source].flatMap((part) => part.definitions ?? []),
    );
    // A definition refers only to earlier ones. So uses are followed from the last, and values from the first.
    for (const definition of this.definitions.toReversed())
      this.learn(definition, { name: definition.name, from: 0 }, definition.span);
    for (const definition of projects.flatMap(({ variables }) => variables?.all() ?? [])) {
      if (!definition.span && this.holdsSecret(definition.name, definition.value)) this.values.add(definition.value);
    }
    for (const { name, span } of this.definitions) {
      for (const line of span && this.isSecret(name) ? continuationLinesOf(span) : []) {
        this.values.add(line);
        this.inNames.add(line);
      }
    }
  }

  /** Whether a name is one for a secret, whatever its value. */
  readonly isSecret = (name: string): boolean => this.holdsSecret(name, "");

  readonly holdsSecret: PairTest = (name, value) => isSecretUnder(this.kindOf(name), value);

  isSecretPiece(reference: Reference): boolean {
    return this.pieces.has(reference) || (reference.form === "key" && this.inNames.findIn(reference.name).length > 0);
  }

  /** The parts that are secret whatever went into them. */
  own(traced: Traced, owner: OwningKey | undefined): Range[] {
    const { value, insertions } = traced;
    if (this.isAllSecret(traced, owner)) return [{ start: owner?.from ?? 0, end: value.length }];

    // Most values are one short word, such as a version or a switch.
    if (value.length < 10 && /^[\w.-]+$/.test(value)) return [];
    const byShape = secretsByShape(value, this.holdsSecret);
    const kind = owner && this.kindOf(owner.name);
    if (!owner || !kind || kind === "exempt" || insertions.length > MAX_INSERTIONS) return byShape;
    const shortest = SHORTEST_RANDOM[kind];
    const text = value.slice(owner.from);
    // What a variable put in is judged under that variable's name, which may say that it is public.
    const isLiteral = ({ start, end }: Range): boolean =>
      !insertions.some(({ reference, at }) => at === undefined || (at < end && start < at + reference.value.length));
    const parts = [...(shortest ? randomParts(text, shortest) : []), ...urlTokens(text)];
    const random = moved(parts, owner.from).filter(isLiteral);
    return [...byShape, ...random, ...moved(accountPasswords(owner.name, text), owner.from)];
  }

  private kindOf(name: string): NameKind {
    const kind = this.kindOfName(name);
    return this.usedAsSecrets.has(name) && kind !== "listed" && kind !== "exempt" ? "password" : kind;
  }

  /** A value that has lost a part to a `$` cannot be judged by its looks, and a hash no longer looks like one. */
  private isAllSecret({ value, insertions }: Traced, owner: OwningKey | undefined): boolean {
    const lost = insertions.filter(({ reference }) => reference.form === "plain" && reference.outcome === "unset");
    if (lost.some(({ reference }) => isInHash(reference))) return true;
    return owner !== undefined && this.holdsSecret(owner.name, lost.length > 0 ? "" : value.slice(owner.from));
  }

  /** In `- KEY:value` all of the entry is a name. `Auth:Password=…` is a key that is meant to have a colon. */
  private learnEntry(node: Text): void {
    if (node.insertions.length > 0 && !node.value.includes("="))
      this.namesMadeFrom.set(placeKey(node), node.insertions);
    const [, name = "", gap = "", rest = ""] = /^([\w.-]+)(: *)(?!\/|[A-Za-z:_]+=[^=])(.+)/s.exec(node.value) ?? [];
    if (!rest || !this.holdsSecret(name, rest)) return;
    this.inNames.add(node.value.replace(/=.*/s, ""), name.length + gap.length);
    this.values.add(rest);
    this.noteSpan(node, name);
  }

  /** Takes note of what a written value tells: where its secret lies, and what the references in it are. */
  private learn(traced: Traced, owner: OwningKey | undefined, span: Span | undefined): void {
    const ranges = this.own(traced, owner);
    if (owner && span && ranges.length > 0 && this.isAllSecret(traced, owner) && this.isSecret(owner.name))
      this.noteSpan(span, owner.name);
    for (const { start, end } of ranges) this.values.add(traced.value.slice(start, end));
    for (const insertion of traced.insertions) this.learnReference(insertion, ranges, traced.value);
  }

  private learnReference({ reference, at = 0 }: Insertion, ranges: readonly Range[], value: string): void {
    const end = at + reference.value.length;
    const range = ranges.find((secret) => secret.start <= at && end <= secret.end);
    const emptyPassword = !range && end === at && isWholePassword(value, at, end);
    if (!range && !emptyPassword) return;
    const isAll = !range || (range.start === at && range.end === end);
    if (seemsPiece(reference, isAll, this.isSecret)) this.pieces.add(reference);
    else if (isAll) this.usedAsSecrets.add(reference.name);
    const inner = [isAll ? { start: 0, end: reference.value.length } : { start: -1, end: reference.value.length + 1 }];
    for (const insertion of reference.insertions) this.learnReference(insertion, inner, reference.value);
  }

  /** The span of an env file's line, or of a list item, starts with the key, which is no secret. */
  private noteSpan({ file, start, end }: Span, key: string): void {
    const head = file.text.slice(start, Math.min(end, start + key.length + 20));
    const lead = /^["']?([^\s=:]+)\s*[=:]\s*/.exec(head);
    const ranges = this.spans.get(file) ?? [];
    if (head !== key) ranges.push({ start: start + (lead?.[1] === key ? lead[0].length : 0), end });
    this.spans.set(file, ranges);
  }
}
