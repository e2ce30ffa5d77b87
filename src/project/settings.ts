import { InputError } from './input-error.js';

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

const SETTING_NAMES = ['unorderedSources', 'orderingFunctions', 'assertionHelpers'];

/** @throws {InputError} that names `where` and the setting at fault. */
export function validateSettings(given: unknown, where: string): Settings {
  if (given === undefined) return {};
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new InputError(`${where} must be an object`);
  for (const [name, value] of Object.entries(given)) {
    if (!SETTING_NAMES.includes(name))
      throw new InputError(`${where} has no setting "${name}"; the settings are ${SETTING_NAMES.join(', ')}`);
    const isNames = Array.isArray(value) && value.every((item) => typeof item === 'string' && item !== '');
    if (!isNames) throw new InputError(`${where}: "${name}" must be a list of function names`);
  }
  return given;
}
