// Random values for `--generate`.

import { joinMarked, MASK, type Marked } from "../../analysis/secrets/marked";
import { isOnlyPlaceholder } from "../../analysis/secrets/placeholders";
import type { Secrets } from "../../analysis/secrets/secrets";
import { usageError } from "../../source/diagnostics/usage-error";
import { globMatcher } from "../../source/text/glob";
import { didYouMean } from "../../source/text/similar";
import { type Block, namesIn } from "./blocks";

/** Safe in a URL, a shell and an env file alike. */
const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/** 190 bits. */
const LENGTH = 32;

function randomText(): string {
  let text = "";
  // Six bits give 64 numbers. The last two are thrown away, so that no character is likelier than another.
  while (text.length < LENGTH)
    for (const byte of crypto.getRandomValues(new Uint8Array(LENGTH))) text += ALPHABET.charAt(byte % 64);
  return text.slice(0, LENGTH);
}

/** Makes the values of the keys that `--generate` names, and keeps them out of all that is shown. */
export class RandomValues {
  readonly names: (key: string) => boolean;
  /** The keys that it names. */
  readonly keys: readonly string[];
  private readonly patterns: readonly string[];
  private readonly made = new Set<string>();
  /** The values of whole keys, by the samples that they replace. */
  private readonly bySample = new Map<string, string>();

  /** Throws a `UsageError` for a name that is none of the keys, and if no pattern matches any. */
  constructor(
    lists: readonly string[],
    keys: readonly string[],
    private readonly isSample: (key: string, text: string) => boolean,
    private readonly secrets: Secrets,
  ) {
    this.patterns = lists.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean);
    this.names = globMatcher(this.patterns);
    this.keys = keys.filter(this.names);
    const stray = this.patterns.find((name) => this.keys.length === 0 || (!/[*?]/.test(name) && !keys.includes(name)));
    if (stray === undefined) return;
    const help = `${didYouMean(stray, keys)}Name keys of the env file or of its example.`;
    throw usageError(`--generate ${stray} matches no key`, help);
  }

  /** The new values for those of the blocks that are named, and are empty or hold a sample. */
  fill(blocks: ReadonlyMap<string, Block>): Map<string, string> {
    const named = [...blocks].filter(([key]) => this.names(key));
    const values = new Map<string, string>();
    // Whole values come first, so that a URL with the same sample password gets the same new one.
    for (const [key, block] of named) if (this.isBlankOrSample(key, block)) values.set(key, this.whole(block));
    for (const [key, block] of named) {
      const value = values.has(key) ? undefined : this.withNewSecrets(key, block);
      if (value !== undefined) values.set(key, value);
    }
    return values;
  }

  /** The text with a mask in the place of each random value, which not even `--show-secrets` takes off. */
  hide(marked: Marked): Marked {
    if (this.made.size === 0) return marked;
    const parts: (Marked | string)[] = [];
    let copied = 0;
    for (const { 0: value, index } of marked.text.matchAll(new RegExp([...this.made].join("|"), "g"))) {
      parts.push(marked.slice(copied, index), MASK);
      copied = index + value.length;
    }
    return joinMarked([...parts, marked.slice(copied)]);
  }

  private isBlankOrSample(key: string, { entry: { value }, value: written }: Block): boolean {
    if (!value || namesIn(written).length > 0) return false;
    const [secret] = this.secrets.text(value.text, key).secrets;
    // A pattern such as `SESSION_*` does not mean `SESSION_TIMEOUT=30`, but a key's full name means that key.
    const isMeant = secret ? secret.end - secret.start === value.text.length : this.patterns.includes(key);
    return (
      written === "" ||
      value.text === "" ||
      isOnlyPlaceholder(value.text) ||
      (isMeant && this.isSample(key, value.text))
    );
  }

  private whole({ entry: { value } }: Block): string {
    const [sample, random] = [value?.text ?? "", this.random()];
    if (!this.bySample.has(sample)) this.bySample.set(sample, random);
    return random;
  }

  /** Replaces the sample secrets inside a value, such as the password of a URL, or a default. */
  private withNewSecrets(key: string, { entry: { value } }: Block): string | undefined {
    if (!value || !this.isSample(key, value.text)) return undefined;
    const { text, secrets } = this.secrets.source(value);
    const replaced = secrets.reduceRight((rest, { start, end }) => {
      const sample = text.slice(start, end);
      const [opening, closing] = [start === 0 && value.quote, end === text.length && value.quote];
      const random = this.bySample.get(sample) ?? this.random();
      return rest.slice(0, start) + (opening || "") + random + (closing || "") + rest.slice(end);
    }, text);
    return secrets.length > 0 ? replaced : undefined;
  }

  private random(): string {
    const value = randomText();
    this.made.add(value);
    return value;
  }
}
