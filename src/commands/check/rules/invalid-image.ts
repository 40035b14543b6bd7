import type { Message } from "../../../analysis/message";
import { madeOf, message, valueAt } from "../../../analysis/message";
import { canonicalImage } from "../../../dockerfile/image-name";
import { isKnown } from "../../../source/provenance/stand-ins";
import { child, isText } from "../../../source/provenance/tree";
import type { Rule } from "../rule";

/** What is wrong with a name, by the change that makes it valid. */
const CAUSES: readonly (readonly [cause: Message, correct: (name: string) => string])[] = [
  [
    message`a repository's name must be in lower case`,
    (name) => name.replace(/^.*?(?=:[^/]*$|@|$)/, (repository) => repository.toLowerCase()),
  ],
  [message`a registry is written without a scheme`, (name) => name.replace(/^https?:\/\//, "")],
  [message`it has a doubled slash`, (name) => name.replace(/\/{2,}/g, "/")],
  [message`it has quotes or spaces in it`, (name) => name.replace(/["'\s]/g, "")],
  [
    message`a tag takes only letters, digits, _, . and -`,
    (name) => name.replace(/(?<=^[^:]+:)(?!\d+\/).+/, (tag) => tag.replace(/[^\w.-]/g, "-")),
  ],
];

export const invalidImage: Rule = {
  name: "invalid-image",
  severity: "warning",
  summary: "Compose accepts the name of an image, but Docker will refuse it.",
  *find(analysis) {
    for (const [service, attributes] of analysis.services) {
      const image = child(attributes, "image");
      if (
        !isText(image) ||
        image.value === "" ||
        canonicalImage(image.value) ||
        /^(?:sha256:)?[a-f\d]{64}$/.test(image.value)
      )
        continue;
      // Other rules name these causes better.
      if (
        !isKnown(image) ||
        image.insertions.some(({ reference }) => reference.value === "") ||
        /[{$]/.test(image.value)
      )
        continue;
      const path = ["services", service, "image"];
      const [cause, correct] = CAUSES.find(([, change]) => canonicalImage(change(image.value))) ?? [];
      yield {
        message: message`Docker will refuse the image "${valueAt(image, path)}"${cause ? message`: ${cause}` : ""}`,
        help: correct
          ? message`Make it ${madeOf(correct(image.value), image)}.`
          : message`Write it as registry/repository:tag.`,
        span: image,
        reference: image.insertions.length === 1 ? image.insertions[0]?.reference : undefined,
        path,
      };
    }
  },
};
