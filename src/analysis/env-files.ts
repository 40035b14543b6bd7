import type { EnvFileRequest } from "../loader/env-reader";
import { EnvReader } from "../loader/env-reader";
import { servicesOf } from "../model/finish/workloads";
import type { Resolution } from "../model/resolve";
import { Abort } from "../source/diagnostics/problem";
import type { FileRole, Workspace } from "../source/files/workspace";
import type { Name } from "../source/provenance/name";
import type { Definition } from "../source/provenance/trace";
import type { Node } from "../source/provenance/tree";
import { child, itemsOf, stringAt } from "../source/provenance/tree";
import type { SourceFile, Span } from "../source/text/span";

/** A definition that is a line of an env file. */
export interface EnvLine extends Definition {
  readonly name: Name;
  readonly span: Span;
}

export const isEnvLine = (definition: Definition): definition is EnvLine =>
  definition.span !== undefined && definition.origin === "file";

/** The line that wins for each name, in the order in which the names first come. */
export const winningLines = (lines: readonly EnvLine[]): EnvLine[] => [
  ...new Map(lines.map((line) => [line.name, line])).values(),
];

export interface ReadEnvFile {
  readonly source: SourceFile;
  readonly roles: Set<FileRole>;
  readonly lines: readonly EnvLine[];
}

/** The key of a line. Pointing at the value too would tell the length of a secret. */
export const keyOf = ({ name, span: { file, start } }: EnvLine): Span => ({ file, start, end: start + name.length });

/** The value of a line as it is written, with its quotes. */
export function valueSpanOf({ name, span }: EnvLine): Span {
  const lead = /^[ \t]*[=:][ \t]*/.exec(span.file.text.slice(span.start + name.length, span.end))?.[0];
  return { ...span, start: lead === undefined ? span.end : span.start + name.length + lead.length };
}

export function envFilesOf({ files, workspace }: Resolution): ReadEnvFile[] {
  const broken = workspace.brokenEnvFiles();
  const found = new Map<SourceFile, ReadEnvFile>();
  for (const { source, role, definitions } of files) {
    if (!source || !definitions || role === "labels" || broken.has(source)) continue;
    if (found.get(source)?.roles.add(role)) continue;
    const lines = definitions.filter(isEnvLine);
    found.set(source, { source, roles: new Set([role]), lines });
  }
  return [...found.values()];
}

/** Reads each `env_file` of the inactive services once, on a record of its own. Nothing in them is a problem. */
export function readInactiveEnvFiles({ model, allProfilesModel, variables, workspace }: Resolution): Workspace {
  const record = workspace.aside();
  const reader = new EnvReader(record);
  const known = new Set(
    workspace.files.flatMap(({ role, path, raw }) => (role === "service-env" ? `${raw} ${path}` : [])),
  );
  const requestFor = (entry: Node, service: string): EnvFileRequest[] => {
    const [path, raw] = [workspace.absolute(stringAt(entry, "path") ?? ""), stringAt(entry, "format") === "raw"];
    const isNew = known.size < known.add(`${raw} ${path}`).size;
    return isNew ? [{ path, raw, role: "service-env", reason: `the env_file of ${service}`, required: false }] : [];
  };
  try {
    for (const [name, service] of servicesOf(allProfilesModel)) {
      const entries = servicesOf(model).has(name) ? [] : itemsOf(child(service, "env_file"));
      if (entries.length > 0)
        reader.read(
          entries.flatMap((entry) => requestFor(entry, name)),
          variables.get,
        );
    }
  } catch (error) {
    // A file that Compose does not read is no reason to stop, however large it is.
    if (!(error instanceof Abort)) throw error;
  }
  return record;
}
