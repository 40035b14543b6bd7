import { type Fault, traced } from "../../source/diagnostics/problem";
import { POSIX } from "../../source/files/paths";
import { rewrite, slice, type Traced } from "../../source/provenance/trace";
import {
  around,
  child,
  isText,
  type Node,
  record,
  scalar,
  stringAt,
  type Text,
  text,
  withEntry,
} from "../../source/provenance/tree";
import { encodeUtf8 } from "../../source/text/encoding";
import type { Step } from "../shape";
import { isWindowsAbsolute, locatePath } from "./locations";

const FORM = "Write [SOURCE:]TARGET[:OPTIONS], or use the long form.";
const PROPAGATIONS = ["rprivate", "private", "rshared", "shared", "rslave", "slave"];

/** Splits at colons. The one after a single letter makes a drive of it, and one inside `${…}` is not yet a colon. */
function sections(spec: Traced): Traced[] {
  const parts: Traced[] = [];
  let start = 0;
  let depth = 0;
  for (const { 0: mark, index } of spec.value.matchAll(/\$\{|[}:]/g)) {
    if (mark !== ":") depth = mark === "}" ? Math.max(0, depth - 1) : depth + 1;
    if (mark !== ":" || depth > 0 || (index - start <= 2 && /^\p{L}$/u.test(spec.value.slice(start, index)))) continue;
    parts.push(slice(spec, start, index));
    start = index + 1;
  }
  return [...parts, slice(spec, start)];
}

const isHostPath = (source: string): boolean => /^(?:[./~]|\\\\|\p{L}:)/u.test(source);

export const cleanTarget = (target: Traced): Traced => rewrite(target, POSIX.clean(target.value));

function parseMount(spec: Text): Node | Fault {
  if (spec.value === "") return { message: traced`the volume is empty`, help: FORM };
  if (spec.value.length <= 2 && encodeUtf8(spec.value).length <= 2) {
    return record({ type: "volume", target: text(cleanTarget(spec), spec) }, spec);
  }
  const parts = sections(spec);
  if (parts.some(({ value }) => value === "")) return { message: traced`"${spec}" has an empty section`, help: FORM };
  if (parts.length > 3) return { message: traced`"${spec}" has too many colons`, help: FORM };
  const [source, target = spec, options] = parts.length === 1 ? [undefined, ...parts] : parts;
  const words = options?.value.split(",") ?? [];
  const last = (among: readonly string[]): string | undefined => words.findLast((word) => among.includes(word));
  const option = (value: string | true | undefined): Node | undefined =>
    value && options ? scalar(value, text(options, spec)) : undefined;
  const isBind = source !== undefined && isHostPath(source.value);
  const [selinux, propagation, nocopy] = [last(["z", "Z"]), last(PROPAGATIONS), last(["nocopy"])];
  const bind = { selinux: option(selinux), propagation: option(propagation), create_host_path: isBind || undefined };
  const fields = {
    type: source ? scalar(isBind ? "bind" : "volume", text(source, spec), []) : "volume",
    source: source && text(source, spec),
    target: text(cleanTarget(target), spec),
    read_only: option(last(["ro", "rw"]) === "ro" || undefined),
    bind: isBind || selinux || propagation ? record(bind, around(spec)) : undefined,
    volume: !isBind || nocopy ? record({ nocopy: option(nocopy ? true : undefined) }, around(spec)) : undefined,
  };
  return record(fields, spec);
}

const needsTarget: Step = (node, { refuse }) =>
  node.kind === "mapping" && !node.value.has("target")
    ? refuse(node, "the mount target is missing", "Add target: PATH.")
    : node;

export const expandMount: Step = (node, context) => {
  if (!isText(node)) return needsTarget(node, context);
  const parsed = parseMount(node);
  return "kind" in parsed ? parsed : context.refuse(node, parsed.message, parsed.help);
};

export const locateMount: Step = (node, context) => {
  if (node.kind !== "mapping" || stringAt(node, "type") !== "bind") return node;
  const source = child(node, "source");
  if (!source || source.value === "") {
    const empty = source?.insertions.find(({ reference }) => reference.definition)?.reference;
    const help = empty ? `${empty.name} is empty: give it a value.` : "Add source: PATH.";
    return context.refuse(source ?? node, "the source of a bind mount must not be empty", help);
  }
  // A Windows path is left alone on every platform: the engine may run on Windows.
  const absolute = isText(source) && (source.value.startsWith("/") || isWindowsAbsolute(source.value));
  return absolute ? node : withEntry(node, "source", locatePath(source, context));
};

export const expandDevice: Step = (node, context) => {
  if (!isText(node)) return needsTarget(node, context);
  const parts = [...node.value.matchAll(/(?<=^|:)[^:]*/g)].map(({ 0: part, index }) =>
    text(slice(node, index, index + part.length), node),
  );
  const [source = node, target, permissions = "rwm"] = parts;
  if (parts.length <= 3) return record({ source, target: target?.value ? target : source, permissions }, node);
  // Compose counts the colons inside `${…}` too, and then leaves the device blank.
  if (!context.interpolated) return record({ source: "", target: "", permissions: "rwm" }, node);
  const help = "Write HOST[:CONTAINER[:PERMISSIONS]], or use the long form.";
  return context.refuse(node, traced`the device "${node}" has too many colons`, help);
};
