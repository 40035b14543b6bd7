declare const isName: unique symbol;

/**
 * A text that stood in the place of a name: a variable's, a key's or a service's. Messages may show one, where they
 * would mask a value. Only the code that reads a file's syntax says `as Name`, and `npm run lint` holds it to that.
 */
export type Name = string & { readonly [isName]: true };

/** Things by their names. Any text may be looked up. */
export interface ByName<Value> extends ReadonlyMap<Name, Value> {
  get(name: string): Value | undefined;
  has(name: string): boolean;
}

/** A text whose type says which words it holds: not `string`, and no pattern with one in it. */
export type Literal<Text extends string> = Record<never, never> extends Record<Text, 1> ? never : Text;

/** A name that is written in this program. */
export const ownName = <const Text extends string>(text: Text & Literal<Text>): Name => text as string as Name;

/** Several, with white space between them. */
export const ownNames = <const Text extends string>(text: Text & Literal<Text>): Name[] => text.split(/\s+/) as Name[];

/** The variables that a text for another program, such as a shell, refers to. `start` is the offset of the `$`. */
export const dollarNamesIn = (text: string): { name: Name; start: number; end: number }[] =>
  Array.from(text.matchAll(/(?<![\\$])\$[{(]?([A-Za-z_]\w*)/g), ({ 0: all, 1: name, index }) => ({
    name: name as Name,
    start: index,
    end: index + all.length,
  }));

/** The name in the style `DB_HOST` that a text runs into, as `localhostDB_HOST` does. */
export const trailingName = (text: string): Name | undefined =>
  /[a-z\d]([A-Z]{2,}(?:_[A-Z]{2,})+)$/.exec(text)?.[1] as Name | undefined;

/** The keys of the lines of a text that start as `NAME=`, from its second line on. */
export const laterKeysIn = (text: string): Name[] =>
  Array.from(text.matchAll(/\n\s+([A-Z][A-Z\d_]{2,})=/g), ([, key]) => key as Name);

/** A name with some characters replaced by ours. */
export const respelled = <const Text extends string>(name: Name, wrong: RegExp, right: Text & Literal<Text>): Name =>
  name.replace(wrong, right) as Name;

/** The key of a text that was meant as `KEY=value` or `KEY: value`, and the mark that follows it. */
export function splitKey(text: string): { key: Name; mark: string } | undefined {
  const [, key, mark] = /^([\w.-]+)([:=])./s.exec(text) ?? [];
  return mark === undefined ? undefined : { key: key as Name, mark };
}

/** The key that a text such as `Mail:Host=…` starts with, colons and all. */
export const leadingKey = (text: string): Name | undefined => /^[\w.:-]+(?==)/.exec(text)?.[0] as Name | undefined;
