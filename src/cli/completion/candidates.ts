import type { Command, Option } from "commander";
import { Analysis } from "../../analysis/analysis";
import { mask } from "../../analysis/secrets/marked";
import { profilesOf } from "../../model/finish/select";
import { servicesOf } from "../../model/finish/workloads";
import { type Resolution, resolveProject } from "../../model/resolve";
import type { Io } from "../../node/io";
import { lines } from "../../printer/listings";
import { configure } from "../../settings/env-sets";
import type { Settings } from "../../settings/settings";
import { projectOptions } from "../invocation";
import type { ProjectFlags } from "../project-flags";

type Names = (resolution: Resolution, settings: Settings) => Iterable<string>;

const services: Names = ({ allProfilesModel }) => servicesOf(allProfilesModel).keys();
const profiles: Names = ({ allProfilesModel }) => [...servicesOf(allProfilesModel).values()].flatMap(profilesOf);
const envSets: Names = (_, settings) => settings.envSets.keys();

const variables: Names = (resolution, settings) => {
  const { secrets } = new Analysis(resolution, settings);
  const used = resolution.references.filter((reference) => !secrets.isSecretPiece(reference));
  const defined = resolution.variables.all().filter(({ origin }) => origin === "file");
  return [...used, ...defined].map(({ name }) => mask(secrets.names(name)));
};

/** What the arguments of each command, and the values of each flag, are names of. The rest are files. */
const NAMES: Readonly<Record<string, Names>> = {
  config: services,
  env: services,
  run: services,
  diff: envSets,
  explain: variables,
  "--hash": services,
  "--service": services,
  "--profile": profiles,
  "--env-set": envSets,
  "--assume": variables,
};

/** The names in the project that the flags typed so far choose. */
function namesOf(key: string, words: readonly string[], program: Command, io: Io): Iterable<string> {
  const names = Object.hasOwn(NAMES, key) ? NAMES[key] : undefined;
  if (!names) return [];
  program.parseOptions([...words]);
  const flags = program.opts<ProjectFlags>();
  const { options, settings } = configure(
    projectOptions({
      flags: { ...flags, file: flags.file?.filter((path) => path !== "-") },
      io: { ...io, read: () => 0 },
    }),
  );
  return names(resolveProject({ ...options, envResolution: false }), settings);
}

function candidates(words: readonly string[], current: string, program: Command, io: Io): Iterable<string> {
  const command = program.commands.find((known) => words.includes(known.name()));
  const options = [...(command?.options ?? []), ...program.options];
  const pending = options.find(
    ({ short, long, required }: Option) => required && [short, long].includes(words.at(-1) ?? ""),
  );
  if (pending) return pending.argChoices ?? namesOf(pending.long ?? "", words.slice(0, -1), program, io);
  if (current.startsWith("-"))
    return ["--help", ...options.flatMap(({ long, hidden }) => (hidden ? [] : (long ?? [])))];
  if (!command) return program.commands.map((known) => known.name());
  return command.registeredArguments[0]?.argChoices ?? namesOf(command.name(), words, program, io);
}

/** The words of a command line, with their quotes undone. The last is the one that is being typed. */
function wordsOf(line: string): string[] {
  const words = line.match(/(?:[^\s"'\\]|\\.?|"[^"]*"?|'[^']*'?)+/g) ?? [];
  const unquoted = words.map((word) => word.replace(/\\(.?)|"([^"]*)"?|'([^']*)'?/g, "$1$2$3"));
  return line.endsWith(words.at(-1) ?? " ") ? unquoted : [...unquoted, ""];
}

/** What may follow in a command line, one to a line. Only plain words are offered: a shell may expand anything else. */
export function complete(line: string, shell: string | undefined, program: Command, io: Io): string {
  const [, ...words] = wordsOf(line);
  const [, flag, current = ""] = /^(?:(--[\w-]+)=)?(.*)$/s.exec(words.pop() ?? "") ?? [];
  const found = [...candidates(flag ? [...words, flag] : words, current, program, io)];
  // To bash, what follows the = is a word of its own.
  const lead = flag && shell !== "bash" ? `${flag}=` : "";
  return lines(
    new Set(found.flatMap((word) => (word.startsWith(current) && /^[\w.-]+$/.test(word) ? lead + word : []))),
  );
}
