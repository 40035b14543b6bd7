// The command line as one file, which Bun compiles. See scripts/executable.
import { disk } from "../node/disk";
import { processIo } from "../node/io";
import { tuningBun } from "../node/tuning";
import { run } from "./program";

run(process.argv.slice(2), { ...processIo(), fileSystem: tuningBun(disk) }).then((status) => {
  process.exitCode = status;
});
