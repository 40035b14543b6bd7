import { message, named, ownerOf } from "../../../analysis/message";
import { knownValue, referencesTo } from "../../../analysis/wiring/parts";
import { RESERVED_IN_PASSWORD } from "../../../source/text/url";
import { pointAt } from "../places";
import type { Rule } from "../rule";

export const passwordBreaksUrl: Rule = {
  name: "password-breaks-url",
  severity: "warning",
  summary: "A password that goes into a URL has a character that ends it early there.",
  *find({ wiring }) {
    for (const address of wiring.addresses) {
      const { form, password, host } = address;
      const isInUrl = form === "url" && password?.node === host.node && password.start < host.start;
      if (!isInUrl || !RESERVED_IN_PASSWORD.test(password.value) || knownValue(password) === undefined) continue;
      const reference = referencesTo(password).find(({ value }) => value === password.value);
      // A text that was written out is surely a password only if a service is at the other end.
      if (!reference && !wiring.linksFrom(address.client).some((link) => link.address === address)) continue;
      const url = password.name ? named(password.name) : message`this URL`;
      const owner = typeof reference?.owner === "string" ? ownerOf(reference) : url;
      // Which character it is would tell a part of the password.
      yield {
        // Many parsers take the last @ for the end, and whoever wrote this one out has seen it work.
        severity: reference || RESERVED_IN_PASSWORD.test(password.value.replaceAll("@", "")) ? undefined : "note",
        message: message`${reference ? named(reference) : "the password"} has a character that a URL reserves, so ${owner} is read with another password or host`,
        help: message`Put a percent-encoded copy of it into the URL, or choose a password of letters and digits.`,
        ...(reference ? { span: reference, reference, path: password.path } : pointAt(password)),
      };
    }
  },
};
