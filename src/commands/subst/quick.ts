import { decodeUtf8, encodeUtf8 } from "../../source/text/encoding";
import type { RenderPolicy } from "./policy";
import { Renderer } from "./renderer";

export const NEWLINE = 0x0a;
const DOLLAR = 0x24;
const OPEN = 0x7b;
const CLOSE = 0x7d;

const OUTPUT_BYTES = 256 * 1024;
/** These bound the memory for tokens. What lies beyond them is left to the renderer. */
const MAX_TOKENS = 10_000;
const MAX_TOKEN_BYTES = 256;
const MAX_RESULT_BYTES = 1024;

interface Token {
  readonly written: Uint8Array;
  readonly result: Uint8Array;
}

/** 1 for each byte of a word. Those beyond ASCII count, since Compose takes two such letters into a name. */
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= 0x80 || /\w/.test(String.fromCharCode(byte))),
);

/**
 * The end of the token at a `$`, or -1 if there is none. A token is a run of `$` signs, and then a word, or braces with
 * no `$`, brace or line break inside. In every dialect it means the same wherever it stands.
 */
function tokenEnd(lines: Uint8Array, start: number): number {
  let at = start + 1;
  while (lines[at] === DOLLAR) at++;
  if (lines[at] !== OPEN) {
    while (IN_WORD[lines[at] as number] === 1) at++;
    return at;
  }
  for (at++; lines[at] !== CLOSE; at++) {
    const byte = lines[at];
    if (byte === DOLLAR || byte === OPEN || byte === NEWLINE) return -1;
  }
  return at + 1;
}

function isAt(lines: Uint8Array, start: number, end: number, written: Uint8Array): boolean {
  if (written.length !== end - start) return false;
  for (let at = 0; at < written.length; at++) if (written[at] !== lines[start + at]) return false;
  return true;
}

/**
 * Renders common lines of UTF-8 several times as fast as the renderer, without making text of them. It knows no
 * dialect: it asks the renderer once what each token becomes, and stops before a line that has anything else.
 */
export class QuickRenderer {
  /** By a hash of their bytes. */
  private readonly tokens = new Map<number, Token>();
  private output: Uint8Array | undefined;

  constructor(private readonly policy: RenderPolicy) {}

  /** Renders as many of the first lines as it can, and tells their length and their number. `lines` ends with a line break. */
  write(lines: Uint8Array): { output: Uint8Array; length: number; count: number } {
    this.output ??= new Uint8Array(OUTPUT_BYTES);
    const { output } = this;
    let to = 0;
    let length = 0;
    let outputLength = 0;
    let count = 0;
    const size = lines.length;
    const room = OUTPUT_BYTES - MAX_RESULT_BYTES;
    for (let at = 0; at < size && to < room; ) {
      const byte = lines[at] as number;
      if (byte === DOLLAR) {
        const end = tokenEnd(lines, at);
        const result = end < 0 ? undefined : this.resultOf(lines, at, end);
        if (!result) break;
        for (let index = 0; index < result.length; index++) output[to++] = result[index] as number;
        at = end;
        continue;
      }
      output[to++] = byte;
      at++;
      if (byte !== NEWLINE) continue;
      length = at;
      outputLength = to;
      count++;
    }
    return { output: output.slice(0, outputLength), length, count };
  }

  private resultOf(lines: Uint8Array, start: number, end: number): Uint8Array | undefined {
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 131) + (lines[at] as number)) & 0x3fffffff;
    const known = this.tokens.get(hash);
    if (!known) return this.learn(hash, new Uint8Array(lines.subarray(start, end)));
    return isAt(lines, start, end, known.written) ? known.result : undefined;
  }

  /** Undefined for a token that has a flaw, which the renderer must report in its place. */
  private learn(hash: number, written: Uint8Array): Uint8Array | undefined {
    if (this.tokens.size >= MAX_TOKENS || written.length > MAX_TOKEN_BYTES) return undefined;
    let isFlawed = false;
    const renderer = new Renderer(this.policy, () => {
      isFlawed = true;
    });
    const result = encodeUtf8([...renderer.write(decodeUtf8(written), true)].join(""));
    if (isFlawed || result.length > MAX_RESULT_BYTES) return undefined;
    this.tokens.set(hash, { written, result });
    return result;
  }
}
