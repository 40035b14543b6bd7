import { referencesBehind } from "../../source/provenance/trace";
import type { EnvLine } from "../env-files";
import type { Container } from "./container";
import type { Wiring } from "./wiring";

/** Many makers' images have such a switch: `ALLOW_EMPTY_PASSWORD=yes`. */
const allowsEmpty = ({ isPasswordless, variables }: Container): boolean =>
  isPasswordless ||
  [...variables.values()].some(
    ({ name, node }) => /ALLOW_EMPTY_\w*PASSWORD$/.test(name) && /^(?:yes|true|1)$/i.test(node.value),
  );

/** Whether a line gives its password to a container that is told to do without one. */
export function mayBeEmpty({ name, span }: EnvLine, { wiring }: { readonly wiring: Wiring }): boolean {
  const getsIt = ({ variables }: Container): boolean =>
    variables.get(name)?.node.file === span.file ||
    [...variables.values()].some(({ node }) => [...referencesBehind(node.insertions)].some((use) => use.name === name));
  return /PASSWORD$/.test(name) && [...wiring.containers.values()].some((one) => allowsEmpty(one) && getsIt(one));
}
