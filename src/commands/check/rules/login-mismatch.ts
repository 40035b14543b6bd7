import { type Message, message, named, shown } from "../../../analysis/message";
import type { Address } from "../../../analysis/wiring/addresses";
import { type Container, isSet, type Reading } from "../../../analysis/wiring/container";
import type { Account, Server } from "../../../analysis/wiring/images";
import { knownValue, type Part } from "../../../analysis/wiring/parts";
import { percentDecoded } from "../../../source/text/url";
import { pointAt, subjectOf, writtenAt } from "../places";
import type { Observation, Rule } from "../rule";

/** An account of a server, as its container is given it. */
interface Login {
  /** Undefined if it is not known. */
  readonly user: string | undefined;
  readonly userSetBy: Part | undefined;
  readonly password: Reading;
}

function loginsOf(container: Container, accounts: readonly Account[]): Login[] {
  return accounts.flatMap(({ user, password: names, passwordFlag }) => {
    const password = passwordFlag ? container.flag(passwordFlag) : container.read(names);
    if (typeof user === "string") return { user, userSetBy: undefined, password };
    const given = container.read(user);
    const userSetBy = isSet(given) ? given : undefined;
    return given === "unset" ? [] : { user: userSetBy?.value, userSetBy, password };
  });
}

/** A part of a URL may be percent-encoded. One that should have been is another rule's finding. */
const means = (part: Part, value: string): boolean => part.value === value || percentDecoded(part.value) === value;

const givenAs = (part: Part): Message =>
  message`${part.name ? named(part.name) : "its command"}, from ${writtenAt(part)}`;

const onlyAtFirst = ({ firstStart }: Server): Message =>
  firstStart ? message` The server takes a new value only while its data volume is new.` : message``;

function wrongPassword(
  { client, host, password, form }: Address,
  logins: readonly Login[],
  to: Container,
  server: Server,
): Observation | undefined {
  const expected = logins.map((login) => login.password);
  const [first] = expected;
  if (!first || !expected.every(isSet) || !isSet(first) || to.isPasswordless !== false) return undefined;
  const help = message`Give both the same variable.${onlyAtFirst(server)}`;
  if (!password) {
    const texts = [...client.variables.values(), ...client.words("command")];
    const mayHaveIt = client.mounts.length > 0 || texts.some(({ node }) => node.value.includes(first.value));
    if (form !== "url" || first.from === "image" || mayHaveIt || !client.isFullyKnown) return undefined;
    return {
      message: message`${subjectOf(host)} has no password, but ${named(to.name)} is given one (${givenAs(first)})`,
      help,
      ...pointAt(host),
    };
  }
  if (knownValue(password) === undefined || expected.some(({ value }) => means(password, value))) return undefined;
  // The container's own shell, or the program, may yet put the password in.
  if (/^\$[{(\w]|^\{\{|^\/run\/secrets\//.test(password.value) || /^\$[{(\w]|^\/run\/secrets\//.test(first.value))
    return undefined;
  return {
    message: message`the password in ${subjectOf(password)}, from ${writtenAt(password)}, is not the one that ${named(to.name)} is given for that user (${givenAs(first)})`,
    help,
    ...pointAt(password),
  };
}

/** A text that the program fills in, a path, or what a backup takes for every database. */
const NO_DATABASE = /[$/{,]|^(?:-|all$)/;

function wrongDatabase(
  { database, user, options, form }: Address,
  login: Login,
  to: Container,
  server: Server,
): Observation | undefined {
  if (!database || !knownValue(database) || NO_DATABASE.test(database.value) || to.hasSetUpScripts) return undefined;
  const { loginDatabase } = server;
  if (loginDatabase) {
    const isElsewhere = form === "url" && user?.node === database.node && database.value !== loginDatabase;
    if (!isElsewhere || /authSource/i.test(options ?? "") || !login.userSetBy) return undefined;
    return {
      message: message`${subjectOf(database)} logs in to the database "${shown(database)}", but ${named(to.name)} keeps that user (${givenAs(login.userSetBy)}) in admin`,
      help: message`Add ?authSource=admin to the URL.`,
      ...pointAt(database),
    };
  }
  const created = server.database ? to.read(server.database.name) : "unknown";
  if (created === "unknown" || server.database?.builtIn.includes(database.value)) return undefined;
  if (isSet(created) && means(database, created.value)) return undefined;
  const isChosen = isSet(created) && created.from !== "image" && created.node !== login.userSetBy?.node;
  const [wanted] = server.database?.name ?? [];
  return {
    // A superuser's program may create its own database.
    severity: isChosen ? undefined : "note",
    message: message`${subjectOf(database)} names the database "${shown(database)}"${database.from === "image" ? " by default" : ""}, but ${named(to.name)} creates ${isSet(created) ? message`"${shown(created)}" (${givenAs(created)})` : "none"}`,
    help: message`Unless the program creates it, give ${wanted ? named(wanted) : "the server"} the same name.${onlyAtFirst(server)}`,
    ...pointAt(database),
  };
}

function* mismatches(address: Address, to: Container, server: Server): Iterable<Observation | undefined> {
  const logins = loginsOf(to, server.accounts ?? []);
  const { user } = address;
  const name = user ? knownValue(user) : "";
  if (name === undefined || logins.some((login) => login.user === undefined)) return;
  const same = user && name ? logins.filter((login) => means(user, login.user ?? "")) : [];
  const [login] = same;
  if (login) {
    yield wrongPassword(address, same, to, server);
    yield wrongDatabase(address, login, to, server);
  } else if (user && name) {
    const created = logins.find(({ userSetBy }) => userSetBy)?.userSetBy;
    if (!created || to.hasSetUpScripts || to.hasOwnSettings || /[${]/.test(name)) return;
    yield {
      severity: "note",
      message: message`${subjectOf(user)} names the user "${shown(user)}", but ${named(to.name)} creates only "${shown(created)}" (${givenAs(created)})`,
      help: message`Unless something else creates that user, give both the same variable.${onlyAtFirst(server)}`,
      ...pointAt(user),
    };
  } else if (logins.every(({ userSetBy }) => !userSetBy) || (address.password && !to.hasSetUpScripts)) {
    // With no user named, any of the server's passwords may be the right one.
    yield wrongPassword(address, logins, to, server);
  }
}

export const loginMismatch: Rule = {
  name: "login-mismatch",
  severity: "warning",
  summary: "A client's password or database is not the one that its server is given.",
  *find({ wiring }) {
    if (wiring.servers.length === 0) return;
    for (const { address, to, by } of wiring.links) {
      const { server } = to;
      const isOtherProtocol = /^https?$/.test(address.scheme ?? "");
      // A server that is given a shared env_file has its clients' addresses too.
      if (!server?.accounts || by === "unreachable" || isOtherProtocol || address.client.server?.accounts) continue;
      for (const found of mismatches(address, to, server)) if (found) yield found;
    }
  },
};
