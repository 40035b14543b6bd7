import { lineName, type Message, message, named } from "../../../analysis/message";
import type { Container } from "../../../analysis/wiring/container";
import { isToldOf, type Listener } from "../../../analysis/wiring/listening";
import { partOf, portIn } from "../../../analysis/wiring/parts";
import { isKnownPort, type Port } from "../../../analysis/wiring/ports";
import type { Wiring } from "../../../analysis/wiring/wiring";
import { spanOf } from "../../../dockerfile/text";
import { child, entriesOf } from "../../../source/provenance/tree";
import { subjectOf, writtenAt } from "../places";
import type { Observation, Rule } from "../rule";

/** The port that a health check calls in its own container: in an address, or after the flag of a client or of nc. */
const CHECKED =
  /(?:(?:localhost|127\.0\.0\.1|0\.0\.0\.0)[: /]|--port[= ]|(?:pg_isready|-cli) .*?-p ?)(\d{2,5})(?![\w.])/d;

const listens = ({ name }: Container, { port, setBy }: Listener): Message =>
  setBy
    ? message`${setBy.name ? subjectOf(setBy) : "its command"} (${writtenAt(setBy)}) has ${named(name)} listen on ${port}`
    : message`the image of ${named(name)} listens on ${port}`;

/** A web server in front of the program, or a debugger beside it, may well have one of these. */
const OTHER_PORTS = [80, 443, 5005, 5678, 9229];

/** Whether the port is the only one that the container has open, as far as we can tell. */
function isOnlyPort({ setBy, isCertain }: Listener, container: Container, wiring: Wiring): boolean {
  if (container.server) return true;
  // A name other than PORT counts only where the Compose file itself hands it over.
  if (!isCertain || !setBy || (setBy.from && setBy.name !== "PORT") || container.ports.length > 1) return false;
  // The PORT of an env_file that several services read may be meant for another one.
  const isRival = (other: Container): boolean =>
    other !== container && other.ports.length > 0 && other.variables.get("PORT")?.node.file === setBy.node.file;
  return setBy.from !== "env_file" || ![...wiring.containers.values()].some(isRival);
}

/** Whether a label sends a proxy to a port, which then needs no mapping. */
const isProxied = (port: number, { attributes }: Container): boolean =>
  [...entriesOf(child(attributes, "labels"))].some(
    ([name, { value }]) => /port$/i.test(name) && Number(value) === port,
  );

function* inMappings(container: Container, listener: Listener, wiring: Wiring): Iterable<Observation> {
  const { port, before, isCertain, setBy } = listener;
  const ports = container.ports.filter(({ protocol }) => protocol === "tcp");
  if (ports.some((one) => one.target === port || !isKnownPort(one))) return;
  const wasLeftBehind = ({ target, published }: Port): boolean => {
    if (!isCertain) return before.includes(target) && target >= 1024;
    if (before.includes(target)) return true;
    if (OTHER_PORTS.includes(target)) return published === port && setBy?.name === "PORT";
    return published === port || (!isProxied(port, container) && isOnlyPort(listener, container, wiring));
  };
  const mapping = ports.find((one) => wasLeftBehind(one) && !isToldOf(one.target, container, "command", "entrypoint"));
  if (!mapping) return;
  yield {
    // Somebody else's image need not read a variable that merely bears its name.
    severity: isCertain || container.build ? undefined : "note",
    message: message`this mapping leads to port ${mapping.target}, but ${listens(container, listener)}${isCertain ? "" : ", if the program reads it"}`,
    help: setBy?.name
      ? message`End the mapping in :${port}, or set ${named(setBy.name)} to ${mapping.target} under environment.`
      : message`End the mapping in :${port}. Only the number before the colon is the host's.`,
    span: mapping.node,
    path: mapping.path,
  };
}

/** The port that the health check of the service, or else that of its Dockerfile, calls. */
function checkedPort(
  container: Container,
): [port: number | undefined, place: Pick<Observation, "span" | "path">] | undefined {
  const own = child(container.attributes, "healthcheck");
  const built = container.build?.healthcheck?.rest;
  if (!own && built)
    return [Number(CHECKED.exec(built.value)?.[1]), { span: spanOf(built), path: [...container.path, "build"] }];
  const words = child(own, "disable")?.value ? [] : container.words("healthcheck");
  let [start] = CHECKED.exec(words.map(({ node }) => node.value).join(" "))?.indices?.[1] ?? [];
  for (const word of words) {
    if (start === undefined) break;
    const { value } = word.node;
    if (start < value.length)
      return [
        portIn(partOf(word, start, start + value.slice(start).search(/\D|$/))),
        { span: word.node, path: word.path },
      ];
    start -= value.length + 1;
  }
  return undefined;
}

function* inHealthCheck(container: Container, wiring: Wiring): Iterable<Observation> {
  const [port, place] = checkedPort(container) ?? [];
  const listener = port ? wiring.listenerOf(container) : undefined;
  if (!port || port === listener?.port || isToldOf(port, container, "command", "entrypoint")) return;
  const said = message`the health check calls port ${port}`;
  const mapping = container.ports.find(({ published }) => published === port);
  const mayListen = wiring.listensOn(port, container);
  const isAstray = listener && !mayListen && !OTHER_PORTS.includes(port) && isOnlyPort(listener, container, wiring);
  if (listener?.isCertain && (isAstray || container.server || listener.before.includes(port))) {
    yield {
      message: message`${said}, but ${listens(container, listener)}`,
      help: message`Call port ${listener.port}.`,
      ...place,
    };
  } else if (mapping && !mayListen && isKnownPort(mapping)) {
    yield {
      message: message`${said}, which is the host's side of ${lineName(mapping.node)}: in the container it is ${mapping.target}`,
      help: message`Call port ${mapping.target}.`,
      ...place,
    };
  }
}

export const movedPort: Rule = {
  name: "moved-port",
  severity: "warning",
  summary: "The program, the mapping and the health check of a service do not have the same port.",
  *find({ wiring }) {
    for (const container of wiring.containers.values()) {
      // The ports of a shared network may be those of any service in it.
      if (wiring.sharingWith(container).length > 1) continue;
      const listener = container.ports.length > 0 ? wiring.listenerOf(container) : undefined;
      if (listener) yield* inMappings(container, listener, wiring);
      yield* inHealthCheck(container, wiring);
    }
  },
};
