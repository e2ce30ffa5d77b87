/**
 * What a project knows about its own functions. A name is written as it is called (`listUsers`, `db.scan`);
 * it also matches at the end of a longer callee (`this.db.scan`).
 */
export interface Settings {
  /** Functions whose result has an unspecified order. */
  unorderedSources?: readonly string[];
  /** Functions that return their input in a chosen order, or sort it in place. */
  orderingFunctions?: readonly string[];
  /** Functions that assert deep equality of their first two arguments. */
  assertionHelpers?: readonly string[];
}

export function matchesCallee(names: readonly string[] | undefined, callee: () => string): boolean {
  if (!names?.length) return false;
  const text = callee().replace(/\s+|[?!]/g, '');
  return names.some((name) => text === name || text.endsWith(`.${name}`));
}
