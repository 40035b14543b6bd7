import { message, named, written } from "../../../analysis/message";
import type { Reference } from "../../../source/provenance/trace";
import type { Rule } from "../rule";

/** What follows the name: `}` or an operator after `{$NAME`, or an operator with no braces at all. */
const BRACED_TAIL = /^(?::?[-?+][^{}\n]*)?\}/;
const BARE_TAIL = /^:[-?][\w./-]+/;

/** In `{"auths": {$AUTHS}}` the braces are JSON's, and the variable holds what goes between them. */
function isInJson({ file, start, end, value }: Reference, tail: string): boolean {
  const before = file.text.slice(Math.max(0, start - 200), start - 1);
  const isNested =
    /[{,]\s*\\?"[^"\n]+"\s*:\s*\[?\s*$/.test(before) && /^\s*[}\],]/.test(file.text.slice(end + 1, end + 100));
  return tail === "}" && (isNested || /^\s*"[^"]*"\s*:/.test(value));
}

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
      if (isBraced && isInJson(reference, tail)) continue;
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
