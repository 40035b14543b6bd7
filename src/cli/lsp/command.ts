import type { CommandSpec } from "../invocation";
export const lsp: CommandSpec<object> = {
  name: "lsp",
  summary: "serve an editor: values, findings, rename and completion for variables",
  examples: [["composenv lsp --stdio", "The command to give your editor"]],
  declare(command) {
    command.option("--stdio", "talk on standard input and output, which is the only way");
    command.addOption(command.createOption("--clientProcessId <id>").hideHelp());
  },
  async run() {
    // Each build puts its entry from src/lsp there. It starts as it is loaded, and ends the process itself.
    require("./lsp.js");
    return 0;
  },
};
