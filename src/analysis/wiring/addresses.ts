// The addresses that a service is given, in one value or spread over variables with related names.

import { memoized } from "../../source/lazy";
import type { Name } from "../../source/provenance/name";
import { entriesOf, isText, nodeAt } from "../../source/provenance/tree";
import { ADDRESS_FIELDS, type AddressField, addressesIn, hostIn, type WrittenAddress } from "../../source/text/url";
import { type Container, isSet, type Variable } from "./container";
import { serverNamedIn } from "./images";
import { type GivenText, type Part, partOf } from "./parts";

export interface Address extends Partial<Record<AddressField, Part | undefined>> {
  readonly client: Container;
  readonly host: Part;
  readonly form: WrittenAddress["form"];
  readonly scheme: string | undefined;
  readonly options: string | undefined;
  /** False for a label or a build arg, which the program in the container never sees. */
  readonly isForProgram: boolean;
}

/** The port that an address without one means, by its scheme or the name of its variable. */
export const usualPortOf = ({ scheme, host }: Address): number | undefined =>
  /^(?:amqps|mongodb\+srv)$/.test(scheme ?? "") ? undefined : serverNamedIn(scheme ?? host.name ?? "")?.ports[0];

/** `DB_HOST`, `PGHOST`, `db.host` or `SPRING_DATASOURCE_URL`. The group is what the related names start with. */
const ADDRESS_NAME = /^(.*?)[_.]*(?:(HOST(?:_?NAME)?S?|SERVERS?|ADDR(?:ESS)?)|(?:JDBC_)?UR[LI]|DSN|ENDPOINT)$/i;

/** How the related names go on, the likeliest first. */
const ENDINGS: Readonly<Record<Exclude<AddressField, "host">, readonly string[]>> = {
  port: ["PORT", "PORTNUMBER"],
  user: ["USER", "USERNAME"],
  password: ["PASSWORD", "PASS", "PASSWD", "PWD"],
  database: ["DATABASE", "DATABASENAME", "DBNAME", "DB", "NAME", "VHOST"],
};

const squeezed = (name: string): string => name.toUpperCase().replace(/[_.-]/g, "");

/** The names of a container's variables, however their words are joined. An image's default counts as a variable. */
function namesOf({ variables, server }: Container): Map<string, Name> {
  const names = [...Array.from(variables.values(), ({ name }) => name), ...(server?.everyStart ?? [])];
  return new Map(names.map((name) => [squeezed(name), name]));
}

/** The variables that go with one that holds a host. */
function relatedTo(prefix: string, client: Container, related: Map<string, Name>): Partial<Record<AddressField, Part>> {
  const start = squeezed(prefix);
  const found: Partial<Record<AddressField, Part>> = {};
  for (const field of ["port", "user", "password", "database"] as const) {
    const [name] = ENDINGS[field].flatMap((ending) => related.get(start + ending) ?? []);
    if (!name || client.variables.has(`${name}_FILE`)) continue;
    const [variable, preset] = [client.variables.get(name), client.read([name])];
    if (variable) found[field] = partOf(variable);
    else if (isSet(preset)) found[field] = preset;
  }
  return found;
}

function addressOf(written: WrittenAddress, text: GivenText, client: Container, isForProgram: boolean): Address {
  const { form, scheme, options } = written;
  const parts: Partial<Record<AddressField, Part>> = {};
  for (const field of ADDRESS_FIELDS) {
    const stretch = written[field];
    if (stretch) parts[field] = partOf(text, stretch[0], stretch[1]);
  }
  // Written out, a text with a space or a quote is more likely something else, and the mask would not know it.
  if (form === "url" && /[\s"']/.test(parts.password?.value ?? "") && text.node.insertions.length === 0)
    delete parts.password;
  return { client, form, scheme, options, isForProgram, host: partOf(text, 0, 0), ...parts };
}

function inVariable(variable: Variable, client: Container, names: typeof namesOf): Address[] {
  const { name, node } = variable;
  const written = addressesIn(node.value);
  const [, prefix, hostWord] = ADDRESS_NAME.exec(name) ?? [];
  const host = written.length === 0 && (hostWord || node.value.includes(":")) ? hostIn(node.value) : undefined;
  // `redis:7` under another name may be an image, and `user:group` is no address either.
  if (host && ((hostWord && prefix) || /^[\w.-]+:\d{3,5}(?:$|[,/])/.test(node.value))) written.push(host);
  return written.map((one) => {
    const address = addressOf(one, variable, client, true);
    if (!prefix || written.length > 1 || (address.password && address.form !== "host")) return address;
    const { port, database, ...login } = relatedTo(prefix, client, names(client));
    // A URL with no port means the usual one, and its path is all that says which database.
    return { ...login, ...(one.form === "host" && { port, database }), ...address };
  });
}

function labelsAndArgs({ attributes, path }: Container): GivenText[] {
  return [["labels"], ["build", "args"]].flatMap((section) =>
    Array.from(entriesOf(nodeAt(attributes, section))).flatMap(([name, node]) =>
      isText(node) ? { name, node, path: [...path, ...section, name] } : [],
    ),
  );
}

export function addressesOf(client: Container): Address[] {
  const names = memoized(namesOf);
  const inTexts = (texts: readonly GivenText[], isForProgram: boolean): Address[] =>
    texts.flatMap((text) => addressesIn(text.node.value).map((one) => addressOf(one, text, client, isForProgram)));
  return [
    ...[...client.variables.values()].flatMap((variable) => inVariable(variable, client, names)),
    ...inTexts([...client.words("entrypoint"), ...client.words("command")], true),
    ...inTexts([...client.words("healthcheck"), ...labelsAndArgs(client)], false),
  ];
}
