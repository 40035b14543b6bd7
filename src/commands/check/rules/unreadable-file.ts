import type { Analysis } from "../../../analysis/analysis";
import { fileName, message } from "../../../analysis/message";
import { dockerfilePath } from "../../../dockerfile/service";
import { workloadsOf } from "../../../model/finish/workloads";
import { isKnown } from "../../../source/provenance/stand-ins";
import { child, keySpan } from "../../../source/provenance/tree";
import type { Observation, Rule } from "../rule";

function* dockerfiles({ resolution, builds, workspace }: Analysis): Iterable<Observation> {
  for (const [name, service] of workloadsOf(resolution.model)) {
    const build = child(service, "build");
    const path = builds.has(name) ? undefined : dockerfilePath(build, workspace);
    const inputs = ["context", "dockerfile"].flatMap((key) => child(build, key)?.insertions ?? []);
    if (path === undefined || !isKnown({ insertions: inputs })) continue;
    // The sources may be fetched or generated later, and a service with an image runs without a build.
    const isAbsent = workspace.tryOpen(path) === "missing";
    yield {
      severity: isAbsent ? "note" : "error",
      message: message`${fileName({ path })} ${isAbsent ? "does not exist" : "cannot be read"}, so this build is not checked`,
      help: isAbsent
        ? message`Correct the context or the dockerfile, if it is meant to be there.`
        : message`Check its permissions and its size.`,
      span: build && keySpan(build, "build"),
      path: ["services", name, "build"],
    };
  }
}

export const unreadableFile: Rule = {
  name: "unreadable-file",
  severity: "error",
  summary: "A folder, a Dockerfile or a server's env file cannot be read, so a part of the project is not checked.",
  *find(analysis) {
    yield* dockerfiles(analysis);
    for (const { onServer, source } of analysis.resolution.files) {
      if (!onServer) continue;
      const outcome = source ? message`${fileName(source)} stands in for it` : message`its variables are not checked`;
      yield {
        severity: "note",
        message: message`${fileName(onServer)} is no part of the repository, so ${outcome}`,
        help: message`Run check where the file is, to see its real values.`,
        span: onServer.namedBy,
      };
    }
  },
};
