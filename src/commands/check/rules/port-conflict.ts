import type { Analysis } from "../../../analysis/analysis";
import { lineName, message, named } from "../../../analysis/message";
import { isKnownPort, type Port } from "../../../analysis/wiring/ports";
import { profilesOf } from "../../../model/finish/select";
import { groupBy } from "../../../source/groups";
import type { Insertion } from "../../../source/provenance/trace";
import { child } from "../../../source/provenance/tree";
import type { Rule } from "../rule";

const CATALOGUE = 60;

const insertionsOf = ({ node }: Port): readonly Insertion[] => child(node, "published")?.insertions ?? [];

/** Services of different profiles are often alternatives, which never run together. */
function runTogether(a: Port, b: Port, { services }: Analysis): boolean {
  const [first = [], second = []] = [a, b].map(({ service }) => profilesOf(services.get(service)));
  return first.length === 0 || second.length === 0 || first.some((profile) => second.includes(profile));
}

export const portConflict: Rule = {
  name: "port-conflict",
  severity: "warning",
  summary: "Variables give two ports the same port of the host, so the second cannot start.",
  *find(analysis) {
    // A file with dozens of services is a catalogue, of which a few are started by name.
    if (analysis.services.size > CATALOGUE) return;
    const published = [...analysis.wiring.containers.values()]
      .flatMap(({ ports }) => ports)
      .filter((port) => port.published !== undefined);
    for (const ports of groupBy(published, (port) => `${port.published}/${port.protocol}`).values()) {
      const known = ports.length > 1 ? ports.filter(isKnownPort).slice(0, 20) : [];
      for (const [index, port] of known.entries()) {
        const overlaps = ({ address }: Port): boolean =>
          address === port.address || (!address !== !port.address && !(address ?? port.address)?.includes(":"));
        const other = known.slice(0, index).find((one) => overlaps(one) && runTogether(one, port, analysis));
        const [insertion] = other ? [...insertionsOf(port), ...insertionsOf(other)] : [];
        if (!other || !insertion) continue;
        yield {
          message: message`${named(port.service)} and ${named(other.service)} both publish port ${port.published ?? 0} of the host, so one cannot start`,
          help: message`Give ${named(insertion.reference)} another value. The other port is at ${lineName(other.node)}.`,
          span: port.node,
          reference: insertion.reference,
          path: port.path,
        };
      }
    }
  },
};
