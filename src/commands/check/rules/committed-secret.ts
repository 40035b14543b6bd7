import { keyOf } from "../../../analysis/env-files";
import { message, named } from "../../../analysis/message";
import { isPlaceholder } from "../../../analysis/secrets/placeholders";
import { randomParts } from "../../../analysis/secrets/values";
import type { Rule } from "../rule";

const SHORTEST = 10;

export const committedSecret: Rule = {
  name: "committed-secret",
  severity: "warning",
  summary: "With --since or --staged: the change puts what looks like a real secret into an env file that git tracks.",
  *find({ envLines, secrets }, { wasCommitted }) {
    for (const line of wasCommitted ? envLines : []) {
      const { text, secrets: ranges } = secrets.definition(line);
      const parts = line.insertions.length > 0 ? [] : ranges.map(({ start, end }) => text.slice(start, end));
      if (
        !parts.some((part) => randomParts(part, SHORTEST).length > 0 && !isPlaceholder(part) && !wasCommitted?.(part))
      )
        continue;
      yield {
        message: message`${named(line)} looks like a real secret, and git would keep it in its history`,
        help: message`Keep it in an env file that git ignores, and leave the key blank here. If it was pushed, replace it.`,
        span: keyOf(line),
        variable: line.name,
      };
    }
  },
};
