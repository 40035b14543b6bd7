const PLACEHOLDER =
  /^(?:<[^<>]+>|\[[a-z _-]+\]|x{3,}|\*{3,}|\.{3}|todo|tbd|fixme|placeholder)$|change[ _-]?(?:me|this|it)|replace[ _-]?(?:me|this|with)|^(?:your|insert|enter|put)[ _-]|[ _-]here$/i;

/** Whether a value asks to be replaced. */
export const isPlaceholder = (value: string): boolean => value.length < 200 && PLACEHOLDER.test(value);

const ONLY_PLACEHOLDER =
  /^(?:<[a-z _-]+>|x{3,}|\*{3,}|todo|tbd|fixme|placeholder|(?:please[ _-]?)?(?:change|replace)[ _-]?(?:me|this|it)!?|your[a-z _-]+here)$/i;

/** Whether a value does nothing but ask to be replaced. `ChangeMe2024` may be someone's real password. */
export const isOnlyPlaceholder = (value: string): boolean => value.length < 200 && ONLY_PLACEHOLDER.test(value);
