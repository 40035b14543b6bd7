import { expect, test } from "vitest";
import { db, sync } from "./syncing";

const synced = (own, example) =>
  sync({ "compose.yaml": db(), ".env.example": example, ...(own === undefined ? {} : { ".env": own }) });

test.each([
  ["a line of the user's", "A=1\n\n# Mine\nU=${K}/x", "# Why\nK=1", "A=1\n\n# Why\nK=1\n# Mine\nU=${K}/x"],
  ["one that needs another in turn", "U=$K\n", "K=$L\nL=1\nM=2", "L=1\nK=$L\nU=$K\n\nM=2\n"],
  ["a new key above it", "A=1\n", "U=$K\nK=1", "A=1\n\nK=1\nU=$K\n"],
  ["a line of a new file", undefined, "U=$K\n\nK=1", "K=1\nU=$K\n\n"],
  ["a line that follows a quoted # line", 'A="x\n# y"\nU=$K\n', "K=1", 'A="x\n# y"\nK=1\nU=$K\n'],
  ["an assignment that shares its line", 'A="x" U=$K\n', "K=1", 'A="x"\nK=1\n U=$K\n'],
])("a key goes before %s that refers to it", (_, own, example, expected) => {
  expect(synced(own, example).text).toBe(expected);
});

test.each(["U='$K'\n", 'U="\\$K"\n', "U=$$K\n"])("%j refers to nothing", (own) => {
  expect(synced(own, "K=1").text).toBe(`${own}\nK=1\n`);
});

test("a key that needs a later line of the user's stays below, and that is said", () => {
  expect(synced("U=$K\nA=1\n", "K=$A")).toMatchObject({ text: "U=$K\nA=1\n\nK=$A\n", setTooLate: ["K"] });
});

test("every line of a value that is held back is commented out", () => {
  const files = { "compose.yaml": db(), ".env.example": 'K="a\nb"', a: "K=1", b: "" };
  expect(sync(files, { envFiles: ["a", "b"], from: ".env.example" }).text).toMatch(/\n# K="a\n# b"\n$/);
});

test("a comment with no value before it does not become the value", () => {
  expect(synced("A=1\n", "K= # Optional\nL=#fff").text).toBe('A=1\n\nK="" # Optional\nL=#fff\n');
});

test("the result is never UTF-16", () => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  expect(synced(undefined, wide("A=é\r\n")).text).toBe("A=é\r\n");
  expect(synced("B=1\n", wide("A=é\r\n")).text).toBe("B=1\n\nA=é\n");
  expect(synced(wide("A=é\r\n"), "A=1")).toMatchObject({
    text: "A=é\r\n",
    isCurrent: false,
    said: expect.stringContaining("UTF-16"),
  });
});
