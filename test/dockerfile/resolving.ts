import { soundsSecret } from "../../src/analysis/secrets/names";
import { type DockerfileInput, resolveDockerfile } from "../../src/dockerfile/resolve";
import { fileDockerfile } from "../../src/dockerfile/sources";
import type { Definition } from "../../src/source/provenance/trace";
import { implied } from "../../src/source/provenance/tree";
import { SourceFile } from "../../src/source/text/span";

export const defined = (name: string, value: string): Definition => ({
  name,
  value,
  insertions: [],
  origin: "shell",
  span: undefined,
});

type Options = Omit<DockerfileInput, "source" | "args" | "target"> & {
  args?: Record<string, string> | Definition[];
  target?: string;
};

export function resolve(text: string, { args = {}, target, ...options }: Options = {}) {
  const compose = new SourceFile("/project/compose.yaml", target ?? "");
  return resolveDockerfile({
    soundsSecret,
    ...options,
    source: fileDockerfile(new SourceFile("/project/Dockerfile", text)),
    args: Array.isArray(args) ? args : Object.entries(args).map(([name, value]) => defined(name, value)),
    target: target === undefined ? undefined : implied(target, { file: compose, start: 0, end: target.length }),
  });
}

export const valuesOf = (variables: ReadonlyMap<string, Definition> | undefined) =>
  variables && Object.fromEntries([...variables].map(([name, { value }]) => [name, value]));
