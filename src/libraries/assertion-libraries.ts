/** How an assertion is written: `expect(a).toEqual(b)`, `expect(a).to.eql(b)`, `a.should.eql(b)` or `assert.equal(a, b)`. */
export type Syntax = 'jest' | 'chai' | 'should' | 'assert';

/** What a repair may use of a library. Whatever is left out, the library lacks or has with another meaning. */
export interface Abilities {
  /** A deep equality that tells `1` from `'1'`. */
  deepEquality?: string | undefined;
  /** Its equality asks an asymmetric matcher such as `bag()`. */
  takesMatchers?: boolean | undefined;
  /** It has chai's `members`, which counts duplicates, and an `eql` that `assertMatches` can stand in for. */
  isChai?: boolean | undefined;
}

export interface AssertionLibrary extends Abilities {
  syntaxes: readonly Syntax[];
  /** The modules that it is imported from. */
  modules: readonly string[];
  /** The packages that may put it in reach without an import. */
  providers: readonly string[];
  /** Older versions of the package with its first name have none of the abilities. */
  since?: number;
}

const library = (
  syntaxes: string,
  modules: string,
  providers: string,
  rest: Abilities & { since?: number } = {},
): AssertionLibrary => ({
  syntaxes: syntaxes.split(' ') as Syntax[],
  modules: modules.split(' ').filter(Boolean),
  providers: providers.split(' ').filter(Boolean),
  ...rest,
});

const LIKE_JEST = { deepEquality: 'toEqual', takesMatchers: true };
const JEST = 'jest jest-cli @types/jest ts-jest jest-expo react-scripts @vue/cli-plugin-unit-jest';
const HOLDS_CHAI = 'vitest @esm-bundle/chai @open-wc/testing';

/** test/matrix/assertions.matrix.ts holds these rows to the real libraries. */
export const ASSERTION_LIBRARIES: readonly AssertionLibrary[] = [
  library('jest', '@jest/globals', JEST, LIKE_JEST),
  // Up to version 1 this name belonged to another library.
  library('jest', 'expect', 'expect', { ...LIKE_JEST, since: 21 }),
  library('jest', 'vitest', 'vitest', LIKE_JEST),
  library('jest', '', 'jasmine jasmine-core karma-jasmine @types/jasmine', LIKE_JEST),
  library('jest', '@playwright/test playwright/test', '', LIKE_JEST),
  library('jest', 'bun:test', 'bun bun-types @types/bun', { deepEquality: 'toEqual' }),

  // Before version 4, `members` took [1, 1, 2] for [1, 2].
  library('chai should', 'chai', 'chai', { deepEquality: 'eql', isChai: true, since: 4 }),
  library('chai should', HOLDS_CHAI, `${HOLDS_CHAI} cypress`, { deepEquality: 'eql', isChai: true }),
  library('should', 'should', 'should', { deepEquality: 'eql' }),
  library('chai', '@hapi/code code', '@hapi/code code', { deepEquality: 'equal' }),
  // Its `eql` compares with `==`.
  library('chai', 'expect.js', 'expect.js @kbn/expect'),
  library('chai should', 'must', 'must'),
  library('chai should', 'unexpected', 'unexpected'),

  library('assert', 'assert test', '', { deepEquality: 'deepStrictEqual' }),
  library('assert', 'power-assert', 'power-assert', { deepEquality: 'deepStrictEqual' }),
  library('assert', 'chai', 'chai', { deepEquality: 'deepEqual', isChai: true, since: 4 }),
  library('assert', HOLDS_CHAI, `${HOLDS_CHAI} cypress`, { deepEquality: 'deepEqual', isChai: true }),
  library('assert', 'uvu/assert', '', { deepEquality: 'equal' }),
];

/** Runners that hand their assertions to each test, as `t`. */
export const TEST_CONTEXTS: readonly AssertionLibrary[] = [
  library('assert', 'test', '', { deepEquality: 'deepStrictEqual' }),
  library('assert', 'tape', 'tape', { deepEquality: 'deepEqual' }),
  library('assert', 'tap', 'tap', { deepEquality: 'strictSame' }),
  library('assert', 'ava', 'ava', { deepEquality: 'deepEqual' }),
  library('assert', 'qunit', 'qunit', { deepEquality: 'deepEqual' }),
];

/** Matchers that tell `1` from `'1'` and miss no field, in every library above that has them. */
export const STRICT_EQUALITIES: ReadonlySet<string> = new Set(['toEqual', 'toStrictEqual', 'deepStrictEqual']);
