import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const manual = readdirSync("docs")
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

const prose = (page: string): string => readFileSync(page, "utf8").replace(/^```[\s\S]*?^```$/gm, "");

const linksOf = (page: string): string[] =>
  Array.from(prose(page).matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link = ""]) => link);

/** As GitHub makes them of the headings. */
const anchorsOf = (page: string): string[] =>
  Array.from(prose(page).matchAll(/^#+ (.*)$/gm), ([, heading = ""]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(["README.md", ...manual])("every link of %s leads somewhere", (page) => {
  const broken = linksOf(page).filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README leads to every page", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(manual));
});

test("every rule has a section", () => {
  expect(anchorsOf("docs/rules.md")).toEqual(expect.arrayContaining(readdirSync("fixtures/rules")));
});
