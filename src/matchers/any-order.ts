import { NODE } from './host.js';
import { Comparison } from './matching.js';
import { show } from './show.js';

/**
 * Asserts that each check passes for an item of its own, and that no item is left over. A check fails by throwing,
 * and is also tried on items that it is not meant for.
 * @throws {AssertionError}
 */
export function assertInAnyOrder<Item>(list: ArrayLike<Item>, checks: readonly ((item: Item) => unknown)[]): void {
  const fail = (message: string): never => {
    const error = Object.assign(new Error(message), { name: 'AssertionError' });
    Error.captureStackTrace?.(error, assertInAnyOrder);
    throw error;
  };
  if (typeof list !== 'object' || typeof list?.length !== 'number') fail(`expected a list, but got ${show(list, 1)}`);
  if (list.length !== checks.length) fail(`expected ${checks.length} items, but got ${list.length}`);
  const faults = checks.map((check) =>
    Array.from(list, (item) => {
      let result: unknown;
      try {
        result = check(item);
      } catch (error) {
        return error instanceof Error
          ? error.message
          : String((error as { message?: unknown } | null)?.message ?? error);
      }
      if (result instanceof Promise)
        throw new TypeError('assertInAnyOrder() cannot wait for a check that returns a promise');
      return result === false ? 'it returned false' : undefined;
    }),
  );
  const matchers = faults.map((row) => ({ asymmetricMatch: (position: number) => row[position] === undefined }));
  const { missing, extra } = new Comparison(
    Array.from(list, (_, position) => position),
    matchers,
    NODE,
  ).pair();
  const [check, item] = [missing[0], extra[0]];
  if (check !== undefined && item !== undefined)
    fail(`no item is left that passes check ${check + 1}. On item ${item + 1}: ${faults[check]![item]}`);
}
