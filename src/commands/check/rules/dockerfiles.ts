import type { Analysis } from "../../../analysis/analysis";
import { withMessages } from "../../../analysis/message";
import { randomParts } from "../../../analysis/secrets/values";
import { knownImage } from "../../../analysis/wiring/images";
import type { DockerfileFault, DockerfileRule } from "../../../dockerfile/fault";
import { stageAt } from "../../../dockerfile/resolve";
import type { ServiceBuild } from "../../../dockerfile/service";
import type { Severity } from "../../../source/diagnostics/diagnostic";
import { restsOnAssumption } from "../../../source/provenance/stand-ins";
import { type Definition, type Insertion, referencesBehind } from "../../../source/provenance/trace";
import { child, entriesOf } from "../../../source/provenance/tree";
import { replacesCommand } from "../command-uses";
import type { Observation, Rule } from "../rule";
import { isPlatformsPart } from "../supplied";

/** Resolving each service's Dockerfile has found these already. */
const RULES: Readonly<
  Record<Exclude<DockerfileRule, "limit-exceeded" | "file-encoding">, readonly [Severity, string]>
> = {
  "dockerfile-invalid": ["error", "A FROM, the target or a use of a variable would make the build fail."],
  "dockerfile-undefined-variable": ["warning", "A Dockerfile uses a variable that no ARG or ENV in scope defines."],
  "dockerfile-secret": ["warning", "An ARG or ENV holds a secret, which stays in the image."],
  "dockerfile-unused-arg": ["warning", "No ARG of the Dockerfile takes a build arg."],
  "dockerfile-runtime-arg": ["warning", "CMD or ENTRYPOINT expects an ARG, which is gone at run time."],
};

/** A build that is given a guess, or lacks an arg that was refused, may fail for that reason alone. */
function hasDoubtfulInput({ service }: ServiceBuild, { message }: DockerfileFault, analysis: Analysis): boolean {
  const build = child(analysis.services.get(service), "build");
  const inputs = [...message.insertions, ...(child(build, "target")?.insertions ?? [])];
  return (
    restsOnAssumption({ insertions: inputs }) ||
    [...entriesOf(child(build, "args")).values()].some(({ kind }) => kind === "hole")
  );
}

function isSetByBase({ reference }: DockerfileFault, build: ServiceBuild): boolean {
  const image = reference && reference.owner !== "FROM" ? stageAt(build, reference)?.baseImage : undefined;
  return image !== undefined && knownImage(image)?.env.some((name) => name === reference?.name) === true;
}

function applies(fault: DockerfileFault, build: ServiceBuild, analysis: Analysis): boolean {
  if (fault.rule === "dockerfile-invalid") return !hasDoubtfulInput(build, fault, analysis);
  if (fault.rule === "dockerfile-undefined-variable") return !isSetByBase(fault, build);
  return fault.rule !== "dockerfile-runtime-arg" || !replacesCommand(build.service, analysis);
}

const takesBuildArg = (insertions: readonly Insertion[]): boolean =>
  [...referencesBehind(insertions)].some(({ definition }) => definition && !("kind" in definition));

/** BuildKit warns of these too, but a reference with a default loses nothing, and not every value with such a name is a secret. */
function isHarmless(
  { rule, reference, variable, span }: DockerfileFault,
  build: ServiceBuild,
  { secrets }: Analysis,
): boolean {
  if (rule === "dockerfile-undefined-variable")
    return reference?.outcome === "default" && reference.name === reference.owner;
  const values = rule === "dockerfile-secret" ? build.definitions.filter(({ name }) => name === variable) : [];
  // What is written into a stage that is left behind is in no image, and no more secret than the Dockerfile itself.
  const isLeftBehind = span !== undefined && stageAt(build, span)?.isShipped === false;
  const isDummy = ({ value, insertions }: Definition): boolean =>
    isLeftBehind && !takesBuildArg(insertions) && randomParts(value, 16).length === 0;
  return values.length > 0 && values.every((one) => isDummy(one) || secrets.definition(one).secrets.length === 0);
}

export function* buildFaults(rule: string, analysis: Analysis): Iterable<Observation> {
  for (const build of analysis.activeBuilds()) {
    for (const fault of build.faults) {
      const name = fault.rule === "limit-exceeded" ? "dockerfile-invalid" : fault.rule;
      if (name !== rule || !applies(fault, build, analysis)) continue;
      const severity = isHarmless(fault, build, analysis) ? "note" : fault.severity;
      yield { ...withMessages(fault), severity, path: ["services", build.service, "build"] };
    }
  }
}

export const dockerfileRules: readonly Rule[] = Object.entries(RULES).map(([name, [severity, summary]]) => ({
  name,
  severity,
  summary,
  find: (analysis, project) =>
    [...buildFaults(name, analysis)].filter((fault) => !isPlatformsPart({ rule: name, span: fault.span }, project)),
}));
