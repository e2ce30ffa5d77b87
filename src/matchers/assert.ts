import { differencesOf } from './differences.js';
import { NODE, type Host } from './host.js';

/** What is wrong with `actual`, field by field. None if it matches. */
export function explainMismatch(actual: unknown, expected: unknown, host: Host): string | undefined {
  const { differences } = differencesOf(actual, expected, host);
  return differences.length === 0 ? undefined : differences.map(({ path, text }) => `value${path} ${text}`).join('\n');
}

/**
 * `assert.deepStrictEqual` that understands matchers anywhere in `expected`.
 * @throws {AssertionError} Node's own, which every runner knows how to report.
 */
export function assertMatches(actual: unknown, expected: unknown, message?: string | Error): void {
  const explanation = explainMismatch(actual, expected, NODE);
  if (explanation === undefined) return;
  if (message instanceof Error) throw message;
  const text = message === undefined ? explanation : `${message}\n${explanation}`;
  // Looked up only now, so that a bundler for the browser does not trip over it.
  const assert = globalThis.process?.getBuiltinModule?.('node:assert');
  // Given `actual` and `expected`, a runner would print both whole below the explanation.
  if (assert)
    throw new assert.AssertionError({ message: text, operator: 'assertMatches', stackStartFn: assertMatches });
  throw Object.assign(new Error(text), { name: 'AssertionError' });
}

/**
 * A check of the body for supertest: `.expect(bodyMatches({ ids: bag(1, 2) }))`. It throws a plain `Error`, since
 * supertest ignores what is none, and in Jest's sandbox Node's `AssertionError` is none.
 */
export const bodyMatches =
  (expected: unknown) =>
  ({ body }: { body: unknown }): void => {
    const explanation = explainMismatch(body, expected, NODE);
    if (explanation !== undefined) throw new Error(`the body is not as expected:\n${explanation}`);
  };
