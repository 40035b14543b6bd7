// The command line on Node. launch.ts takes these from the bundle.
import { disk } from "../node/disk";
import { processIo } from "../node/io";
import { tuningNode } from "../node/tuning";
import { run } from "./program";

export { warmUp } from "./warm-up";

export const main = (args: readonly string[]): Promise<number> =>
  run(args, { ...processIo(), fileSystem: tuningNode(disk) });
