// Bun runs this, to compile src/cli/executable.ts. build.mjs gives it the job as JSON.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PLUGINS, ROOT } from "../plugins.mjs";

const { aot, inputsFile, ...job } = JSON.parse(process.argv[2]);

/** Node's modules lead to these, so Bun would keep them. Without the first row, the executable can reach no network. */
const REMOVED = [
  ...["fetch", "serve", "sockets", "dns", "udp", "s3", "bundled-root-certs"],
  ...["interpreter", "native-code", "inspector", "profiler", "source-maps", "process-report", "execve", "ipc"],
  ...["brotli", "cookie", "glob", "serialize", "terminal", "url-pattern", "web-crypto"],
];

const languageServer = {
  name: "language-server",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/lsp\.js$/ }, () => ({ path: join(ROOT, "src/lsp/main.ts") }));
  },
};

const MACHINE_CODE = { aot: true, functionSource: false, explain: "trim", trim: { locales: ["en"], remove: REMOVED } };

const { success, logs, metafile } = await Bun.build({
  entrypoints: [join(ROOT, "src/cli/executable.ts")],
  target: "bun",
  format: "esm",
  plugins: [languageServer, ...PLUGINS],
  metafile: true,
  throw: false,
  ...(!aot && { bytecode: true, minify: true }),
  compile: {
    autoloadDotenv: false,
    autoloadBunfig: false,
    disallowCodeGenerationFromStrings: "strict",
    ...(aot ? MACHINE_CODE : { trim: true }),
    ...job,
  },
});

// Code that hides what it loads would make the file half as large again.
const faults = logs.filter(({ level, message }) => level === "error" || message.startsWith("trim: blocked"));
for (const { position, message } of faults)
  console.error(position ? `${position.file}:${position.line}:` : "", message);
if (!success || faults.length > 0) process.exit(1);
writeFileSync(inputsFile, JSON.stringify({ metafile }));
