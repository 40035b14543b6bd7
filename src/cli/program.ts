import { Command, CommanderError } from "commander";
import { description, version } from "../../package.json";
import { type Io, requireWorkingFolder } from "../node/io";
import { formatDiagnostic } from "../report/diagnostic";
import { visible } from "../report/style";
import { placeOf } from "../source/diagnostics/place";
import { UsageError } from "../source/diagnostics/usage-error";
import { Workspace } from "../source/files/workspace";
import { COMMAND_GROUPS, COMMANDS } from "./commands";
import { type CommandSpec, forReading, styleFor } from "./invocation";
import { declareProjectFlags, type ProjectFlags, respell, withChangedPaths } from "./project-flags";

const CANNOT_RUN = 2;

function examplesText(examples: CommandSpec["examples"]): string {
  return `\nExamples:\n${examples.map(([commandLine, meaning]) => `  # ${meaning}\n  ${commandLine}`).join("\n\n")}`;
}

/**
 * The command line as commander knows it. `chosen` is called with the command that the arguments name. Given `args`,
 * it spares itself the flags of the commands that they cannot need.
 */
export function createProgram(
  io: Io,
  chosen: (spec: CommandSpec, command: Command) => void,
  args?: readonly string[],
): Command {
  const isNeeded = ({ name, alias }: CommandSpec): boolean =>
    args?.some((arg) => arg === name || arg === alias || arg === "completion") ?? true;
  const program = new Command("composenv")
    .description(`${description}.`)
    .version(version)
    .exitOverride()
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
    .showHelpAfterError("Add --help to see the commands and flags.")
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(text),
      // An error quotes the argument. Only a suggestion comes on a line of its own.
      outputError: (text, write) =>
        write(`${visible(text.trimEnd()).replace("\\n(Did you mean", "\n(Did you mean")}\n`),
      getOutHelpWidth: () => io.stdout.columns() ?? 80,
      getErrHelpWidth: () => io.stderr.columns() ?? 80,
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    })
    .addHelpText("after", () =>
      examplesText(Object.values(COMMAND_GROUPS).flatMap(([first]) => first?.examples.slice(0, 1) ?? [])),
    );
  declareProjectFlags(program);
  for (const [heading, specs] of Object.entries(COMMAND_GROUPS)) {
    program.commandsGroup(heading);
    for (const spec of specs) {
      const command = program.command(spec.name).description(spec.summary);
      if (spec.alias) command.alias(spec.alias);
      if (!isNeeded(spec)) continue;
      spec.declare(command);
      command.addHelpText("after", () => examplesText(spec.examples)).action(() => chosen(spec, command));
    }
  }
  program.commandsGroup("More:").helpCommand(true);
  return program;
}

function reportFailure(error: unknown, flags: ProjectFlags, io: Io): void {
  const style = styleFor(io.stderr, { flags, io });
  if (!(error instanceof UsageError)) {
    const code = (error as NodeJS.ErrnoException).code;
    const help = code ? "" : "This is a fault of composenv. Please report it, with the files if you can share them.";
    const message = code ? (error as Error).message : `internal error: ${(error as Error).name}`;
    io.stderr.write(
      formatDiagnostic({ ...placeOf(undefined, new Workspace(io)), severity: "error", message, help }, style),
    );
    if (io.env.COMPOSENV_DEBUG) throw error;
    return;
  }
  for (const { span, message, help } of error.problems) {
    io.stderr.write(
      formatDiagnostic({ ...placeOf(span, new Workspace(io)), severity: "error", message: message.value, help }, style),
    );
  }
}

/** Runs a command line, and resolves to its exit status. */
export async function run(args: readonly string[], given: Io): Promise<number> {
  const io = { ...given, stderr: forReading(given.stderr) };
  let failure = CANNOT_RUN;
  let action: (() => Promise<number>) | undefined;
  const program = createProgram(
    io,
    (spec, command) => {
      const flags = command.optsWithGlobals() as never;
      const stdout = spec.printsData?.(flags) ? io.stdout : forReading(io.stdout);
      const afterDashes = args.includes("--") ? args.slice(args.indexOf("--") + 1) : [];
      action = () => spec.run({ args: command.args, afterDashes, flags, io: { ...io, stdout }, program });
    },
    args,
  );
  try {
    failure =
      COMMANDS.find(({ name }) => name === args.find((arg) => COMMANDS.some((spec) => spec.name === arg)))?.failure ??
      failure;
    program.parse(respell(withChangedPaths(args, io), program), { from: "user" });
    requireWorkingFolder(io);
    return (await action?.()) ?? 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : failure;
    reportFailure(error, program.opts(), io);
    return failure;
  }
}
