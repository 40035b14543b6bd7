// Which port the program in a container listens on, as far as the files say.

import { keep } from "../../source/lazy";
import { child, itemsOf } from "../../source/provenance/tree";
import { type Container, isSet, type Variable } from "./container";
import { type Part, partOf, portIn, referencesTo } from "./parts";

export interface Listener {
  readonly port: number;
  /** What sets it; undefined for the usual port of a well-known server. */
  readonly setBy: Part | undefined;
  /** The ports that it would have by a default or by the example, had nobody moved it. */
  readonly before: readonly number[];
  /** False if the variable may just as well be meant for the host's side, and only comes along in an `env_file`. */
  readonly isCertain: boolean;
}

/** The conventions of most frameworks, of Spring, and of a few servers. */
const OWN_PORT = /^(?:(?:SERVER|LISTEN|HTTP|UVICORN|FLASK_RUN|ASPNETCORE_HTTP)_)?PORTS?$/;
const PORT_FLAG = /(?:--port[= ]|--(?:bind|listen)[= ][\w.]*:|-b [\w.]*:|(?=0\.0\.0\.0:\d)0\.0\.0\.0:)/;

/** Whether a variable is named as the port of the service itself: `APP_PORT`, or `API_PORT` in the service `api`. */
function isNamedAfter({ name, image, variables }: Container, variable: string): boolean {
  const prefix = /^(\w+?)(?:_(?:HTTP|SERVER|LISTEN))?_PORT$/.exec(variable)?.[1]?.toLowerCase();
  const own = ["app", name.toLowerCase().replaceAll("-", "_"), /([^/:]*)(?::[^/]*)?$/.exec(image)?.[1]];
  const host = variables.get(variable.replace(/PORT$/, "HOST"))?.node.value ?? "0.0.0.0";
  return own.includes(prefix) && /^(?:0\.0\.0\.0|::|localhost|127\.0\.0\.1)$/.test(host);
}

/** Whether the Dockerfile sets a variable to a port that a mapping or its own health check leads to. */
function isPresetAsOwn({ build, ports }: Container, variable: string): boolean {
  const preset = Number(variable.endsWith("_PORT") && build?.env.get(variable)?.value);
  return (
    preset > 0 &&
    (ports.some(({ target }) => target === preset) || build?.healthcheck?.rest.value.includes(`:${preset}`) === true)
  );
}

function defaultsOf(part: Part, container: Container): number[] {
  const inDockerfile = container.build?.env.get(part.name ?? "")?.value;
  const uses = [
    ...referencesTo(part),
    ...container.ports.flatMap(({ node }) => node.insertions.map(({ reference }) => reference)),
  ];
  const names = [part.name, ...referencesTo(part).map(({ name }) => name)];
  const defaults = uses.filter(({ name, operator }) => names.includes(name) && operator?.endsWith("-"));
  return [inDockerfile, container.sampleOf(part), ...defaults.map(({ argument }) => argument)]
    .map(Number)
    .filter(Boolean);
}

function ofServer(container: Container): Listener | undefined {
  const { server } = container;
  if (!server?.accounts) return undefined;
  const readings = [
    server.portFlag ? container.flag(server.portFlag) : "unset",
    container.read(server.portVariable ?? []),
  ] as const;
  const reading = readings.find((one) => one !== "unset");
  const before = server.ports.slice(0, 1);
  if (!reading)
    return container.hasOwnSettings ? undefined : { port: server.ports[0], setBy: undefined, before, isCertain: true };
  const port = isSet(reading) ? portIn(reading) : undefined;
  return port && isSet(reading) ? { port, setBy: reading, before, isCertain: true } : undefined;
}

function ownPortVariable(container: Container): Variable | undefined {
  const ports = [...container.variables.values()].filter(({ name }) => name.includes("PORT"));
  // What the Compose file hands over by name counts for more than what an env_file happens to hold.
  const [first] = [
    ...ports.filter(({ name }) => OWN_PORT.test(name)),
    ...ports.filter(({ name }) => isNamedAfter(container, name) || isPresetAsOwn(container, name)),
  ].sort((a, b) => Number(a.from === "env_file") - Number(b.from === "env_file"));
  return first;
}

export function listenerOf(container: Container): Listener | undefined {
  if (container.server) return ofServer(container);
  const flag = container.flag(PORT_FLAG);
  if (flag === "unknown") return undefined;
  const variable = flag === "unset" ? ownPortVariable(container) : undefined;
  const setBy = isSet(flag)
    ? partOf(flag, flag.start, flag.start + flag.value.search(/\D|$/))
    : variable && partOf(variable);
  const port = portIn(setBy);
  if (!port || !setBy) return undefined;
  const isCertain =
    variable?.from !== "env_file" || variable.name === "PORT" || container.build?.env.has(variable.name) === true;
  return {
    port,
    setBy,
    isCertain,
    get before() {
      return keep(this, "before", defaultsOf(setBy, container));
    },
  };
}

/** Whether anything that a container is given, apart from its `ports`, suggests that it has this port open too. */
export function isToldOf(
  port: number,
  container: Container,
  ...attributes: ("command" | "entrypoint" | "healthcheck")[]
): boolean {
  const number = new RegExp(`(?<![\\d.])${port}(?![\\d.])`);
  const inBuild = container.build?.commands.map(({ rest }) => rest.value) ?? [];
  const inWords = attributes.flatMap((attribute) => container.words(attribute)).map(({ node }) => node.value);
  const inVariables = [...container.variables.values()]
    .filter(({ name }) => /PORT|LISTEN|BIND|ADDR|URLS|OPTS|OPTIONS|ARGS|FLAGS/i.test(name))
    .map(({ node }) => node.value);
  return (
    container.server?.ports.slice(1).includes(port) === true ||
    [...inBuild, ...inWords, ...(container.server ? [] : inVariables)].some((text) => number.test(text))
  );
}

export const exposes = (port: number, { attributes }: Container): boolean =>
  itemsOf(child(attributes, "expose")).some(({ value }) => Number.parseInt(String(value), 10) === port);
