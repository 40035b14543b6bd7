// Starts dist/cli.js. It is bundled apart from it, since it runs before the code cache is in use.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { CodeCache } from "../node/code-cache";
import type * as Main from "./main";

const filename = `${__dirname}/cli.js`;
const source = readFileSync(filename);

function load(cachedData?: Buffer): { script: Script; program: typeof Main } {
  // The build leaves only ASCII in the bundle, and Latin-1 is the quickest to decode.
  const script = new Script(source.toString("latin1"), { filename, cachedData });
  const loaded = { exports: {} as typeof Main };
  script.runInThisContext()(require, loaded);
  return { script, program: loaded.exports };
}

async function launch(args: readonly string[]): Promise<number> {
  // Loading a cache costs time by its size, so `config` has a smaller one of its own.
  const kind = args.includes("config") ? "config" : "all";
  const cache = new CodeCache(kind, source, __dirname);
  const cachedData = cache.read();
  const { script, program } = load(cachedData);
  if (!cachedData) {
    await cache.write(async () => {
      await program.warmUp(kind, JSON.parse(readFileSync(`${__dirname}/warm-up.json`, "utf8")));
      return script.createCachedData();
    });
  }
  return program.main(args);
}

launch(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
