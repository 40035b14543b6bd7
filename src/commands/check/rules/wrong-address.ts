import { lineName, message, named, shown } from "../../../analysis/message";
import { type Address, usualPortOf } from "../../../analysis/wiring/addresses";
import type { Container } from "../../../analysis/wiring/container";
import { exposes, isToldOf } from "../../../analysis/wiring/listening";
import { knownValue, portIn } from "../../../analysis/wiring/parts";
import { isKnownPort } from "../../../analysis/wiring/ports";
import { isLoopback, type Link, type Wiring } from "../../../analysis/wiring/wiring";
import { child, entriesOf } from "../../../source/provenance/tree";
import { pointAt, subjectOf, writtenAt } from "../places";
import type { Observation, Rule } from "../rule";

/** Addresses that a program hands to the browser, announces or listens on, and does not call. */
const NOT_CALLED =
  /PUBLIC|EXTERNAL|ADVERTI[SZ]|BIND|LISTEN|BROWSER|^(?:VITE|REACT_APP|VUE_APP|NG_APP|GATSBY|STORYBOOK)_|CORS|ORIGIN|REDIRECT|CALLBACK|ALLOWED|TRUSTED|ISSUER|AUDIENCE|FRONT_?END|CLIENT_UR|(?:^|_)(?:SITE|WEB|WEBAPP|UI|APP|ROOT|LOGIN|LOGOUT|DASHBOARD|CONSOLE)_(?:BASE_)?UR[LI]$|DOMAIN|NO_PROXY/i;
/** Addresses of the web that no browser calls. */
const SERVER_SIDE =
  /INTERNAL|PRIVATE|SERVER_SIDE|SSR_|UPSTREAM|PROXY_(?:TARGET|PASS)|OTEL|OTLP|JAEGER|ZIPKIN|ELASTIC|OPENSEARCH|QDRANT|WEAVIATE|CHROMA|OLLAMA|INFLUX|CLICKHOUSE|LOKI|PROMETHEUS|EUREKA|CONSUL|VAULT|GOTENBERG|TIKA/i;
const DATA = /DB|DATABASE|SQL|CACHE|BROKER|QUEUE|SMTP|MAIL|KAFKA|NATS|MQTT|GRPC|LDAP/i;

const isWeb = ({ scheme }: Address): boolean => /^(?:https?|wss?)$/i.test(scheme ?? "");

const dependsOn = ({ attributes }: Container, other: Container): boolean =>
  entriesOf(child(attributes, "depends_on")).has(other.name);

/** An `env_file` that several services share gives each the addresses that only some of them use. */
const isMeantFor = ({ client, host }: Address, other: Container): boolean =>
  host.from === undefined || dependsOn(client, other);

function wrongPort({ address, to }: Link, wiring: Wiring): Observation | undefined {
  const listener = wiring.listenerOf(to);
  const port = address.port ? portIn(address.port) : to.server && usualPortOf(address);
  const part = address.port ?? address.host;
  if (!port || listener?.port === port || exposes(port, to) || isToldOf(port, to, "command", "healthcheck"))
    return undefined;
  const subject = message`${subjectOf(part)} has ${address.port ? "port" : "no port, which means"} ${port}`;
  const mapping = to.ports.find(({ published, target }) => published === port && target !== port);
  const mayListen = wiring.listensOn(port, to);
  if (mapping && !mayListen && isKnownPort(mapping)) {
    const inside = listener?.isCertain ? listener.port : mapping.target;
    return {
      message: message`${subject}, which ${named(to.name)} publishes on the host: between containers it listens on ${inside}`,
      help: message`Use port ${inside} here. The mapping is at ${lineName(mapping.node)}.`,
      ...pointAt(part),
    };
  }
  // A program of which we know no more than one port may have others.
  if (!listener?.isCertain || !(to.server || (listener.before.includes(port) && !mayListen))) return undefined;
  const why = listener.setBy ? message`by ${writtenAt(listener.setBy)}` : message`as its image does`;
  return {
    message: message`${subject}, but ${named(to.name)} listens on ${listener.port}, ${why}`,
    help: message`Use port ${listener.port} here. The ports of a service change only how the host reaches it.`,
    ...pointAt(part),
  };
}

function unreachable({ address, to }: Link, wiring: Wiring): Observation | undefined {
  const { client, host } = address;
  if (!isMeantFor(address, to) || NOT_CALLED.test(host.name ?? "") || /[.]/.test(host.value)) return undefined;
  const [own, theirs] = [wiring.ownerOf(client), wiring.ownerOf(to)];
  const [why, help] =
    own === theirs
      ? [message`the two share one network by network_mode, where it has no name`, message`Use localhost here.`]
      : own === "host"
        ? [message`${named(client.name)} is in the host's network`, message`Use localhost and a published port here.`]
        : theirs === "host"
          ? [
              message`that is in the host's network`,
              message`Use host.docker.internal here, with host-gateway under extra_hosts.`,
            ]
          : theirs === to
            ? [message`it shares no network with ${named(client.name)}`, message`List one network under both.`]
            : [message`that uses the network of ${named(theirs.name)}`, message`Use ${named(theirs.name)} here.`];
  return {
    message: message`${subjectOf(host)} names ${shown(host)} (${lineName(to.heading)}), which cannot be found from here: ${why}`,
    help,
    ...pointAt(host),
  };
}

/** The other service that an address on localhost was probably meant for, and its port between containers. */
function meantBy(address: Address, wiring: Wiring): [Container, number] | undefined {
  const { client, host } = address;
  const needed = [...entriesOf(child(client.attributes, "depends_on")).keys()].flatMap(
    (name) => wiring.containers.get(name) ?? [],
  );
  const database = /^(?:DB|DATABASE)_/i.test(host.name ?? "")
    ? needed.find(({ kind }) => kind?.database?.builtIn.length)
    : undefined;
  const port = address.port ? portIn(address.port) : (usualPortOf(address) ?? database?.kind?.ports[0]);
  if (!port || wiring.sharingWith(client).some((one) => wiring.listensOn(port, one))) return undefined;
  if (client.ports.some(({ published }) => published === port)) return undefined;
  const published = wiring.byPublished.get(port)?.[0];
  const candidates = [...needed, ...wiring.publishersOf(port), ...wiring.servers];
  const other = candidates.find((one) => one.name === published?.service || wiring.listensOn(port, one));
  return other && [other, other.name === published?.service ? published.target : port];
}

function localhost(address: Address, wiring: Wiring): Observation | undefined {
  const { client, host } = address;
  const name = host.name ?? "";
  if (NOT_CALLED.test(name) || host.from === "Dockerfile" || child(client.attributes, "network_mode")) return undefined;
  const isData = !isWeb(address) && (address.form !== "host" || DATA.test(name) || usualPortOf(address) !== undefined);
  const [other, port = 0] = meantBy(address, wiring) ?? [];
  if (!other || !isMeantFor(address, other) || knownValue(host) === undefined) return undefined;
  // A client that has the service's name too keeps this address for use outside.
  const hasBoth = wiring.linksFrom(client).some(({ to }) => to === other);
  const isCalled = isData || SERVER_SIDE.test(name) || other.ports.length === 0;
  if (hasBoth && (!isData || host.from)) return undefined;
  if (!isCalled && !dependsOn(client, other)) return undefined;
  const where = message`${named(other.name)}:${port}`;
  return {
    severity: isCalled && dependsOn(client, other) ? undefined : "note",
    message: message`${subjectOf(host)} points to localhost, which in ${named(client.name)} is that container itself, not ${named(other.name)} (${lineName(other.heading)})`,
    help: isCalled
      ? message`Use ${where} here. Set it under environment, if the file also serves programs on the host.`
      : message`If the container calls it, use ${where}. For the browser, localhost is right.`,
    ...pointAt(host),
  };
}

export const wrongAddress: Rule = {
  name: "wrong-address",
  severity: "warning",
  summary: "A container is given an address that does not lead to the service that is meant.",
  *find({ services, wiring }) {
    if (services.size < 2) return;
    for (const link of wiring.links) {
      const found =
        link.by === "unreachable"
          ? unreachable(link, wiring)
          : link.by === "network" && !link.address.client.server?.accounts && wrongPort(link, wiring);
      if (found) yield found;
    }
    for (const address of wiring.addresses) {
      const found = address.isForProgram && isLoopback(address.host.value) && localhost(address, wiring);
      if (found) yield found;
    }
  },
};
