import { featureOf, message, named, releaseOf } from "../../../analysis/message";
import { lacks } from "../../../loader/versions";
import type { Rule } from "../rule";

/** A release that is widely installed. A project that needs more will fail for many who try it. */
const COMMON_VERSION = "2.38.2";

export const composeVersion: Rule = {
  name: "compose-version",
  severity: "warning",
  summary: "A value depends on the release of Compose, or the project needs a recent one.",
  *find(analysis) {
    const chosen = analysis.options.composeVersion;
    for (const need of analysis.versionNeeds) {
      const { reference } = need;
      if (!reference || !analysis.reach.reaches(reference)) continue;
      yield {
        severity: chosen === undefined ? undefined : "note",
        message: message`${named(reference)} has two values here: before Compose ${releaseOf(need)} that of an earlier env file, and from then on that of the line above`,
        help: message`Write the value out, or give the variable of this file a name of its own.`,
        span: reference,
        reference,
      };
    }
    const newest = analysis.versionNeeds.find(({ reference }) => !reference);
    if (!newest || chosen !== undefined || !lacks(COMMON_VERSION, newest.since)) return;
    yield {
      severity: "note",
      message: message`${featureOf(newest)} needs Compose ${releaseOf(newest)} or later`,
      help: message`Set compose_version in .composenv.yaml to the oldest release that must work.`,
      span: newest.span,
    };
  },
};
