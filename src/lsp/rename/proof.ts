// A rename changes a name, and nothing else. That is proved by resolving every run again with the edits.

import { isResourceContent } from "../../analysis/reach";
import { applyFixes } from "../../commands/check/fixes";
import type { Edit } from "../../commands/check/rule";
import { declarationsFor } from "../../repository/declarations";
import { type Project, Projects } from "../../repository/projects";
import { overlaid } from "../../source/files/file-system";
import { visit } from "../../source/provenance/tree";
import { fingerprint } from "../../source/provenance/values";
import { encode } from "../../source/text/encoding";
import type { Span } from "../../source/text/span";
import type { Scope } from "./scope";

/** Something that must stay as it is, and where it is written. */
interface Fact {
  readonly text: string;
  readonly span: Span | undefined;
}

/** What a run comes to, if its variable is called `name`: what each use became, who supplies it, the model, the problems. */
function factsOf(project: Project, name: string): Fact[] {
  const { references, resolution } = project.analysis;
  const facts: Fact[] = references.map((use) => ({
    text: JSON.stringify([use.outcome, use.value, use.definition?.origin]),
    span: use,
  }));
  const supplier = declarationsFor(project).supplierOf(name);
  if (references.some((use) => use.name === name))
    facts.push({ text: String(supplier?.how), span: supplier && "span" in supplier ? supplier.span : undefined });
  visit(resolution.model, (node, path) => {
    if (node.kind === "mapping" || node.kind === "sequence") return;
    // A secret that takes its content from the variable has the name in the model.
    const isName = node.value === name && path[2] === "environment" && isResourceContent({ form: "key", owner: path });
    facts.push({ text: JSON.stringify([path, isName || fingerprint(node)]), span: node });
  });
  return [...facts, ...resolution.problems.map(({ rule, span }) => ({ text: rule, span }))];
}

/** The first run that the edits would change, and the place in it. */
export function firstChange(
  edits: readonly Edit[],
  to: string,
  { name, runs, projects }: Scope,
): { project: Project; span: Span | undefined } | undefined {
  const { options, repository } = projects;
  const texts = applyFixes([{ edits }]).map(
    ({ file, text }) => [repository.workspace.realPath(file.path), encode(text, file.encoding)] as const,
  );
  const edited = new Projects({ ...options, fileSystem: overlaid(options.fileSystem, new Map(texts)) });
  for (const project of runs) {
    const before = factsOf(project, name);
    const after = factsOf(edited.open(project.run).reopen({ profiles: ["*"] }), to);
    const changed = before.find(({ text }, index) => text !== after[index]?.text) ?? after[before.length];
    if (changed) return { project, span: changed.span };
  }
  return undefined;
}
