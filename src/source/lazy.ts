/** Ends a getter that works its answer out once: from then on, the property is that value. */
export function keep<Value>(owner: object, property: string, value: Value): Value {
  Object.defineProperty(owner, property, { value });
  return value;
}

/** A function that works out its answer once for each key. */
export function memoized<Key, Value extends object | string>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}
