import type { Paths } from "../../source/files/paths";
import type { Span } from "../../source/text/span";
import { isExact, UNKNOWN } from "./branches";

/** A variable that a script has when it calls Docker, and that Docker does not get. */
export interface Withheld {
  readonly by: "sudo" | "no-export";
  /** Where it is set, and to what. Undefined if a task runner sets it. */
  readonly span?: Span | undefined;
  readonly value?: string | undefined;
  /** The file that the script sourced it from. */
  readonly sourcedFrom?: string | undefined;
}

/** A call of Docker in a script. Its paths are absolute. */
export interface DockerCommand {
  readonly tool: "compose" | "stack" | "run";
  readonly span: Span;
  /** The target, recipe or job that holds it. */
  readonly label: string | undefined;
  /** The words before the program: assignments, and programs such as `sudo`. */
  readonly prefix: readonly string[];
  readonly directory: string;
  readonly files: readonly string[];
  readonly envFiles: readonly string[];
  /** Its last env file, which may have parts that are not known. Set only if all of its other files are known. */
  readonly lastEnvFile: string | undefined;
  readonly profiles: readonly string[];
  readonly projectDirectory: string | undefined;
  /** Whether the script exports a name to it. */
  readonly exports: (name: string) => boolean;
  readonly withholds: (name: string) => Withheld | undefined;
  /** Whether it starts or builds something. One that stops or inspects is often given fewer flags. */
  readonly deploys: boolean;
  /** The words that choose its files, of those that could not be made out. Empty if it was read exactly. */
  readonly unknown: string;
}

/** Where a command stands, and the variables that it gets. */
export interface Caller extends Pick<DockerCommand, "span" | "label" | "directory" | "exports"> {
  readonly valueOf: (name: string) => string | undefined;
  readonly assignmentOf: (name: string) => Omit<Withheld, "by"> | undefined;
}

/** The flags of each tool that take a value. Those that choose the project have a name. */
const VALUE_FLAGS: Readonly<Record<DockerCommand["tool"], Readonly<Record<string, string>>>> = {
  compose: {
    "-f": "file",
    "--file": "file",
    "--env-file": "env",
    "--profile": "profile",
    "--project-directory": "directory",
    "-p": "",
    "--project-name": "",
    "--ansi": "",
    "--progress": "",
    "--parallel": "",
    "--log-level": "",
    "-H": "",
    "--context": "",
  },
  stack: { "-c": "file", "--compose-file": "file", "--resolve-image": "" },
  run: { "--env-file": "env" },
};

/** Programs that run the command that follows them. A word that is not known may be one too. */
const WRAPPER = /^(?:sudo|env|exec|command|time|timeout|nohup|nice|eval|cross-env|npx|winpty|-.*|\d+[smh]?|\w+=.*)$/s;
const PROGRAM = /(?:^|[\\/])(?:docker|podman)(-compose)?(?:\.exe)?$/;

/** Whether the flags of `sudo`, which resets the environment, keep a variable. */
const keeps = (flags: readonly string[], name: string): boolean =>
  flags.some(
    (flag) =>
      /^(?:-[A-Za-z]*E[A-Za-z]*|--preserve-env)$/.test(flag) ||
      (flag.startsWith("--preserve-env=") && (!isExact(flag) || flag.split(/[=,]/).includes(name))),
  );

function toolOf([program = "", ...all]: readonly string[]): [DockerCommand["tool"], string[]] | undefined {
  const found = PROGRAM.exec(program);
  if (!found || found[1]) return found ? ["compose", all] : undefined;
  const at = all.findIndex((word) => /^(?:compose|stack|run|create|exec|build|buildx)$/.test(word));
  const [subcommand, ...args] = all.slice(at);
  if (subcommand === "compose") return ["compose", args];
  if (subcommand === "run" || subcommand === "create") return ["run", args];
  return subcommand === "stack" && /^(?:deploy|up)$/.test(args[0] ?? "") ? ["stack", args.slice(1)] : undefined;
}

/** The values of the flags, by their names. Compose's own end at its subcommand, so the `-f` of `logs -f` is none. */
function flagsOf(tool: DockerCommand["tool"], args: string[]): { values: [string, string][]; subcommand?: string } {
  const values: [string, string][] = [];
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? "";
    const [, flag = word, attached] = /^(--[\w-]+(?==)|-[a-zA-Z](?=.))=?(.*)$/s.exec(word) ?? [];
    const name = Object.hasOwn(VALUE_FLAGS[tool], flag) ? VALUE_FLAGS[tool][flag] : undefined;
    if (name !== undefined) values.push([name, attached ?? args[++at] ?? UNKNOWN]);
    else if (tool === "compose" && !isExact(word)) values.push(["unknown", word]);
    else if (tool === "compose" && !word.startsWith("-")) return { values, subcommand: word };
  }
  // Unknown words with no flag and no subcommand after them are only the script's own arguments.
  while (values.at(-1)?.[1].startsWith(UNKNOWN) && values.at(-1)?.[0] === "unknown") values.pop();
  return { values };
}

/** The call of Docker that the words of a command are, if they are one. */
export function dockerCommand(words: readonly string[], caller: Caller, paths: Paths): DockerCommand | undefined {
  const start = words.findIndex((word) => !WRAPPER.test(word) && (isExact(word) || PROGRAM.test(word)));
  const [tool, args = []] = toolOf(words.slice(Math.max(start, 0))) ?? [];
  if (!tool || args.length === 0) return undefined;
  const { values, subcommand = "" } = flagsOf(tool, args);
  if (/^(?:version|ls|help)$/.test(subcommand) || args.some((word) => /^--(?:version|help)$/.test(word)))
    return undefined;
  const { span, label, directory } = caller;
  const prefix = words.slice(0, start);
  const sudo = prefix.lastIndexOf("sudo");
  const assigned = (name: string): number => prefix.findLastIndex((word) => word.startsWith(`${name}=`));
  const own = (name: string): string | undefined => prefix[assigned(name)]?.slice(name.length + 1);
  const isGiven = (name: string): boolean => assigned(name) >= 0 || caller.exports(name);
  const exports = (name: string): boolean =>
    isGiven(name) && (sudo < 0 || assigned(name) > sudo || keeps(prefix.slice(sudo), name));
  const withholds = (name: string): Withheld | undefined => {
    const assignment = assigned(name) >= 0 ? { span, value: own(name) } : caller.assignmentOf(name);
    if (isGiven(name)) return exports(name) ? undefined : { by: "sudo", ...assignment };
    return assignment && { by: "no-export", ...assignment };
  };
  const variable = (name: string): string => (exports(name) ? (own(name) ?? caller.valueOf(name) ?? UNKNOWN) : "");
  const chosen = (flag: string, name = "", separator = ","): string[] => {
    const given = values.flatMap(([key, value]) => (key === flag ? value : []));
    return given.length > 0 || tool !== "compose" ? given : variable(name).split(separator).filter(Boolean);
  };
  const files = chosen("file", "COMPOSE_FILE", variable("COMPOSE_PATH_SEPARATOR") || ":");
  const [envFiles, profiles] = [chosen("env", "COMPOSE_ENV_FILES"), chosen("profile", "COMPOSE_PROFILES")];
  const located = (names: string[]): string[] =>
    [...new Set(names.map((name) => paths.resolve(directory, name)))].filter(isExact);
  const deciding = [...files, ...envFiles, ...chosen("directory"), ...chosen("unknown")];
  const isRelative = files.length === 0 || deciding.some((name) => !paths.isAbsolute(name));
  // A profile that is not known changes no file, so the run is the same without it.
  const doubtful = [...deciding, isRelative ? directory : "", ...profiles.filter((name) => !name.includes(UNKNOWN))];
  const unknown = doubtful.filter((word) => !isExact(word)).join("") + (files.includes("-") ? UNKNOWN : "");
  const last = envFiles.at(-1);
  return {
    tool,
    span,
    label,
    prefix,
    directory,
    files: located(files.filter((name) => name !== "-")),
    envFiles: located(envFiles),
    lastEnvFile: last && (unknown === "" || unknown === last) ? paths.resolve(directory, last) : undefined,
    profiles: profiles.filter(isExact),
    projectDirectory: located(chosen("directory")).at(-1),
    exports,
    withholds,
    deploys: !/^(?:down|stop|kill|rm|logs|ps|exec|top|port|cp|images|events|restart)$/.test(subcommand),
    unknown,
  };
}
