/** `Map`, `Date`, `Object` and so on. Unlike `instanceof`, it holds across realms. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** The text of a value that is known to have a `toString` of its own, by its tag or its shape. */
export const ownText = (value: unknown): string => String(value);
