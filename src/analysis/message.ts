import type { NearMiss } from "../loader/missing";
import type { Diagnostic } from "../source/diagnostics/diagnostic";
import type { VersionNeed, Workspace } from "../source/files/workspace";
import type { Literal, Name } from "../source/provenance/name";
import type { Definition, Reference, Traced } from "../source/provenance/trace";
import { untraced } from "../source/provenance/trace";
import { type Node, nodeAt } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import type { Span } from "../source/text/span";
import { lineOf } from "../source/text/span";
import type { Analysis } from "./analysis";
import type { ReachStatus } from "./reach";
import { whyUnreached } from "./reach";
import { allSecret, joinMarked, Marked } from "./secrets/marked";
import type { Secrets } from "./secrets/secrets";
import type { Part } from "./wiring/parts";

/** What it takes to show users' text: what is secret, and from which folder paths are given. */
export interface Viewpoint {
  readonly secrets: Secrets;
  readonly workspace: Workspace;
}

/** Our words around users' text. Only the functions of this file make one, and each masks the text that it is given. */
class Message {
  readonly #render: (view: Viewpoint) => Marked;

  constructor(render: (view: Viewpoint) => Marked) {
    this.#render = render;
  }

  render(view: Viewpoint): Marked {
    return this.#render(view);
  }
}

export type { Message };

type Insert = Message | Definition | Reference | number | string;

/** A string counts as our own only if it is a literal. */
type Safe<Given> = Given extends string ? (Given extends Name ? never : Literal<Given>) : Given;

function renderPart(part: Insert, view: Viewpoint): Marked | string {
  if (typeof part !== "object") return String(part);
  if (part instanceof Message) return part.render(view);
  return "outcome" in part ? view.secrets.result(part) : view.secrets.definition(part);
}

/**
 * Builds a message. A definition gives its value and a reference its result, both masked. A plain `string` does not
 * compile: pass users' text through one of the functions below.
 */
export function message<const Parts extends readonly Insert[]>(
  strings: TemplateStringsArray,
  ...parts: Parts & { [Index in keyof Parts]: Safe<Parts[Index]> }
): Message {
  return new Message((view) => joinMarked(strings.flatMap((own, at) => [own, renderPart(parts[at] ?? "", view)])));
}

/** The name of a variable, a key or a service. It is masked only where it is really a piece of a secret. */
export const named = (thing: Name | { readonly name: Name } | Reference | Definition): Message =>
  new Message(({ secrets }) => {
    if (typeof thing === "string") return secrets.names(thing);
    return "outcome" in thing ? secrets.name(thing) : secrets.names(thing.name);
  });

/** The key of the line of an env file that a reference is written in. */
export const ownerOf = ({ owner }: Reference): Message => new Message(({ secrets }) => secrets.names(String(owner)));

/** The name of one of our rules. */
export const ruleName = ({ name }: { readonly name: string; readonly summary: string }): Message =>
  new Message(() => new Marked(name));

/** The release of Compose that a feature came with, and that feature. */
export const releaseOf = ({ since }: VersionNeed): Message => new Message(() => new Marked(since));
export const featureOf = ({ what }: VersionNeed): Message => new Message(({ secrets }) => secrets.names(what));

/** Why a use reaches nothing, in words that can follow "but". */
export const unreached = (status: ReachStatus): Message =>
  new Message(({ secrets }) => secrets.names(whyUnreached(status) ?? ""));

/** The likely cause of a missing variable, and where to set it. */
export const adviceOn = (reference: Reference, analysis: Analysis): Message =>
  new Message(({ secrets }) => {
    if (secrets.isSecretPiece(reference)) return secrets.names(PIECE_HELP);
    // A typo or an unread file is the likelier cause. A line that is commented out does suggest an optional variable.
    const mayBeOptional =
      onlyPassesOn(reference, analysis) &&
      analysis.nearMisses.of(reference.name).every(({ kind }) => kind === "comment");
    return secrets.names(analysis.adviseOnMissing(reference) + (mayBeOptional ? ` ${OPTIONAL_HELP}` : ""));
  });

/** Whether a reference is all of the entry of its own name, as in `A: ${A}`, so that the key alone would pass it on. */
export function onlyPassesOn(reference: Reference, { reach, resolution, secrets }: Analysis): boolean {
  const { name, operator } = reference;
  const path = reach.pathOf(reference) ?? [];
  const entry =
    path.at(-1) === name && ["environment", "args"].includes(String(path.at(-2))) && nodeAt(resolution.model, path);
  return entry && !operator
    ? entry.value === reference.value && entry.insertions.length === 1 && !secrets.isSecret(name)
    : false;
}

export const OPTIONAL_HELP =
  "If it is optional, write the key with no value: a blank would beat the program's default.";

/** Why something that looks like a definition of a missing variable does not count. */
export const whyNot = ({ text }: NearMiss): Message => new Message(({ secrets }) => secrets.names(text));

/** The value of a scalar that stands at `path`. */
export const valueAt = (node: Node, path: Path): Message => new Message(({ secrets }) => secrets.node(node, path));

/** A part of a value that a service is given, such as the database of a URL. */
export const shown = ({ node, path, start, value }: Part): Message =>
  new Message(({ secrets }) => secrets.node(node, path).slice(start, start + value.length));

/** A stretch of a file as it is written, such as a reference or a line. */
export const written = (span: Span): Message => new Message(({ secrets }) => secrets.source(span));

/** The default, the alternate or the message of a reference, as it is written. */
export const argumentIn = (reference: Reference): Message => new Message(({ secrets }) => secrets.argument(reference));

/**
 * A text that a rule made of what is written at `span`: a part of the value, another reading of it, or the corrected
 * line. If there is a secret in the original, or in a variable that went into it, all of the text is masked.
 */
export function madeOf(text: string, original: Definition | (Traced & Span)): Message {
  return new Message(({ secrets }) => {
    const span = "file" in original ? original : original.span;
    const marks = [
      "origin" in original ? secrets.definition(original) : secrets.text(original),
      ...(span ? [secrets.source(span)] : []),
    ];
    return marks.some((marked) => marked.secrets.length > 0) ? allSecret(text) : secrets.text(text);
  });
}

/** The path of a file, from the working folder. */
export const fileName = ({ path }: { readonly path: string }): Message =>
  new Message(({ secrets, workspace }) => secrets.message(untraced(workspace.show(path))));

/** `file:line`. */
export const lineName = (span: Span): Message => message`${fileName(span.file)}:${lineOf(span)}`;

export const joined = (messages: readonly Message[], separator: ", " | " and " | " or " | " " = ", "): Message =>
  new Message((view) => joinMarked(messages.flatMap((one) => [separator, one.render(view)]).slice(1)));

/** What the resolver or a build has said, as a rule would say it. */
export function withMessages<Given extends Diagnostic>(
  diagnostic: Given,
): Omit<Given, "message" | "help"> & Pick<Diagnostic<Message, Message>, "message" | "help"> {
  const { message: said, help, reference } = diagnostic;
  return {
    ...diagnostic,
    message: new Message(({ secrets }) => secrets.message(said)),
    help: new Message(({ secrets }) =>
      // The usual help would give away a name that is a piece of a secret.
      secrets.names(help && reference && secrets.isSecretPiece(reference) ? PIECE_HELP : help),
    ),
  };
}

const PIECE_HELP = "This $ seems to be part of a secret. Write $$ for it, or use single quotes in an env file.";
