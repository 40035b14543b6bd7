import { displayProblems } from "../../loader/display";
import { hasErrors, type ProjectOptions, type Resolution, resolveProject } from "../../model/resolve";
import { formatDiagnostic } from "../../report/diagnostic";
import { visible, wrap } from "../../report/style";
import { configure, configureLeniently } from "../../settings/env-sets";
import { placeOf } from "../../source/diagnostics/place";
import { UsageError, usageError } from "../../source/diagnostics/usage-error";
import { recording } from "../../source/files/file-system";
import { encodeUtf8 } from "../../source/text/encoding";
import { type Invocation, projectOptions, styleFor } from "../invocation";
import type { ConfigFlags } from "./flags";
import { modeOf, WHOLE_MODEL } from "./modes";

/** Past this many warnings, each variable is named only once. */
const MAX_WARNINGS = 100;

function optionsOf(invocation: Invocation<ConfigFlags>): ProjectOptions {
  const { args, flags } = invocation;
  const named = projectOptions(invocation);
  const options = flags.mask ? configure(named).options : configureLeniently(named);
  const { interpolate, pathResolution, consistency, envResolution } = flags;
  const normalize = flags.normalize && !flags.compatibility;
  return { ...options, services: args, interpolate, normalize, pathResolution, consistency, envResolution };
}

/** As Compose does, a plain run names every unset variable, even one that is a piece of a password. */
function warn({ problems, workspace }: Resolution, invocation: Invocation<ConfigFlags>): void {
  if (problems.length === 0) return;
  const style = styleFor(invocation.io.stderr, invocation);
  const said = new Set<string>();
  const shown = problems.filter(
    ({ message }, index) => said.size < said.add(message.value).size || index < MAX_WARNINGS,
  );
  const warnings = shown.map(({ span, severity, message, help }) =>
    formatDiagnostic({ ...placeOf(span, workspace), severity, message: message.value, help }, style),
  );
  invocation.io.stderr.write(warnings.join(""));
}

/** `config -q` asks whether Compose would take the project, so what Compose would refuse is an error there. */
function asCompose(resolution: Resolution): Resolution {
  const problems = resolution.problems.map((problem) =>
    problem.stopsCompose ? { ...problem, severity: "error" as const } : problem,
  );
  return { ...resolution, problems };
}

async function stackText(resolution: Resolution, invocation: Invocation<ConfigFlags>): Promise<string> {
  const { text, dropped } = (await import("../../commands/config/stack")).printStack(resolution);
  const { stderr } = invocation.io;
  const style = styleFor(stderr, invocation);
  const said = `warning: dropped, since a stack has no such thing: ${visible(dropped.join(", "))}`;
  if (dropped.length > 0) stderr.write(`${wrap(said, style.options.columns, "  ", "")}\n`);
  return invocation.flags.quiet ? "" : text;
}

export async function runConfig(invocation: Invocation<ConfigFlags>): Promise<number> {
  const { flags, io } = invocation;
  if (flags.resolveImageDigests || flags.lockImageDigests) {
    throw usageError(
      "image digests need the network, which composenv never uses",
      "Use docker compose config for this.",
    );
  }
  const mode = modeOf(flags);
  const read = new Set<string>();
  const recorded = flags.mask ? { ...io, fileSystem: recording(io.fileSystem, read) } : io;
  const options = { ...optionsOf({ ...invocation, io: recorded }), ...mode.options(flags) };
  const resolution = flags.quiet ? asCompose(resolveProject(options)) : resolveProject(options);
  // Masking is loaded only when it is needed, which a plain run of a project without errors never does.
  const masking =
    hasErrors(resolution) || flags.mask
      ? new (await import("../../commands/config/masking")).Masking(resolution, options)
      : undefined;
  if (masking) io.stderr.write(masking.problems(styleFor(io.stderr, invocation)));
  else warn(resolution, invocation);
  if (hasErrors(resolution)) return 1;
  const refused = displayProblems(flags, resolution.variables.get);
  if (refused.length > 0) throw new UsageError(refused);
  // A hash is of the true values, and the variables are listed from the text as it is written.
  const shown = masking && !flags.hash && !flags.variables ? masking.project() : resolution;
  const text =
    flags.stack && mode === WHOLE_MODEL ? await stackText(shown, invocation) : await mode.print(shown, flags, masking);
  if (flags.output && mode === WHOLE_MODEL && !flags.quiet) {
    (await import("../../node/destination")).refuseToReplace(read, [flags.output], io);
    const { writeFiles } = await import("../../node/writer");
    writeFiles([{ path: flags.output, name: flags.output, content: [encodeUtf8(text)] }], io);
  } else io.stdout.write(text);
  return 0;
}
