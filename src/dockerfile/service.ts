import { isRemote } from "../model/forms/locations";
import type { Resolution } from "../model/resolve";
import type { Workspace } from "../source/files/workspace";
import type { Name } from "../source/provenance/name";
import type { Definition } from "../source/provenance/trace";
import { child, entriesOf, isText, itemsOf, type Node, nodeAt, stringAt } from "../source/provenance/tree";
import type { SourceFile } from "../source/text/span";
import { type DockerfileInput, type ResolvedDockerfile, resolveDockerfile } from "./resolve";
import { fileDockerfile, inlineDockerfile } from "./sources";
import type { DockerfileText } from "./text";

/** The build of one service. */
export interface ServiceBuild extends ResolvedDockerfile {
  readonly service: Name;
  /** The Dockerfile, or the Compose file that holds `dockerfile_inline`. */
  readonly file: SourceFile;
  /** The build args that have a value. Each keeps the references that made it in the Compose file. */
  readonly args: readonly Definition[];
}

/** Where the Dockerfile of a build lies. Undefined if it is inline, or its context is remote. */
export function dockerfilePath(build: Node | undefined, workspace: Workspace): string | undefined {
  const [context, name] = [child(build, "context"), child(build, "dockerfile")];
  if (stringAt(build, "dockerfile_inline") || !isText(context) || isRemote(context.value) || name?.kind === "hole")
    return undefined;
  return workspace.paths.resolve(workspace.absolute(context.value), stringAt(build, "dockerfile") || "Dockerfile");
}

function sourceOf(build: Node, workspace: Workspace): DockerfileText | undefined {
  const inline = child(build, "dockerfile_inline");
  if (isText(inline) && inline.value !== "") return inlineDockerfile(inline);
  const path = dockerfilePath(build, workspace);
  const file = path === undefined ? undefined : workspace.tryOpen(path);
  return typeof file === "object" ? fileDockerfile(file) : undefined;
}

/** Resolves a service's Dockerfile. Undefined if it has no build, or its context is remote, or the file is not there. */
export function resolveBuild(
  { model, workspace }: Resolution,
  name: Name,
  known: Pick<DockerfileInput, "baseEnv" | "soundsSecret"> = {},
): ServiceBuild | undefined {
  const service = nodeAt(model, ["services", name]) ?? nodeAt(model, ["jobs", name]);
  const build = child(service, "build");
  const source = build && sourceOf(build, workspace);
  if (!source) return undefined;
  const args = [...entriesOf(child(build, "args"))].flatMap(([key, node]): Definition[] => {
    const span = { file: node.file, start: Math.min(node.keyStart, node.start), end: node.end };
    return isText(node) ? [{ name: key, value: node.value, insertions: node.insertions, origin: "file", span }] : [];
  });
  const target = child(build, "target");
  const [firstPlatform] = itemsOf(child(build, "platforms")).filter(isText);
  const resolved = resolveDockerfile({
    source,
    args,
    target: isText(target) && target.value !== "" ? target : undefined,
    platform: stringAt(service, "platform") || firstPlatform?.value,
    contexts: [...entriesOf(child(build, "additional_contexts")).keys()],
    ...known,
    setAtRunTime: (variable) => nodeAt(service, ["environment", variable]) !== undefined,
  });
  return { ...resolved, service: name, file: source.file, args };
}
