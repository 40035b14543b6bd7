import { groupBy } from "../../source/groups";
import { keep } from "../../source/lazy";
import { type Definition, type Reference, type Traced, untraced } from "../../source/provenance/trace";
import { type Node, nodeAt } from "../../source/provenance/tree";
import { formatPath, type Path } from "../../source/provenance/tree-path";
import { asTracedText } from "../../source/provenance/values";
import { placeKey, type SourceFile, type Span } from "../../source/text/span";
import { Marked, mergeRanges, moved, type Range } from "./marked";
import type { SecretNames } from "./names";
import { type OwningKey, owningKeyAt } from "./owning-keys";
import { mayBePiece } from "./pieces";
import { SecretIndex, type SecretSource } from "./secret-index";
import type { PairTest } from "./shapes";
import { quotedAssignments, secretsByShape } from "./shapes";
import { secretsInSource } from "./source-text";

/** A value with more secret parts than this is masked whole. */
const MAX_PARTS = 1000;

/** A chain of so many definitions can be followed by recursion. */
const SHORT_CHAIN = 200;

const whole = ({ value }: Traced): Range[] => [{ start: 0, end: value.length }];

/** Marks the secret parts of a project's values, messages and source lines. */
export class Secrets {
  private referencesByFile: Map<SourceFile, Reference[]> | undefined;
  private readonly inSource = new Map<SourceFile, Marked>();
  private readonly inDefinition = new Map<Definition, readonly Range[]>();

  /** With several resolutions, such as the two sides of a diff, what is secret in one is secret in all. */
  constructor(
    private readonly projects: readonly SecretSource[],
    private readonly secretNames: SecretNames = {},
  ) {}

  /** Made when it is first needed, since a run with nothing to say shows no value. */
  private get index(): SecretIndex {
    const index = keep(this, "index", new SecretIndex(this.projects, this.secretNames));
    // In this order each finds the answers for those that it refers to, so a long chain needs no deep recursion.
    if (index.definitions.length > SHORT_CHAIN) {
      for (const definition of index.definitions)
        if (definition.insertions.some(({ reference }) => reference.definition?.insertions.length))
          this.ofDefinition(definition);
    }
    return index;
  }

  /** Whether a variable or a key holds a secret. */
  readonly isSecret = (name: string): boolean => this.index.isSecret(name);

  readonly holdsSecret: PairTest = (name, value) => this.index.holdsSecret(name, value);

  /** The secret parts of a value that was not parsed. */
  partsOf(name: string, value: string): readonly Range[] {
    return this.index.own(untraced(value), { name, from: 0 });
  }

  /** Whether a reference is no variable at all, as the `$def` of `PASSWORD=abc$def`. Its name is then a secret. */
  isSecretPiece(reference: Reference): boolean {
    if (!mayBePiece(reference)) return false;
    const madeFrom = reference.form === "key" ? this.index.namesMadeFrom.get(placeKey(reference)) : undefined;
    const isSecret = (inner: Reference): boolean => inner.form !== "key" && this.ofReference(inner).length > 0;
    return this.index.isSecretPiece(reference) || (madeFrom?.some((one) => isSecret(one.reference)) ?? false);
  }

  /** Any text or value. `name` is the variable or key that holds it, if any. */
  text(text: Traced | string, name?: string): Marked {
    const traced = typeof text === "string" ? untraced(text) : text;
    return new Marked(traced.value, this.ranges(traced, name === undefined ? undefined : { name, from: 0 }));
  }

  /** One of our own sentences. Its words are not searched for names, since it may well say `PASSWORD: set it`. */
  message(message: Traced): Marked {
    return new Marked(message.value, [
      ...this.inserted(message),
      ...this.index.values.findIn(message.value),
      ...secretsByShape(message.value, () => false),
      ...quotedAssignments(message.value, this.holdsSecret),
      ...this.index.inNames.findIn(message.value),
    ]);
  }

  /** A text that holds no values, but names of variables. */
  names(text: string): Marked {
    return new Marked(text, [...this.index.inNames.findIn(text), ...this.index.values.findIn(text)]);
  }

  definition(definition: Definition): Marked {
    return new Marked(definition.value, this.ofDefinition(definition));
  }

  /** A scalar that stands, or stood before it was overridden, at `path` of `root`. */
  node(node: Node, path: Path, root?: Node): Marked {
    const traced = asTracedText(node);
    return new Marked(
      traced.value,
      this.ranges(traced, this.index.keys.get(placeKey(node)) ?? owningKeyAt(root, path, node)),
    );
  }

  /** The key of `value` in a mapping. It is made from a variable when it was written as a list item, as in `- ${A}`. */
  key(key: string, value: Node): Marked {
    const insertions = value.insertions.flatMap(({ reference, at }) => {
      const start = at === undefined ? key.indexOf(reference.value) : at + key.length + 1;
      return reference.form !== "key" && start >= 0 && start < key.length ? { reference, at: start } : [];
    });
    const { secrets } = this.message({ value: key, insertions });
    return new Marked(key, key.includes("=") ? [...secrets, ...secretsByShape(key, this.holdsSecret)] : secrets);
  }

  /** A path into `root`, whose keys may be made from variables too. */
  path(path: Path, root: Node): Marked {
    const text = formatPath(path);
    const ranges = path.flatMap((step, index) => {
      const node = nodeAt(root, path.slice(0, index + 1)) ?? root;
      if (typeof step === "number" || this.key(step, node).secrets.length === 0) return [];
      return { start: formatPath(path.slice(0, index)).length + 1, end: formatPath(path.slice(0, index + 1)).length };
    });
    return new Marked(text, ranges);
  }

  /** What a reference became. */
  result(reference: Reference): Marked {
    const inSecret = this.index.spans
      .get(reference.file)
      ?.some(({ start, end }) => start <= reference.start && reference.end <= end);
    const literal = reference.outcome !== "value" && (inSecret || this.source(reference).secrets.length > 0);
    return new Marked(reference.value, literal ? whole(reference) : this.ofReference(reference));
  }

  name(reference: Reference): Marked {
    return new Marked(reference.name, this.isSecretPiece(reference) ? [{ start: 0, end: reference.name.length }] : []);
  }

  /** The text after a reference's operator, as it is written: its default, its alternate or its message. */
  argument(reference: Reference): Marked {
    const { argument, name, operator } = reference;
    const written = this.source(reference).slice(`\${${name}${operator}`.length, reference.end - reference.start - 1);
    if (written.text === argument) return written;
    return new Marked(argument, written.secrets.length > 0 ? [{ start: 0, end: argument.length }] : []);
  }

  /** A stretch of a file as it is written: a reference, its default, or a line to quote. */
  source({ file, start, end }: Span): Marked {
    let text = this.inSource.get(file);
    if (!text) {
      this.referencesByFile ??= groupBy(
        this.projects.flatMap((project) => project.references ?? []),
        (one) => one.file,
      );
      const references = this.referencesByFile.get(file) ?? [];
      const known = {
        spans: this.index.spans.get(file) ?? [],
        copies: this.index.values.findIn(file.text),
        references,
      };
      text = new Marked(file.text, secretsInSource(file, known, this));
      this.inSource.set(file, text);
    }
    return text.slice(start, end);
  }

  private ranges(traced: Traced, owner: OwningKey | undefined): Range[] {
    const ranges = [
      ...this.index.own(traced, owner),
      ...this.inserted(traced),
      ...this.index.values.findIn(traced.value),
      ...this.index.inNames.findIn(traced.value),
    ];
    return ranges.length > MAX_PARTS ? whole(traced) : mergeRanges(ranges, traced.value.length);
  }

  private inserted(traced: Traced): Range[] {
    return traced.insertions.flatMap(({ reference, at, part }) => {
      const ranges = part === "name" ? this.name(reference).secrets : this.ofReference(reference);
      return at !== undefined ? moved(ranges, at) : ranges.length > 0 ? whole(traced) : [];
    });
  }

  private ofReference(reference: Reference): readonly Range[] {
    const { name, outcome, definition, value } = reference;
    if (value === "") return [];
    if (outcome !== "value" || !definition)
      return this.ranges(reference, outcome === "default" ? { name, from: 0 } : undefined);
    const ranges = this.ofDefinition(definition);
    return ranges.length > 0 && value !== definition.value ? whole(reference) : ranges;
  }

  private ofDefinition(definition: Definition): readonly Range[] {
    let ranges = this.inDefinition.get(definition);
    if (!ranges) {
      ranges = this.ranges(definition, { name: definition.name, from: 0 });
      this.inDefinition.set(definition, ranges);
    }
    return ranges;
  }
}
