// A stand-in is never a value: nothing may be concluded from a text that rests on one.

import { type Definition, type Reference, referencesBehind, type Traced } from "./trace";

/** Whether a variable is only taken to be set: the settings or an example say so, and its real value is not at hand. */
export const isAssumed = (definition: Definition | undefined): boolean => definition?.origin === "assumed";

/** Whether no file even suggests the value of an assumed variable, so that it has our own placeholder. */
export const isAssumedByName = (definition: Definition | undefined): boolean =>
  isAssumed(definition) && !definition?.span;

/** Whether a reference became something that Compose would never use: an assumed value, or the blank of a failed `:?`. */
export const isStandIn = ({ outcome, definition }: Reference): boolean => outcome === "failed" || isAssumed(definition);

const restsOn = ({ insertions }: Pick<Traced, "insertions">, test: (reference: Reference) => boolean): boolean =>
  insertions.length > 0 && [...referencesBehind(insertions)].some(test);

export const restsOnAssumption = (text: Pick<Traced, "insertions">): boolean =>
  restsOn(text, ({ definition }) => isAssumed(definition));

/** Whether a text is the one that its author meant: it rests on no stand-in, and on no variable that is missing. */
export const isKnown = (text: Pick<Traced, "insertions">): boolean =>
  !restsOn(text, (reference) => reference.outcome === "unset" || isStandIn(reference));
