import { message } from "../../../analysis/message";
import { servicesOf } from "../../../model/finish/workloads";
import type { Rule } from "../rule";

export const nothingToStart: Rule = {
  name: "nothing-to-start",
  severity: "warning",
  summary: "With --strict: every service is in a profile that is off.",
  *find({ services, resolution }, { projects }) {
    if (!projects.options.strict || services.size > 0 || servicesOf(resolution.allProfilesModel).size === 0) return;
    yield {
      message: message`every service is in a profile that is off, so Compose would start nothing`,
      help: message`Turn one on with --profile or COMPOSE_PROFILES. "composenv config --profiles" lists them.`,
      span: resolution.variables.get("COMPOSE_PROFILES")?.span,
    };
  },
};
