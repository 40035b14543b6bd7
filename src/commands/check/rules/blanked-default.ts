import { lineName, message, named } from "../../../analysis/message";
import type { Container } from "../../../analysis/wiring/container";
import type { ServiceBuild } from "../../../dockerfile/service";
import { isStandIn } from "../../../source/provenance/stand-ins";
import { referencesBehind, type Traced } from "../../../source/provenance/trace";
import { nodeAt } from "../../../source/provenance/tree";
import { pointAt } from "../places";
import type { Observation, Rule } from "../rule";

/** Whether variables have left nothing of a value. A blank that is written out is meant. */
const cameOutBlank = ({ value, insertions }: Traced): boolean =>
  value === "" && insertions.length > 0 && ![...referencesBehind(insertions)].some(isStandIn);

function* inEnvironment(container: Container, build: ServiceBuild): Iterable<Observation> {
  for (const preset of build.env.values()) {
    const given = container.variables.get(preset.name);
    if (!given || given.from === "Dockerfile" || preset.kind !== "ENV" || !preset.value || !preset.span) continue;
    if (!cameOutBlank(given.node) && !(given.from === "env_file" && given.node.value === "")) continue;
    yield {
      message: message`${named(preset)} is blank here, which replaces its default "${preset}" from ${lineName(preset.span)}`,
      help: given.from
        ? message`Give it a value, or comment the line out.`
        : message`Repeat that default after :-, or leave the entry out. A key with no value would unset it, and so leave it to the program.`,
      ...pointAt(given),
    };
  }
}

function* inArgs({ attributes, path }: Container, { definitions, args }: ServiceBuild): Iterable<Observation> {
  for (const { name } of args.filter(cameOutBlank)) {
    // The default of an ARG that takes a build arg is what that ARG overrides.
    const preset = definitions.find(
      (one) =>
        one.name === name &&
        one.kind === "ARG" &&
        one.overrides?.value &&
        one.overrides.span?.start === one.span?.start,
    )?.overrides;
    if (!preset?.span) continue;
    yield {
      message: message`the build arg ${named(preset)} is blank, which replaces its default "${preset}" from ${lineName(preset.span)}`,
      help: message`Write the key with no value, which passes the variable on only if it is set.`,
      span: nodeAt(attributes, ["build", "args", name]),
      variable: name,
      path: [...path, "build", "args", name],
    };
  }
}

export const blankedDefault: Rule = {
  name: "blanked-default",
  severity: "warning",
  summary: "A variable comes out blank, and so replaces a default of the project's own Dockerfile.",
  *find({ wiring }) {
    for (const container of wiring.containers.values()) {
      const { build } = container;
      if (build) yield* [...inEnvironment(container, build), ...inArgs(container, build)];
    }
  },
};
