import { expect, test } from "vitest";
import { composenv } from "../../harness";
import { web } from "../check/run";

const explain = async (subject, files) => (await composenv(`explain ${subject}`, { files })).stdout;
const STAGES = "FROM a AS make\nENV A=early\nFROM b\nCOPY --from=make / /\n";

test("shows the line of an env_file that lost, also where a variable wins", async () => {
  for (const value of ["2", "${A:-2}"]) {
    const files = {
      "compose.yaml": web("image: a", "env_file: a.env", "environment:", `  A: ${value}`),
      "a.env": "A=1",
    };
    expect(await explain("A", files)).toMatch(/a\.env:1 +loses to compose\.yaml:6/);
  }
});

test("gives no container the ENV of a stage that is left behind", async () => {
  const text = await explain("A", { "compose.yaml": web("build: ."), Dockerfile: STAGES });
  expect(text).toMatch(/No container gets it.*not in the image/);
});

test("heads with the ENV that the container does get", async () => {
  const text = await explain("A", { "compose.yaml": web("build: ."), Dockerfile: `${STAGES}ENV A=late\n` });
  expect(text).toMatch(/^A=late in web/);
});

test.each(["P", "POSTGRES_PASSWORD", "services.web.environment.POSTGRES_PASSWORD"])(
  "says of %s that the image reads it only on its first start",
  async (subject) => {
    const files = (image) => ({
      "compose.yaml": web(`image: ${image}`, "environment: [POSTGRES_PASSWORD=$P]"),
      ".env": "P=a",
    });
    expect(await explain(subject, files("postgres"))).toContain("reads POSTGRES_PASSWORD only on its first start");
    expect(await explain(subject, files("a"))).not.toContain("first start");
  },
);
