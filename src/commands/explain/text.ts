import type { Row } from "../../report/columns";
import { Page } from "../../report/page";
import { aside, at, STANDINGS, showPlace, showValue, sourceVariableRow } from "../../report/provenance";
import { type Style, visible } from "../../report/style";
import type { Explanation } from "./explain";
import type { FileEntry, FilesExplanation } from "./files";
import { firstStartText } from "./first-start";
import type { Leaf, ValueExplanation } from "./value";
import { writeVariable } from "./variable-text";

export interface ExplanationOptions {
  /** Whether long lists are shown whole. */
  readonly all: boolean;
  /** Whether the shell's variables were read. */
  readonly shell: boolean;
}

/** What a project names itself comes first, since what it includes can fill many screens. */
const FILE_SECTIONS: Readonly<Record<FileEntry["role"] | "unread", string>> = {
  env: "Env files that feed ${…}, in the order read",
  compose: "Compose files, in the order merged",
  unread: "Passed over",
  include: "Included Compose files",
  "include-env": "Env files that feed ${…} only in an included project",
  extends: "Extended Compose files",
  "service-env": "Env files that feed only containers",
  labels: "Label files",
  dockerfile: "Dockerfiles",
};

const NO_VALUE = "(no value)";
const TYPES = { mapping: " is a mapping", list: " is a list", invalid: " is invalid" } as const;

function writeValue(explained: ValueExplanation, page: Page): void {
  const { style } = page;
  const { path, type, value, implied, standing, through, file } = explained;
  const [subject, place] = [style.show(path), showPlace(explained)];
  const leafRow = (leaf: Leaf): Row => {
    const below = style.show(leaf.path).slice(subject.length).replace(/^\./, "");
    return { cells: [below, leaf.value ? showValue(leaf.value, style) : aside(NO_VALUE), at(showPlace(leaf))] };
  };
  const builtFrom = explained.builtFrom.map((source) => sourceVariableRow(source, style));
  const isService = /^services(?:\.[\w-]+|\[".*"\])$/.test(subject) && type === "mapping";
  const isVariable = (leaf: Leaf): boolean =>
    isService && leaf.path.text.startsWith("environment", path.text.length + 1);
  page.headline(
    subject +
      (type === "scalar"
        ? `: ${value ? showValue(value, style) : NO_VALUE}`
        : isService
          ? " is a service"
          : TYPES[type]),
    implied ? `Compose supplies it${file === null ? "" : `, for what is written at ${place}`}.` : `Set at ${place}.`,
    ...through.map((step) => visible(`Through ${step.kind} ${step.name}, at ${showPlace(step)}.`)),
    ...explained.firstStartOnly.map((use) => visible(firstStartText(use))),
    standing === "active" ? "" : `(${STANDINGS[standing]})`,
  );
  page.section("Its container gets", explained.entries.filter(isVariable).map(leafRow));
  page.section("Holds", explained.entries.filter((leaf) => !isVariable(leaf)).map(leafRow));
  page.section("Overrides", explained.overrides.map(leafRow));
  page.section("Built from", builtFrom);
}

function writeFiles({ project, directory, files }: FilesExplanation, page: Page, shell: boolean): void {
  const { style } = page;
  page.headline(
    project
      ? `Project ${style.show(project)}, in ${directory === "." ? "this folder" : visible(directory)}`
      : "No project",
    shell ? "The shell's variables beat those of every env file." : "The shell's variables are ignored.",
    files.some(({ role, read }) => role === "env" && read) ? "" : "No env file feeds ${…}.",
  );
  for (const [section, title] of Object.entries(FILE_SECTIONS)) {
    const rows = files
      .filter(({ role, read }) => section === (read ? role : "unread"))
      .map(({ file, reason }) => ({ cells: [at(style.show(file)), visible(reason)] }));
    page.section(title, rows);
  }
}

/** An explanation for a terminal. The answer is in its first lines. */
export function formatExplanation(explanation: Explanation, style: Style, options: ExplanationOptions): string {
  const page = new Page(style, options.all);
  if (explanation.kind === "variable") writeVariable(explanation, page, options.shell);
  else if (explanation.kind === "value") writeValue(explanation, page);
  else writeFiles(explanation, page, options.shell);
  return page.toString();
}
