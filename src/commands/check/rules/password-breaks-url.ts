import type { Analysis } from "../../../analysis/analysis";
import type { Message } from "../../../analysis/message";
import { message, named } from "../../../analysis/message";
import { resultOf } from "../../../interpolator/evaluate";
import { isKnown } from "../../../source/provenance/stand-ins";
import type { Traced } from "../../../source/provenance/trace";
import type { Path } from "../../../source/provenance/tree-path";
import { HAS_URL_PASSWORD, isInCredentials, isWholePassword, RESERVED_IN_PASSWORD } from "../../../source/text/url";
import { serviceCommands } from "../command-uses";
import type { Rule } from "../rule";
import { writtenValues } from "../written-values";

function* textsWithUrls(analysis: Analysis): Iterable<[text: Traced, what: Message, path: Path | undefined]> {
  for (const found of writtenValues(HAS_URL_PASSWORD, analysis)) yield [found.value, named(found), found.place.path];
  for (const { words, path } of serviceCommands(analysis)) {
    for (const word of words) if (HAS_URL_PASSWORD.test(word.value)) yield [word, message`this URL`, path];
  }
}

export const passwordBreaksUrl: Rule = {
  name: "password-breaks-url",
  severity: "warning",
  summary: "A password that goes into a URL has a character that ends it early there.",
  *find(analysis) {
    for (const [{ value, insertions }, what, path] of textsWithUrls(analysis)) {
      for (const { reference, at = -1 } of insertions) {
        const end = at + reference.value.length;
        const isPassword = isWholePassword(value, at, end) && isInCredentials(value, at, end);
        if (!isPassword || !RESERVED_IN_PASSWORD.test(reference.value) || !isKnown(resultOf(reference))) continue;
        // Which character it is would tell a part of the password.
        yield {
          message: message`${named(reference)} has a character that a URL reserves, so ${what} is read with another password or host`,
          help: message`Put a percent-encoded copy of it into the URL, or choose a password of letters and digits.`,
          span: reference,
          reference,
          path,
        };
      }
    }
  },
};
