import { message, named, written } from "../../../analysis/message";
import type { Rule } from "../rule";

/** What follows the name: `}` or an operator after `{$NAME`, or an operator with no braces at all. */
const BRACED_TAIL = /^(?::?[-?+][^{}\n]*)?\}/;
const BARE_TAIL = /^:[-?][\w./-]+/;

export const misplacedBrace: Rule = {
  name: "misplaced-brace",
  severity: "warning",
  summary: "{$NAME} or $NAME:-default was written for ${NAME}, so the rest stays in the value.",
  *find(analysis) {
    for (const reference of analysis.resolution.references) {
      const { form, file, start, end } = reference;
      if (form !== "plain") continue;
      const isBraced = file.text[start - 1] === "{" && !/[{$%]/.test(file.text.charAt(start - 2));
      const tail = (isBraced ? BRACED_TAIL : BARE_TAIL).exec(file.text.slice(end, end + 200))?.[0];
      if (!tail || !analysis.reach.reaches(reference) || analysis.secrets.isSecretPiece(reference)) continue;
      const rest = written({ file, start: end, end: end + tail.length - Number(isBraced) });
      yield {
        message: message`${isBraced ? "the braces around" : "the operator after"} $${named(reference)} ${isBraced ? "stay" : "stays"} in the value, as plain text`,
        help: message`Write \${${named(reference)}${rest}}. If the text is for another program, such as Caddy, write $$ for the $.`,
        span: reference,
        reference,
        path: analysis.reach.pathOf(reference),
      };
    }
  },
};
