import { ownText, tagOf } from '../hash/tag.js';
import { explainMismatch } from './assert.js';
import { UNORDERED } from './equality.js';
import { CHAI } from './host.js';
import { isObject } from './values.js';

type Method = (this: object, ...args: unknown[]) => unknown;

/** The little of chai that the plugin uses, so that these types need no `@types/chai`. */
interface Chai {
  Assertion: { overwriteMethod(name: string, wrap: (original: Method) => Method): void };
  AssertionError: new (message: string, properties?: undefined, stackStart?: never) => Error;
}
interface ChaiUtils {
  flag: (assertion: object, name: string) => unknown;
}

function holdsMatcher(value: unknown): boolean {
  const seen = new Set([value]);
  for (const item of seen) {
    if (!isObject(item) || ArrayBuffer.isView(item)) continue;
    if (UNORDERED in item) return true;
    const isCollection = tagOf(item) === 'Map' || tagOf(item) === 'Set';
    for (const part of isCollection ? (item as unknown as Set<unknown>).values() : Object.values(item)) seen.add(part);
  }
  return false;
}

/** `chai.use(chaiPlugin)` lets `eql`, `deep.equal` and `assert.deepEqual` take matchers anywhere in the expected value. */
export function chaiPlugin(chai: object, utils: object): void {
  const { Assertion, AssertionError } = chai as Chai;
  const { flag } = utils as ChaiUtils;
  for (const name of ['eql', 'eqls']) {
    // `deep.equal` and `assert.deepEqual` end up in `eql` too.
    Assertion.overwriteMethod(
      name,
      (original) =>
        function (...args) {
          const [expected, message = flag(this, 'message')] = args;
          if (!holdsMatcher(expected)) return original.apply(this, args);
          const explanation = explainMismatch(flag(this, 'object'), expected, CHAI);
          const fault = flag(this, 'negate')
            ? explanation
              ? undefined
              : 'value matches, and should not'
            : explanation;
          if (fault)
            throw new AssertionError(
              message ? `${ownText(message)}: ${fault}` : fault,
              undefined,
              flag(this, 'ssfi') as never,
            );
          return undefined;
        },
    );
  }
}
