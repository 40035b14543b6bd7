import type { Analysis } from "../../../analysis/analysis";
import { joined, lineName, message, named } from "../../../analysis/message";
import { soundsSecret } from "../../../analysis/secrets/names";
import { type Container, isSet } from "../../../analysis/wiring/container";
import type { Server } from "../../../analysis/wiring/images";
import { respelled } from "../../../source/provenance/name";
import { pointAt, subjectOf, writtenAt } from "../places";
import type { Observation, Rule } from "../rule";

type Refusal = (container: Container, server: Server, analysis: Analysis) => Iterable<Observation>;

const imageOf = ({ name, heading }: Container) => message`the image of ${named(name)} (${lineName(heading)})`;

const noPassword: Refusal = function* (
  container,
  { words, needsOneOf = [], passwordless = [] },
  { resolution, wiring },
) {
  const [needed] = needsOneOf;
  if (!needed || container.read(needsOneOf) !== "unset" || container.isPasswordless !== false) return;
  const [empty] = needsOneOf.flatMap((name) => container.variables.get(name) ?? []);
  const switches = passwordless.flatMap(([names]) => names.slice(0, 1)).map(named);
  const isToBeSetUp =
    [...container.variables.keys()].some((name) => words.test(name) || soundsSecret(name)) ||
    needsOneOf.some((name) => resolution.variables.get(name)) ||
    wiring.links.some(({ to, address }) => to === container && address.password);
  yield {
    // A server that nobody gives a login may well be meant for data that is there already.
    severity: isToBeSetUp ? undefined : "note",
    message: message`${imageOf(container)} will not set up a new database: ${named(empty?.name ?? needed)} is ${empty ? "empty" : "not among its variables"}`,
    help: message`Give it a value under environment: .env alone does not reach a container. To do without, see ${joined(switches, " or ")}.`,
    ...(empty ? pointAt(empty) : { span: container.heading, variable: needed, path: container.path }),
  };
};

const rootAsUser: Refusal = function* (container, { notRoot = [] }) {
  const user = container.read(notRoot);
  if (!isSet(user) || user.value !== "root") return;
  yield {
    message: message`${subjectOf(user)} is root, from ${writtenAt(user)}, which ${imageOf(container)} refuses`,
    help: message`This names a further user. Choose another name, or leave it out: root is always there.`,
    ...pointAt(user),
  };
};

const halfOfPair: Refusal = function* (container, { pair }) {
  const [given, lacking] = (pair?.alone === "refused" && container.halfOf(pair.names)) || [];
  if (!given || !lacking) return;
  yield {
    message: message`${imageOf(container)} refuses ${subjectOf(given)} without ${named(lacking)}`,
    help: message`Set both, or neither.`,
    ...pointAt(given),
  };
};

const files: Refusal = function* (container, { fromFile = [], fileWins }) {
  for (const name of fromFile) {
    const [value, file] = [container.readOne(name), container.readOne(respelled(name, /$/, "_FILE"))];
    if (!isSet(file)) continue;
    const isThere = container.mounts.some((target) => `${file.value}/`.startsWith(`${target.replace(/\/$/, "")}/`));
    if (isSet(value) && !fileWins) {
      yield {
        message: message`${imageOf(container)} refuses ${subjectOf(file)} together with ${named(name)} (${lineName(value.node)})`,
        help: message`Keep one of the two.`,
        ...pointAt(file),
      };
    } else if (file.value.startsWith("/run/secrets/") && !isThere) {
      yield {
        message: message`${subjectOf(file)} names a secret that ${named(container.name)} is not given, so ${imageOf(container)} cannot read it`,
        help: message`List that secret under the secrets of the service.`,
        ...pointAt(file),
      };
    }
  }
};

const retiredNames: Refusal = function* (container, { retired }) {
  for (const name of retired && !retired.readBy.test(container.image) ? retired.names : []) {
    const given = container.readOne(name);
    if (!isSet(given)) continue;
    yield {
      message: message`${imageOf(container)} no longer reads ${named(name)}, and will not start while it is set`,
      help: message`Move the setting to a configuration file.`,
      ...pointAt(given),
    };
  }
};

const REFUSALS = [noPassword, rootAsUser, halfOfPair, files, retiredNames];

export const refusedByImage: Rule = {
  name: "refused-by-image",
  severity: "warning",
  summary: "A well-known image will not start with the variables that it is given.",
  *find(analysis) {
    for (const container of analysis.wiring.servers) {
      const { server } = container;
      for (const refusal of REFUSALS) if (server) yield* refusal(container, server, analysis);
    }
  },
};
