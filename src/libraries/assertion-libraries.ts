// The descriptions in testing/, one entry for each way to assert. test/matrix/assertions.matrix.ts holds them to the real libraries.
import { TEST_LIBRARIES } from './testing/index.js';
import type { Abilities, AssertionStyle, Syntax, TestLibrary } from './testing/test-library.js';

export type { Abilities, Syntax };

export interface AssertionLibrary extends AssertionStyle {
  modules: readonly string[];
  providers: readonly string[];
}

const entries = (stylesOf: (library: TestLibrary) => readonly AssertionStyle[]): AssertionLibrary[] =>
  TEST_LIBRARIES.flatMap((library) =>
    stylesOf(library).map((style) => ({ modules: library.packages, providers: [], ...style })),
  );

export const ASSERTION_LIBRARIES: readonly AssertionLibrary[] = entries(({ assertions = [] }) => assertions);

/** Runners that hand their assertions to each test, as `t`. */
export const TEST_CONTEXTS: readonly AssertionLibrary[] = entries(({ context }) => (context ? [context] : []));

/** Matchers that tell `1` from `'1'` and miss no field, in every library that has them. */
export const STRICT_EQUALITIES: ReadonlySet<string> = new Set(['toEqual', 'toStrictEqual', 'deepStrictEqual']);
