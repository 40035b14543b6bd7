import type { Analysis } from "../../../analysis/analysis";
import { message, named } from "../../../analysis/message";
import { dollarNamesIn } from "../../../source/provenance/name";
import type { Node } from "../../../source/provenance/tree";
import { child, itemsOf, stringAt } from "../../../source/provenance/tree";
import { textOf } from "../../../source/text/span";
import type { Rule } from "../rule";

/** What follows the name in `${NAME:-default}`. */
const OPERATOR = /^:?[-=?+][^}\n]*\}/;
const TEMPLATES = "/etc/nginx/templates";

/** The templates that the nginx image renders when it starts: those mounted into its folder for them. */
function templatesOf(service: Node, { workspace }: Analysis): string[] {
  const folder = stringAt(child(service, "environment"), "NGINX_ENVSUBST_TEMPLATE_DIR") ?? TEMPLATES;
  const suffix = stringAt(child(service, "environment"), "NGINX_ENVSUBST_TEMPLATE_SUFFIX") ?? ".template";
  const below = (path: string, name: string, depth: number): string[] => {
    if (workspace.kind(path) !== "folder") return name.endsWith(suffix) ? [path] : [];
    return depth > 3
      ? []
      : workspace.host.fileSystem
          .list(path)
          .flatMap((inner) => below(workspace.paths.join(path, inner), inner, depth + 1));
  };
  return itemsOf(child(service, "volumes")).flatMap((mount) => {
    const [source, target = ""] = [stringAt(mount, "source"), stringAt(mount, "target")];
    const isThere = source && target.startsWith(folder) && stringAt(mount, "type") === "bind";
    return isThere ? below(workspace.absolute(source), target, 0) : [];
  });
}

export const envsubstOperator: Rule = {
  name: "envsubst-operator",
  severity: "warning",
  summary: "An nginx template has ${NAME:-default}, which the image's envsubst leaves as it is.",
  *find(analysis) {
    for (const service of analysis.services.values()) {
      // With an entrypoint of its own, the service may render them with another program.
      for (const path of child(service, "entrypoint")?.value ? [] : templatesOf(service, analysis)) {
        const file = analysis.workspace.tryOpen(path);
        if (typeof file === "string") continue;
        for (const { name, start, end } of dollarNamesIn(file.text)) {
          if (file.text[start + 1] !== "{" || !OPERATOR.test(file.text.slice(end, end + 1000))) continue;
          if (/^\s*#/.test(textOf(file.line(file.position(start).line)))) continue;
          yield {
            message: message`GNU envsubst, which the nginx image runs, knows no operator: it leaves this as it is, even when ${named(name)} is set`,
            help: message`Write \${${named(name)}} here, and put the default under environment in the Compose file.`,
            span: { file, start, end },
            variable: name,
          };
        }
      }
    }
  },
};
