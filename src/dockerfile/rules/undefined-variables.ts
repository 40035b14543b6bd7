import { traced } from "../../source/diagnostics/problem";
import { didYouMean } from "../../source/text/similar";
import { lineOf, type Span } from "../../source/text/span";
import { isInCredentials } from "../../source/text/url";
import type { Build, UndefinedUse } from "../build";
import type { DockerfileFault } from "../fault";

/** The first place at which an ARG declares each name, in any stage. */
export type ArgPlaces = ReadonlyMap<string, Span>;

/** Looking for a hint reads all names, so only this many faults of a rule get one. */
export const MAX_HINTS = 200;

function outOfScope({ reference: { name }, instruction }: UndefinedUse, args: ArgPlaces, build: Build): string {
  const fix =
    instruction.keyword === "FROM"
      ? `FROM sees only the ARGs before the first FROM: add ARG ${name} there.`
      : `Add ARG ${name} to this stage, above this instruction.`;
  const declared = args.get(name);
  if (declared) {
    const why = declared.start > instruction.span.start ? "comes too late" : "is out of scope here";
    return `The ARG on line ${lineOf(declared)} ${why}. ${fix}`;
  }
  if (build.globals.knows(name)) return `BuildKit predefines it for FROM only. ${fix}`;
  return build.buildArgs.has(name) ? `The build arg needs an ARG to take it. ${fix}` : "";
}

function hint({ reference: { name, owner }, instruction }: UndefinedUse, names: ReadonlySet<string>): string {
  // `ENV A=$A:more` extends what a base image may set, and is not a typo.
  if (name === owner) return "";
  if (instruction.keyword === "ENV" && instruction.pairs.some(({ key }) => key.value === name)) {
    return "An ENV does not see its own values: split it in two.";
  }
  return names.has(name) ? "" : didYouMean(name, names).trim();
}

function howToDeclare({ instruction, unknownBase }: UndefinedUse): string {
  if (instruction.keyword === "FROM") return "Declare it with an ARG before the first FROM.";
  return unknownBase ? "Unless the base image sets it, declare it with ARG or ENV." : "Declare it with ARG or ENV.";
}

/** In `PASSWORD=abc$def`, the name `def` is a piece of the password. A name in the style `DB_PASSWORD` is not. */
function mayBeSecretText({ reference, inserted }: UndefinedUse, build: Build): boolean {
  const { form, name, owner, file, start, end } = reference;
  if (inserted) return true;
  if (form !== "plain" || name === owner || /^[A-Z]+(?:_[A-Z]+)+$/.test(name)) return false;
  return build.soundsSecret(String(owner)) || isInCredentials(file.text, start, end);
}

function describe(use: UndefinedUse, explanation: string, build: Build): DockerfileFault {
  const { reference } = use;
  const fault = { rule: "dockerfile-undefined-variable", span: reference, reference } as const;
  if (!explanation && mayBeSecretText(use, build)) {
    const message = traced`this $ starts the name of a variable that is not defined`;
    const help = `${howToDeclare(use)} For a literal dollar sign, put the value in single quotes.`;
    return { ...fault, severity: "note", message, help };
  }
  const message = traced`variable ${reference.name} is not defined here`;
  const help =
    reference.name === "$" ? "$$ is no escape in a Dockerfile: write \\$." : explanation || howToDeclare(use);
  return { ...fault, severity: explanation ? "warning" : "note", message, help, variable: reference.name };
}

/** Names that nothing in scope declares. */
export function undefinedVariableFaults(args: ArgPlaces, build: Build): DockerfileFault[] {
  const names = new Set([...args.keys(), ...build.globals.values.keys(), ...build.definitions.map(({ name }) => name)]);
  return build.undefinedUses.map((use, index) =>
    describe(use, outOfScope(use, args, build) || (index < MAX_HINTS ? hint(use, names) : ""), build),
  );
}
