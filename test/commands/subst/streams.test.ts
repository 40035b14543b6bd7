import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LONGEST_REFERENCE } from "../../../src/commands/subst/passages";
import { chunked, render, renderChunks, stream } from "./rendering";

const MODES = [{}, { only: ["A", "U"] }, { keepUnset: true }, { dialect: "gnu" }, { dialect: "envsub" }];
const latin1 = (text) => Buffer.from(text, "latin1");
const utf16 = (text) => Buffer.from(text, "utf16le");

/** The output and the warnings, or else the errors. */
async function outcome(chunks, mode) {
  const warnings: string[] = [];
  const onWarning = ({ line, column, message }) => warnings.push(`${line}:${column} ${message}`);
  return renderChunks(chunks, { ...mode, onWarning }).then(
    (bytes) => [bytes.toString("latin1"), warnings],
    (error) => error.message,
  );
}

describe.each(MODES)("with %j", (mode) => {
  test("any chunking gives the same bytes and the same problems", async () => {
    const texts = "$ $$ ${ } { A U $A ${B} ${U:- ${U- \n \r\n é 🙂 \0".split(" ").map((text) => Buffer.from(text));
    const tokens = fc.constantFrom(...texts, latin1("\xff\xfe"), latin1("\xf0\x9f"), latin1("\x80"));
    const sizes = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1 });
    const same = async (parts, cuts) => {
      const bytes = Buffer.concat(parts);
      expect(await outcome(chunked(bytes, cuts), mode)).toEqual(await outcome([bytes], mode));
    };
    await fc.assert(fc.asyncProperty(fc.array(tokens, { maxLength: 20 }), sizes, same), { seed: 3, numRuns: 200 });
  });

  test("whole lines, which take the quick way, give what they give a byte at a time", async () => {
    const texts = "$ $$ ${ } { - :- :? A U ſ $A $U ${A} ${U:-d} ${U-$A} \n \n \n \r é .".split(" ");
    const same = async (parts) => {
      const bytes = Buffer.from(`first\n${parts.join("")}\n`);
      expect(await outcome([bytes], mode)).toEqual(await outcome(chunked(bytes, [1]), mode));
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.constantFrom(...texts), { maxLength: 12 }), same), {
      seed: 5,
      numRuns: 400,
    });
  });

  test.each([
    ["more names than are remembered", 12_000, 8],
    ["values that fill the output many times", 600, 1000],
    ["values that are too long to remember", 20, 5000],
  ])("a template with %s is rendered whole", async (_, count, length) => {
    const names = Array.from({ length: count }, (_, index) => `A${index}`);
    const env = Object.fromEntries(names.map((name) => [name, name.padEnd(length, "é")]));
    const template = names.map((name) => `\${${name}} \${A0}\n`).join("");
    const output = await renderChunks([Buffer.from(template)], { ...mode, env, only: mode.only && ["A*"] });
    expect(output.toString() === names.map((name) => `${env[name]} ${env.A0}\n`).join("")).toBe(true);
  });

  test("one endless line is rendered as its pieces are, however it arrives", async () => {
    const tokens = fc.constantFrom("$$", "$$A", "$A", "${A}", "${U-d}", "${U:-${B}}", "🙂", "$ ", "{}", "text");
    const units = fc.array(tokens, { minLength: 1 }).map((parts) => `${parts.join("")};`);
    const same = async (unit, size) => {
      const times = Math.ceil(50_000 / unit.length);
      const output = await renderChunks(chunked(Buffer.from(unit.repeat(times)), [size]), mode);
      expect(output.toString() === render(unit, mode).repeat(times)).toBe(true);
    };
    await fc.assert(fc.asyncProperty(units, fc.integer({ min: 5, max: 40_000 }), same), { seed: 4, numRuns: 15 });
  });

  test("bytes that are not UTF-8, a byte-order mark and CRLF are kept", async () => {
    for (const start of ["\xef\xbb\xbf", "\xff\xfe", "\xfe\xff\0", "a\0b\0", ""]) {
      const around = (middle) => latin1(`${start}caf\xe9 \xc3${middle}\xa9\r\n\xed\xa0\x80\0\xf0\x9f`);
      expect(await renderChunks([around("${A}")], mode)).toEqual(around("apple"));
    }
  });

  test.each([
    ["little-endian", (text) => utf16(`\ufeff${text}`)],
    ["big-endian", (text) => utf16(`\ufeff${text}`).swap16()],
    ["without a mark", utf16],
    ["cut short", (text) => Buffer.concat([utf16(`${text}\ud83d`), latin1("x")])],
  ])("UTF-16, %s, is rendered and stays UTF-16", async (_, save) => {
    const around = (middle) => save(`a 两 🙂 ${middle}\r\n`.repeat(300));
    expect(await renderChunks(chunked(around("${A}"), [1, 333]), mode)).toEqual(around("apple"));
  });
});

describe("a long reference", () => {
  const filler = "x".repeat(LONGEST_REFERENCE - 100);

  test("is read to its end", async () => {
    const output = await renderChunks(chunked(Buffer.from(`${filler}\${U:-\${A}${filler}}${filler}$B`), [65536]));
    expect(output.toString() === `${filler}apple${filler}${filler}berry`).toBe(true);
  });

  test("that is still open at the limit is an error in the compose dialect", async () => {
    for (const size of [1000, 3 * LONGEST_REFERENCE]) {
      const chunks = chunked(Buffer.from(`\n \${U:-\${A}${filler}${filler}}`), [size]);
      await expect(renderChunks(chunks)).rejects.toThrow("template:2:2: this reference is over the limit of 1 MiB");
    }
  });

  test.each(["gnu", "envsub"])("that never closes stays, with a warning, in the %s dialect", async (dialect) => {
    const open = `\${${filler}${filler}\n`;
    const [text, warnings] = await outcome(chunked(Buffer.from(`${open}\${A}`), [65536]), { dialect });
    expect(text === `${open}apple`).toBe(true);
    expect(warnings).toEqual(["1:1 this reference is over the limit of 1 MiB"]);
  });
});

test.each(["$A\n", "$A "])("output starts before an endless input of %j ends", async (unit) => {
  function* endless() {
    for (;;) yield Buffer.from(unit.repeat(100));
  }
  const { value } = await stream(endless()).next();
  expect(Buffer.from(value).toString()).toMatch(/^apple\sapple/);
});

test("long values come out in pieces of bounded size", async () => {
  const lengths: number[] = [];
  const env = { A: "x".repeat(100_000) };
  for await (const chunk of stream([Buffer.from("$A".repeat(50))], { env })) lengths.push(chunk.length);
  expect(lengths).toEqual(Array(50).fill(100_000));
});

test("a stream of strings is refused", async () => {
  await expect(renderChunks(["$A"])).rejects.toThrow("takes bytes");
});

test("two references whose bytes have the same hash keep their own values", async () => {
  const [first, second] = ["FDGMGHI", "LWWNKIX"];
  const output = await renderChunks([Buffer.from(`first\n$${first}\n$${second}\n`)], {
    env: { [first]: "1", [second]: "2" },
  });
  expect(output.toString()).toBe("first\n1\n2\n");
});
