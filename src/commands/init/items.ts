// What `init` has to say, as entries of the settings, each with where it came from.

import type { Project } from "../../repository/projects";
import type { Run } from "../../repository/run";
import type { Paths } from "../../source/files/paths";
import { lineOf, type Span } from "../../source/text/span";
import type { Assumption, Assumptions } from "./assumed";
import { type Item, listOf, scalarText } from "./settings-text";

interface Found {
  readonly projects: readonly Project[];
  /** The runs that become env sets. */
  readonly names: ReadonlyMap<Run, string>;
  readonly assumptions: Assumptions;
}

const unlessEmpty = (key: string, value: readonly Item[]): Item[] => (value.length > 0 ? [{ key, value }] : []);

export function settingsItems({ projects, names, assumptions }: Found, home: string, paths: Paths): Item[] {
  const show = (path: string): string => paths.portable(home, path);
  const placeOf = (span: Span): string => `${show(span.file.path)}:${lineOf(span)}`;
  const nameItem = ({ name, source, isInput }: Assumption): Item => ({
    value: scalarText(name),
    beside:
      typeof source === "string"
        ? `supplied by ${source}`
        : `${placeOf(source)}${isInput ? ", the input of an add-on" : ""}`,
  });
  const assumedIn = (run: Run): Item[] => unlessEmpty("assume", assumptions.byRun.get(run)?.map(nameItem) ?? []);

  const sourceOf = ({ evidence, subject, folder, set: { files, fragment } }: Run): string => {
    const label = evidence?.label && /^[\w:.-]+$/.test(evidence.label) ? `, ${evidence.label}` : "";
    if (evidence) return `From ${placeOf(evidence.span)}${label}`;
    if (!subject) return `What Compose finds by itself in ${folder === home ? "this folder" : show(folder)}`;
    const [first] = files;
    if (!first || !files.includes(subject)) return `A guess: ${show(subject)} sets variables that the project uses`;
    const how = fragment
      ? "a fragment whose base is not known"
      : first === subject
        ? "which stands alone"
        : `laid over ${show(first)}`;
    return `A guess: no script names ${show(subject)}, ${how}`;
  };

  const usingPwd = new Set(
    projects.flatMap(({ analysis, run }) => (analysis.referencesTo("PWD").length > 0 ? run : [])),
  );
  const setItem = (run: Run, key: string): Item => {
    const { files, envFiles, profiles, projectDirectory, fragment } = run.set;
    const lists = { files: files.map(show), env_files: envFiles.map(show), profiles };
    const value = [
      // With files of its own, the folder that Compose runs in decides nothing but PWD.
      (files.length === 0 || usingPwd.has(run)) && run.folder !== home
        ? { key: "directory", value: scalarText(show(run.folder)) }
        : [],
      projectDirectory ? { key: "project_directory", value: scalarText(show(projectDirectory)) } : [],
      Object.entries(lists).flatMap(([name, texts]) => (texts.length > 0 ? { key: name, value: listOf(texts) } : [])),
      fragment ? { key: "fragment", value: "true" } : [],
      assumedIn(run),
    ];
    return { key, value: value.flat(), above: sourceOf(run) };
  };

  const standIn = projects
    .flatMap(({ analysis }) => analysis.resolution.files)
    .find(({ onServer, standsFor }) => onServer || standsFor);
  const absent = standIn?.standsFor ?? standIn?.path;
  const existing = projects.flatMap(({ run }) => (run.name === undefined ? [] : unlessEmpty(run.name, assumedIn(run))));
  return [
    { key: "check_all", value: "true", above: "Also check the Compose files that no env set reads, and every profile" },
    ...(absent
      ? [
          {
            key: "use_examples",
            value: "true",
            above: `Examples stand in for absent env files, such as ${show(absent)}`,
          },
        ]
      : []),
    ...unlessEmpty(
      "assume_from",
      assumptions.examples.map((path) => ({ value: scalarText(show(path)) })),
    ),
    ...unlessEmpty("assume", assumptions.everywhere.map(nameItem)),
    ...unlessEmpty("env_sets", [...existing, ...Array.from(names, ([run, name]) => setItem(run, name))]),
  ];
}
