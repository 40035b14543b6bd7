// Bun runs this, to compile src/cli/executable.ts. build.mjs gives it the job as JSON.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PLUGINS, ROOT } from "../plugins.mjs";

const { aot, inputsFile, ...job } = JSON.parse(process.argv[2]);

/**
 * The parts of Bun that we do without. For machine code it would find most of them by itself, but for bytecode none.
 * Without the first, the executable has no way to the network.
 */
const REMOVED = [
  "fetch serve sockets dns udp http2 http3 websocket bundled-root-certs s3 redis sql",
  "cli bundler macros test plugin native-code webassembly worker node-vm shadow-realm module-graph",
  "inspector profiler source-maps process-report bun-jsc bun-info",
  "execve reload ipc serialize shell terminal cron webview open-in-editor dialogs",
  "sqlite image archive html-rewriter brotli web-crypto password secrets intl-segmenter temporal",
  "markdown yaml toml json5 jsonc jsonl xml glob semver diff color cookie csrf url-pattern fs-router",
].flatMap((names) => names.split(" "));

const languageServer = {
  name: "language-server",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/lsp\.js$/ }, () => ({ path: join(ROOT, "src/lsp/executable.ts") }));
  },
};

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
    trim: { locales: ["en"], remove: aot ? [...REMOVED, "interpreter"] : REMOVED },
    ...(aot && { aot, functionSource: false, explain: "trim" }),
    ...job,
  },
});

// Code that hides what it loads would make the file half as large again.
const faults = logs.filter(({ level, message }) => level === "error" || message.startsWith("trim: blocked"));
for (const { position, message } of faults)
  console.error(position ? `${position.file}:${position.line}:` : "", message);
if (!success || faults.length > 0) process.exit(1);
writeFileSync(inputsFile, JSON.stringify({ metafile }));
