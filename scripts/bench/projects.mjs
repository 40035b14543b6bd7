// The projects that the benchmark takes when it is given none.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../plugins.mjs";

const service = (number) => `  worker${number}:
    <<: *worker
    image: registry.example.com/worker${number}:\${RELEASE_${number}:-stable}
    command: work --queue \${QUEUE_${number}}
    ports: ["\${PORT_${number}}:9000"]
    environment:
      QUEUE_URL: amqp://worker:\${QUEUE_PASSWORD}@queue/\${QUEUE_${number}}
      LOG_LEVEL: \${LOG_LEVEL:-info}
`;

function generate(folder, count) {
  const numbers = Array.from({ length: count }, (_, number) => number);
  const head = "x-worker: &worker\n  restart: unless-stopped\n  volumes: [./data:/data]\nservices:\n";
  const lines = numbers.map((number) => `QUEUE_${number}=jobs-${number}\nPORT_${number}=${10_000 + number}\n`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "compose.yaml"), head + numbers.map(service).join(""));
  writeFileSync(join(folder, ".env"), `QUEUE_PASSWORD=pear-tree-17\n${lines.join("")}`);
}

/** It lies beside the clone with Compose's recorded answers, and writes two public projects besides generated ones. */
const WORKLOADS = join(ROOT, "../shared/workloads.mjs");

/** Writes the projects into a folder, and gives their paths by name. The first is the small one. */
export function writeProjects(folder) {
  if (existsSync(WORKLOADS)) {
    const lines = execFileSync(process.execPath, [WORKLOADS, folder], { encoding: "utf8" }).trim().split("\n");
    return new Map(lines.map((line) => line.split("\t")));
  }
  const projects = new Map([["shop", join(folder, "shop")]]);
  cpSync(join(ROOT, "fixtures/shop"), projects.get("shop"), { recursive: true });
  for (const count of [50, 500, 5000]) {
    generate(join(folder, `services-${count}`), count);
    projects.set(`services-${count}`, join(folder, `services-${count}`));
  }
  return projects;
}
