import { Codec } from "./codec";
import { NEWLINE, type QuickRenderer } from "./quick";
import type { Renderer } from "./renderer";

/** Puts variables into the bytes of one template, as they arrive. */
export class ByteRenderer {
  private readonly codec = new Codec();

  constructor(
    private readonly renderer: Renderer,
    private readonly quick: QuickRenderer,
  ) {}

  /** The whole lines of a chunk are tried the quick way. What lies around them goes to the renderer as text. */
  *write(chunk: Uint8Array, atEnd: boolean): Generator<Uint8Array> {
    const { codec, renderer } = this;
    const linesEnd = chunk.lastIndexOf(NEWLINE) + 1;
    let at = chunk.indexOf(NEWLINE) + 1;
    yield* this.asText(chunk.subarray(0, at), false);
    while (at < linesEnd && codec.isUtf8 && renderer.reader.isEmpty) {
      const { output, length, count } = this.quick.write(chunk.subarray(at, linesEnd));
      if (count === 0) break;
      renderer.reader.skipLines(count);
      at += length;
      yield output;
    }
    yield* this.asText(chunk.subarray(at), atEnd);
    if (atEnd && codec.rest.length > 0) yield codec.rest;
  }

  private *asText(bytes: Uint8Array, atEnd: boolean): Generator<Uint8Array> {
    const { codec, renderer } = this;
    for (const text of renderer.write(codec.decode(bytes, atEnd), atEnd)) yield codec.encode(text);
  }
}
