import type { Analysis } from "../../../analysis/analysis";
import { madeOf, message, named } from "../../../analysis/message";
import { respelled } from "../../../source/provenance/name";
import { textOf } from "../../../source/text/span";
import { serviceCommands } from "../command-uses";
import type { Observation, Rule } from "../rule";
import { writtenValues } from "../written-values";

/** Beside other scripts and in emoji these have a job, so they count only in text that is ASCII otherwise. */
const INVISIBLE = /[\u00a0\u00ad\u2007\u200b-\u200f\u202a-\u202f\u2060\ufeff]/;
const ALL_INVISIBLE = new RegExp(INVISIBLE, "g");

/** A word processor turns the `--` of a flag into a dash. */
const DASHED_FLAG = /^[–—−]-?[a-z]/;

function* inValues(analysis: Analysis): Iterable<Observation> {
  for (const found of writtenValues(INVISIBLE, analysis)) {
    const { value, span, place } = found;
    const cleaned = value.value
      .replace(ALL_INVISIBLE, (character) => (/\s/.test(character) && character !== "\ufeff" ? " " : ""))
      .trim();
    if (!INVISIBLE.test(textOf(span)) || /[^\0-\x7f]/.test(cleaned)) continue;
    yield {
      message: message`the value of ${named(found)} has an invisible character, which the program gets too`,
      help: message`It often comes with pasted text. Type the value again: ${madeOf(cleaned, value)}`,
      ...place,
    };
  }
}

export const invisibleCharacter: Rule = {
  name: "invisible-character",
  severity: "warning",
  summary: "A value has a character that cannot be seen, or that only looks like a hyphen.",
  *find(analysis) {
    yield* inValues(analysis);
    for (const { name, node, path, isFromFile } of analysis.entries) {
      if (isFromFile || !INVISIBLE.test(name)) continue;
      const meant = named(respelled(name, ALL_INVISIBLE, ""));
      yield {
        message: message`this name has an invisible character, so ${meant} itself is not set`,
        help: message`Type ${meant} again.`,
        span: node,
        path,
      };
    }
    for (const { words, path } of serviceCommands(analysis)) {
      const word = words.find(({ value }) => DASHED_FLAG.test(value));
      if (!word) continue;
      const help = message`Write ${madeOf(word.value.replace(/^.-?/, "--"), word)} with plain hyphens.`;
      yield {
        message: message`this flag starts with a typographic dash, so the program takes it for an argument`,
        help,
        span: word,
        path,
      };
    }
  },
};
