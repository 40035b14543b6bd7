import { lineName, message, named } from "../../../analysis/message";
import { type Container, isSet, type Variable } from "../../../analysis/wiring/container";
import type { Server } from "../../../analysis/wiring/images";
import type { Name } from "../../../source/provenance/name";
import { typosOf } from "../../../source/text/similar";
import { pointAt, subjectOf } from "../places";
import type { Observation, Rule } from "../rule";

const SYNONYMS: Readonly<Record<string, string>> = {
  USERNAME: "USER",
  PASS: "PASSWORD",
  PASSWD: "PASSWORD",
  PWD: "PASSWORD",
  DATABASE: "DB",
  DBNAME: "DB",
  NAME: "DB",
  HOSTNAME: "HOST",
};

/** What a name is for, whatever the image calls it: `POSTGRES_DB` and `POSTGRESQL_DATABASE` are for the same. */
function purposeOf(name: string, { words }: Server): string {
  const own = name
    .toUpperCase()
    .replace("USER_NAME", "USER")
    .split("_")
    .filter((word) => !words.test(`${word}_`));
  const plain = own.filter((word) => word !== "INITDB" && word !== "DEFAULT").map((word) => SYNONYMS[word] ?? word);
  // In `DB_PASSWORD` the first word only says whose password it is.
  return [...new Set(plain.length > 1 ? plain.filter((word, at) => word !== "DB" || at > 0) : plain)].sort().join(" ");
}

/** The variables that the image reads, and that another one seems to be meant as. */
function meantBy({ name, from }: Variable, container: Container, server: Server, read: readonly Name[]): Name[] {
  const typos = typosOf(name, read);
  // A script of the project's own may read any name, and `PGUSER` is for the clients.
  const isNamedForIt = (server.words.test(name) && !/^PG[A-Z]/.test(name)) || (!from && /^(?:DB|DATABASE)_/.test(name));
  if (typos.length > 0 || !isNamedForIt || container.hasSetUpScripts) return read.filter((one) => one === typos[0]);
  const purpose = purposeOf(name, server);
  const same = read.filter((one) => purposeOf(one, server) === purpose);
  if (same.length > 0 || !/^(?:USER|PASSWORD)$/.test(purpose)) return same;
  return read.filter((one) => purposeOf(one, server).replace("ROOT", "").trim() === purpose);
}

function* nearMisses(container: Container, server: Server): Iterable<Observation> {
  const read = [...(server.firstStart ?? []), ...(server.everyStart ?? [])];
  const flagged = server.accounts?.find(({ passwordFlag }) => passwordFlag)?.passwordFlag;
  const commands = (["command", "healthcheck"] as const).flatMap((key) => container.words(key));
  for (const variable of container.variables.values()) {
    const { name, node } = variable;
    const isRead = read.some((one) => name === one || (name === `${one}_FILE` && server.fromFile?.includes(one)));
    if (isRead || node.value === "" || server.accounts?.some(({ user }) => user === node.value)) continue;
    const said = message`the image of ${named(container.name)} (${lineName(container.heading)}) does not read ${named(name)}`;
    if (flagged && server.words.test(name) && purposeOf(name, server) === "PASSWORD") {
      if (container.flag(flagged) !== "unset" || container.hasOwnSettings || variable.from) continue;
      yield {
        message: message`${said}, so it asks for no password`,
        help: message`Pass it in the command, after --requirepass.`,
        ...pointAt(variable),
      };
      continue;
    }
    if (commands.some((word) => word.node.value.includes(name))) continue;
    const meant = meantBy(variable, container, server, read);
    const readings = meant.map((one) => container.read([one]));
    const current = server.database?.name.includes(meant[0] ?? name)
      ? container.read(server.database.name)
      : readings[0];
    const isLacking = readings.every((one) => one === "unset" || (isSet(one) && one.from === "image"));
    if (!meant[0] || !isLacking || (current && isSet(current) && current.value === node.value)) continue;
    yield {
      message: message`${said}, and is not given ${named(meant[0])}`,
      help: message`Call it ${named(meant[0])}.`,
      ...pointAt(variable),
    };
  }
}

function* halfOfPair(container: Container, { pair }: Server): Iterable<Observation> {
  const [given, lacking] = (pair?.alone === "ignored" && container.halfOf(pair.names)) || [];
  // An env_file holds the client's user or password too, and root is another rule's finding.
  if (!given || !lacking || given.from || given.value === "root" || container.hasSetUpScripts) return;
  const isRootLogin = container.server?.accounts?.some(({ user, password }) => {
    const root = user === "root" ? container.read(password) : "unset";
    return isSet(root) && root.value === given.value;
  });
  if (isRootLogin) return;
  yield {
    message: message`the image of ${named(container.name)} (${lineName(container.heading)}) creates no user from ${subjectOf(given)} without ${named(lacking)}`,
    help: message`Set both.`,
    ...pointAt(given),
  };
}

function* pathsAsValues(container: Container, { fromFile = [] }: Server): Iterable<Observation> {
  for (const name of fromFile) {
    const given = container.readOne(name);
    if (!isSet(given) || !given.value.startsWith("/run/secrets/")) continue;
    yield {
      message: message`the image of ${named(container.name)} (${lineName(container.heading)}) takes this path itself as ${named(name)}, and does not read the file`,
      help: message`Call it ${named(name)}_FILE.`,
      ...pointAt(given),
    };
  }
}

export const ignoredByImage: Rule = {
  name: "ignored-by-image",
  severity: "warning",
  summary: "A well-known image ignores a variable that is nearly one of its own.",
  *find({ wiring }) {
    for (const container of wiring.servers) {
      const { server } = container;
      for (const find of [nearMisses, halfOfPair, pathsAsValues]) if (server) yield* find(container, server);
    }
  },
};
