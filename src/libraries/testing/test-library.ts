import type { Library } from '../library.js';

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

export interface AssertionStyle extends Abilities {
  syntaxes: readonly Syntax[];
  /** The packages that may put it in reach without an import. */
  providers?: readonly string[];
  /** The modules that it is imported from, if they are not the library's `packages`. */
  modules?: readonly string[];
  /** Older versions of the package with its first name have none of the abilities. */
  since?: number;
  /** The runner hands each test an `expect` of its own: `test('…', ({ expect }) => …)`. */
  isHandedToTests?: boolean;
  /** The assertions of a test's context are one level down, in `t.assert`. */
  isNested?: boolean;
}

/** An assertion or mock library, or a runner that brings one. */
export interface TestLibrary extends Omit<Library, 'basis'> {
  assertions?: readonly AssertionStyle[];
  /** The assertions that it hands to each test, as `t`. */
  context?: AssertionStyle;
  /** The functions that make a mock. */
  mockMakers?: readonly string[];
}
