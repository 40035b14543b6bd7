import { decode, decodeUtf8, type Encoding, encode, UTF8 } from "../../source/text/encoding";

/** The first bytes may suggest UTF-16; a longer sample confirms it. */
const SIGNATURE_BYTES = 4;
const SAMPLE_BYTES = 4096;
/** Real UTF-16 text has a reference, a line break or some ASCII. Other bytes, decoded as UTF-16, do not. */
const READABLE = /\$[{\w]|\n|[ -~]{4}/;

function concatBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}

/** Undefined until there are enough bytes to tell. A byte-order mark is left in the text, and so is kept. */
function encodingOf(head: Uint8Array, atEnd: boolean): Encoding | undefined {
  if (head.length < SIGNATURE_BYTES && !atEnd) return undefined;
  const { charset } = decode(head.subarray(0, SIGNATURE_BYTES)).encoding;
  if (charset === "utf-8") return UTF8;
  if (head.length < SAMPLE_BYTES && !atEnd) return undefined;
  return READABLE.test(decode(head.subarray(0, SAMPLE_BYTES)).text) ? { charset, byteOrderMark: false } : UTF8;
}

/** The length without a last character that the next chunk may complete. */
function wholeUtf8Length(bytes: Uint8Array): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes.at(-back) ?? 0;
    if (byte >= 0xc0) return bytes.length - back;
    if (byte < 0x80) break;
  }
  return bytes.length;
}

/** Unit by unit, since a TextDecoder would replace half a surrogate pair. */
function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 2) text += String.fromCharCode(view.getUint16(at, littleEndian));
  return text;
}

/** Turns the chunks of one template into text, and text back into the same encoding, without losing a byte. */
export class Codec {
  private encoding: Encoding | undefined;
  /** Bytes that are not text yet. At the end, that is at most the odd byte of a UTF-16 file that was cut short. */
  rest: Uint8Array = new Uint8Array();

  get isUtf8(): boolean {
    return this.encoding?.charset === "utf-8";
  }

  decode(chunk: Uint8Array, atEnd: boolean): string {
    const bytes = concatBytes(this.rest, chunk);
    this.encoding ??= encodingOf(bytes, atEnd);
    const charset = this.encoding?.charset;
    const utf8Length = atEnd ? bytes.length : wholeUtf8Length(bytes);
    const length = charset === "utf-8" ? utf8Length : charset ? bytes.length - (bytes.length % 2) : 0;
    // A copy, since the caller may fill its chunk again.
    this.rest = Uint8Array.from(bytes.subarray(length));
    const whole = bytes.subarray(0, length);
    return charset === "utf-8" ? decodeUtf8(whole) : decodeUtf16(whole, charset === "utf-16le");
  }

  encode(text: string): Uint8Array {
    return encode(text, this.encoding ?? UTF8);
  }
}
