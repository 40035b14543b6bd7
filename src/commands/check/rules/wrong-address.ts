import type { Analysis } from "../../../analysis/analysis";
import type { ServiceEntry } from "../../../analysis/entries";
import { message, named } from "../../../analysis/message";
import type { Port } from "../../../analysis/ports";
import { portsOf } from "../../../analysis/ports";
import { groupBy } from "../../../source/groups";
import { isKnown } from "../../../source/provenance/stand-ins";
import { child, entriesOf, isText, itemsOf, keySpan, stringAt } from "../../../source/provenance/tree";
import { stringify } from "../../../source/provenance/values";
import { parseUrl } from "../../../source/text/url";
import type { Observation, Rule } from "../rule";

/** A host, with its port if that is known, that a container's variable points to. */
interface Address {
  readonly entry: ServiceEntry;
  readonly host: string;
  readonly port: number | undefined;
  /** The entry that holds the port. */
  readonly portEntry: ServiceEntry;
  readonly scheme: string | undefined;
}

const HOST_NAME = /^(.*?)_?(?:HOST(?:NAME)?|SERVER|ADDR(?:ESS)?)$/i;
const LOCAL = /^(?:localhost|127\.0\.0\.1)$/;

const [POSTGRES, MYSQL] = [5432, 3306];

/** The ports that well-known servers listen on, by the scheme or the name of the variable. */
const USUAL_PORTS: readonly (readonly [RegExp, number])[] = [
  [/postgres|^pg/i, POSTGRES],
  [/mysql|mariadb/i, MYSQL],
  [/redis|valkey/i, 6379],
  [/mongo/i, 27017],
  [/amqp|rabbit/i, 5672],
];

const usualPort = (text: string): number | undefined => USUAL_PORTS.find(([pattern]) => pattern.test(text))?.[1];

function addressesIn(entries: readonly ServiceEntry[]): Address[] {
  const portsByPrefix = groupBy(entries, ({ name }) => /^(.*?)_?PORT$/.exec(name.toUpperCase())?.[1]);
  return entries.flatMap((entry) => {
    const { scheme, host, port } = (isText(entry.node) && parseUrl(entry.node.value)) || {};
    const prefix = HOST_NAME.exec(entry.name)?.[1];
    if (host === undefined || !(scheme || port || prefix)) return [];
    const paired = port || scheme ? undefined : portsByPrefix.get(prefix?.toUpperCase())?.[0];
    return { entry, host, scheme, port: Number(port ?? paired?.node.value) || undefined, portEntry: paired ?? entry };
  });
}

function publishedPort(
  { host, port, entry, portEntry }: Address,
  ports: readonly Port[],
  analysis: Analysis,
): Observation | undefined {
  const own = ports.filter(
    ({ service }) => service === host || stringAt(analysis.services.get(service), "container_name") === host,
  );
  const used = own.find(({ published, target }) => published === port && target !== port);
  const attributes = used && analysis.services.get(used.service);
  const listens =
    own.some(({ target }) => target === port) ||
    itemsOf(child(attributes, "expose")).some(({ value }) => Number.parseInt(String(value), 10) === port);
  // The other service may listen there too, if its command or its healthcheck has the number.
  const isTold = ["command", "healthcheck"].some((key) => {
    const node = child(attributes, key);
    return node && stringify(node).includes(String(port));
  });
  if (
    !used ||
    listens ||
    isTold ||
    port === undefined ||
    used.service === entry.service ||
    !isKnown(portEntry.node) ||
    usualPort(stringAt(attributes, "image") ?? "") === port
  )
    return undefined;
  return {
    message: message`${named(portEntry)} has port ${port}, which ${named(used.service)} publishes on the host: between containers it listens on ${used.target}`,
    help: message`Use port ${used.target} here.`,
    ...placeOfEntry(portEntry),
  };
}

function localhost(
  { host, port, scheme, entry }: Address,
  ports: readonly Port[],
  analysis: Analysis,
): Observation | undefined {
  const attributes = analysis.services.get(entry.service);
  // An address for the web is as likely to be for the browser.
  if (
    !LOCAL.test(host) ||
    /^(?:https?|wss?)$/i.test(scheme ?? "") ||
    /PUBLIC|EXTERNAL|ADVERTISED|BIND|LISTEN/i.test(entry.name) ||
    child(attributes, "network_mode")
  )
    return undefined;
  const needed = [...entriesOf(child(attributes, "depends_on")).keys()];
  const usualOf = (service: string): number | undefined =>
    usualPort(stringAt(analysis.services.get(service), "image")?.replace(/.*\//, "") ?? "");
  const database = /^(?:DB|DATABASE)_/i.test(entry.name)
    ? needed.map(usualOf).find((usual) => usual === POSTGRES || usual === MYSQL)
    : undefined;
  const wanted = port ?? usualPort(scheme ?? entry.name) ?? database;
  const listensOn = (service: string): number | undefined =>
    ports.find((one) => one.service === service && (one.target === wanted || one.published === wanted))?.target ??
    (usualOf(service) === wanted ? wanted : undefined);
  const isData =
    scheme !== undefined ||
    /DB|DATABASE|SQL|CACHE|BROKER|QUEUE|SMTP|MAIL|KAFKA|ELASTIC/i.test(entry.name) ||
    usualPort(entry.name) !== undefined;
  const other = needed.find((service) => listensOn(service) !== undefined);
  if (
    wanted === undefined ||
    !isData ||
    other === undefined ||
    listensOn(entry.service) !== undefined ||
    !isKnown(entry.node)
  )
    return undefined;
  return {
    message: message`${named(entry)} points to localhost, which in ${named(entry.service)} is that container itself, not ${named(other)}`,
    help: message`Use ${named(other)}:${listensOn(other) ?? wanted} here. Set it under environment, if the file also serves programs on the host.`,
    ...placeOfEntry(entry),
  };
}

const placeOfEntry = ({
  node,
  name,
  path,
  isFromFile,
}: ServiceEntry): Pick<Observation, "span" | "variable" | "path"> => ({
  span: isFromFile ? keySpan(node, name) : node,
  variable: name,
  path,
});

export const wrongAddress: Rule = {
  name: "wrong-address",
  severity: "warning",
  summary: "A container is given the host's side of another service: its published port, or localhost.",
  *find(analysis) {
    if (analysis.services.size < 2) return;
    const ports = portsOf(analysis);
    const byHost = new Set(
      [...analysis.services].flatMap(([name, service]) => [name, stringAt(service, "container_name")]),
    );
    for (const entries of groupBy(
      analysis.entries.filter(({ section }) => section === "environment"),
      ({ service }) => service,
    ).values()) {
      for (const address of addressesIn(entries)) {
        const found = byHost.has(address.host)
          ? address.port && publishedPort(address, ports, analysis)
          : localhost(address, ports, analysis);
        if (found) yield found;
      }
    }
  },
};
