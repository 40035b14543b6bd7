import { outcomeOf } from "../../interpolator/evaluate";
import type { Expression, Literal, Malformed, Template } from "../../interpolator/template";
import { LIMITS } from "../../source/diagnostics/limits";
import { literal } from "./dialects";
import { completeParts, type Passage, PassageReader, upToMargin } from "./passages";
import type { FlawSeverity, RenderPolicy } from "./policy";

/** Something wrong with a part of a passage, before it is put into words. */
export type Flaw = { readonly severity: FlawSeverity; readonly passage: Passage } & (
  | { readonly kind: "unset" | "failed" | "too-large"; readonly part: Expression }
  | { readonly kind: Malformed["kind"]; readonly part: Malformed }
  | { readonly kind: "too-long" | "operator"; readonly part: Literal }
);

/** Output is yielded at this length, since a short passage with long values may expand to any size. */
const PIECE_LENGTH = 64 * 1024;

/** Puts variables into the text of one template, as it arrives. */
export class Renderer {
  readonly reader = new PassageReader();

  constructor(
    private readonly policy: RenderPolicy,
    private readonly report: (flaw: Flaw) => void,
  ) {}

  /** Takes the next piece of the template, and gives the output that is now certain. */
  *write(text: string, atEnd: boolean): Generator<string> {
    const { reader, policy } = this;
    reader.add(text);
    let output = "";
    for (let passage = reader.peek(atEnd); passage; passage = reader.peek(atEnd)) {
      const parts = passage.isCut ? this.window(passage) : policy.parse(passage.text);
      if (!parts) continue;
      for (const part of parts) {
        output += this.part(part, passage);
        if (output.length < PIECE_LENGTH) continue;
        yield output;
        output = "";
      }
      reader.advance(passage, parts.at(-1)?.end ?? passage.text.length);
    }
    if (output !== "") yield output;
  }

  /** The parts of a window on a long line; undefined if a reference needs a wider window. */
  private window(passage: Passage): Template | undefined {
    const parts = completeParts(passage.text, this.policy.parse);
    if (parts.length > 0) return parts;
    if (this.reader.widen()) return undefined;
    const part = upToMargin(passage.text, 0);
    this.report({ kind: "too-long", part, passage, severity: this.policy.malformed });
    return [part];
  }

  private part(part: Template[number], passage: Passage): string {
    const { policy } = this;
    if (part.kind === "literal" && policy.reportsOperators) this.reportOperators(part, passage);
    if (part.kind === "literal" && !policy.isSelective) return part.text;
    if (part.kind === "expression") {
      const value = policy.isChosen(part.name) ? this.expression(part, passage) : undefined;
      if (value !== undefined) return value;
    } else if (part.kind !== "literal") {
      this.report({ kind: part.kind, part, passage, severity: part.kind === "malformed" ? policy.malformed : "error" });
    }
    return passage.text.slice(part.start, part.end);
  }

  private reportOperators({ text, start }: Literal, passage: Passage): void {
    for (const { 1: name = "", index } of text.matchAll(/\$\{([A-Za-z_]\w*):?[-=?+]/g)) {
      const part = literal(passage.text, start + index, start + index + 2 + name.length);
      if (this.policy.isChosen(name)) this.report({ kind: "operator", part, passage, severity: "warning" });
    }
  }

  /** Undefined if it stays as it is written. */
  private expression(part: Expression, passage: Passage): string | undefined {
    const { lookup, unset, keepsUnset } = this.policy;
    const value = lookup(part.name)?.value;
    const outcome = outcomeOf(part.operator, value);
    if (outcome === "value") return value;
    if (outcome === "default" || outcome === "alternate") return this.argument(part, passage);
    if (outcome === "failed") this.report({ kind: "failed", part, passage, severity: "error" });
    if (outcome !== "unset") return "";
    if (unset) this.report({ kind: "unset", part, passage, severity: unset });
    return keepsUnset ? undefined : "";
  }

  private argument(part: Expression, passage: Passage): string {
    let value = "";
    for (const inner of part.argument) {
      value += this.part(inner, passage);
      if (value.length <= LIMITS.valueLength) continue;
      this.report({ kind: "too-large", part, passage, severity: "error" });
      return "";
    }
    return value;
  }
}
