// The command line as one file, which Bun compiles. See scripts/executable.
import { processIo } from "../node/io";
import { run } from "./program";

run(process.argv.slice(2), processIo()).then((status) => {
  process.exitCode = status;
});
