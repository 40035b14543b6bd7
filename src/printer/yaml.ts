import { Timestamp } from "../source/provenance/timestamp";
import { formatFloat } from "../source/provenance/values";
import { encodeUtf8 } from "../source/text/encoding";
import type { Entries, Printable } from "./layout";
import { yamlText } from "./yaml-text";

const LONGEST_KEY_BYTES = 128;

const isSimpleKey = (key: string): boolean =>
  !/[\n\r\x85\u2028\u2029]/.test(key) &&
  (key.length * 3 <= LONGEST_KEY_BYTES || encodeUtf8(key).length <= LONGEST_KEY_BYTES);

const isBlock = (value: Printable): value is Entries | readonly Printable[] =>
  typeof value === "object" && (Array.isArray(value) ? value.length > 0 : value instanceof Map && value.size > 0);

function endsLine(text: string): boolean {
  const last = text.charCodeAt(text.length - 1);
  return last === 0x0a || last === 0x2028 || last === 0x2029;
}

class YamlWriter {
  private readonly chunks: string[] = [];
  private readonly keys = new Map<string, string>();

  constructor(private readonly step: number) {}

  text(): string {
    return this.chunks.join("");
  }

  /** Writes a value after `lead`, the start of its line. A collection's first entry goes on that line too. */
  value(value: Printable, lead: string, indent: number): void {
    if (!isBlock(value)) {
      const written = this.inline(value, lead.length, indent);
      // A literal block may end its line itself.
      this.chunks.push(endsLine(written) ? lead + written : `${lead}${written}\n`);
      return;
    }
    const margin = " ".repeat(indent);
    let start = lead;
    value.forEach((below: Printable, key: string | number) => {
      if (typeof key === "number") this.value(below, `${start}- `, indent + 2);
      else this.entry(key, below, start, indent);
      start = margin;
    });
  }

  private entry(key: string, value: Printable, lead: string, indent: number): void {
    let written = this.keys.get(key);
    if (written === undefined && !isSimpleKey(key)) {
      this.value(key, `${lead}? `, indent + 2);
      this.value(value, `${" ".repeat(indent)}: `, indent + 2);
      return;
    }
    if (written === undefined) {
      written = yamlText(key);
      this.keys.set(key, written);
    }
    const inner = indent + this.step;
    if (isBlock(value)) {
      this.chunks.push(`${lead}${written}:\n`);
      this.value(value, " ".repeat(inner), inner);
    } else this.value(value, `${lead}${written}: `, inner);
  }

  private inline(value: Printable, column: number, indent: number): string {
    if (typeof value === "string") return yamlText(value, { column, indent });
    if (typeof value === "number") return formatFloat(value);
    if (value instanceof Timestamp) return value.toJSON();
    return value instanceof Map ? "{}" : Array.isArray(value) ? "[]" : String(value);
  }
}

/** YAML in Compose's own layout, which the `yaml` package does not produce. */
export function writeYaml(value: Printable, indent = 2): string {
  const writer = new YamlWriter(indent);
  writer.value(value, "", 0);
  return writer.text();
}
