// `subst` beside GNU envsubst, from a file to a file.
import { spawnSync } from "node:child_process";
import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { EXECUTABLE, median, onNode, printTable, ratio, scratch, timeWithMemory } from "./measure.mjs";

const MB = 1_000_000;
const ROUNDS = 3;
const env = { PATH: process.env.PATH, APP: "shop", NAMESPACE: "staging", REPLICAS: "3", TAG: "1.4.2" };
const PROGRAMS = Object.entries({ Executable: EXECUTABLE, Node: onNode() });

const MANIFEST = `apiVersion: apps/v1
kind: Deployment
metadata:
  name: \${APP}-web
  namespace: $NAMESPACE
spec:
  replicas: \${REPLICAS}
  template:
    spec:
      containers:
        - name: web
          image: registry.example.com/\${APP}:\${TAG}
          ports:
            - containerPort: 8080
---
`;
const DENSE = "host=${APP} tag=$TAG\n";

const [template, output, expected] = ["template", "output", "expected"].map((name) => join(scratch, name));

function writeTemplate(unit, size) {
  const block = Buffer.from(unit.repeat(Math.ceil(MB / unit.length)));
  const descriptor = openSync(template, "w");
  for (let written = 0; written < size; written += block.length) writeFileSync(descriptor, block);
  closeSync(descriptor);
}

function render(command, target) {
  const [input, result] = [openSync(template, "r"), openSync(target, "w")];
  try {
    return timeWithMemory(command, scratch, { env, stdio: [input, result, "inherit"] });
  } finally {
    for (const descriptor of [input, result]) closeSync(descriptor);
  }
}

function compareTimes([title, unit]) {
  writeTemplate(unit, 100 * MB);
  const ours = PROGRAMS.flatMap(([name, program]) =>
    ["gnu", "compose"].map((dialect) => ({
      column: `${name}, \`${dialect}\``,
      command: [...program, "subst", "--dialect", dialect],
      ratios: [],
    })),
  );
  const theirs = Array.from({ length: ROUNDS }, () => {
    const { ms } = render(["envsubst"], expected);
    for (const { column, command, ratios } of ours) {
      ratios.push(render(command, output).ms / ms);
      if (spawnSync("cmp", ["-s", expected, output]).status !== 0) throw new Error(`${column} gave other bytes`);
    }
    return ms;
  });
  return {
    "100 MB template, time ÷ GNU envsubst": title,
    ...Object.fromEntries(ours.map(({ column, ratios }) => [column, ratio(median(ratios))])),
    "envsubst, ms": median(theirs).toFixed(0),
  };
}

export function printSubstTimes() {
  const templates = { "Manifests, five references in 15 lines": MANIFEST, "Two references in every 21 bytes": DENSE };
  printTable(Object.entries(templates).map(compareTimes));
}

/** It needs 2 GB of room in the temporary folder. */
export function printSubstMemory() {
  const cases = [
    ["Manifests", MANIFEST, []],
    ["With `--strict`", MANIFEST, ["--strict"]],
    ["On one line", MANIFEST.replaceAll("\n", " "), []],
  ];
  const rows = cases.map(([title, unit, flags]) => {
    writeTemplate(unit, 1000 * MB);
    const peak = (program) => Math.round(render([...program, "subst", ...flags], "/dev/null").memory / MB);
    return {
      "1 GB template, peak memory in MB": title,
      ...Object.fromEntries(PROGRAMS.map(([name, program]) => [name, peak(program)])),
    };
  });
  printTable(rows);
}
