// The tests that run in this process. One that starts the built program would not see a planted fault.
import config from "../../vitest.config.mts";

const CHECK = "{assumptions,change,change-in-git,discovery,gates,repository}";
const include = ["test/repository/*.test.ts", "test/commands/init/*.test.ts", `test/commands/check/${CHECK}.test.ts`];

export default { ...config, test: { include, isolate: false, testTimeout: 60_000 } };
