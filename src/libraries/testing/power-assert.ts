import type { TestLibrary } from './test-library.js';

export const powerAssert: TestLibrary = {
  name: 'power-assert',
  packages: ['power-assert'],
  assertions: [{ syntaxes: ['assert'], providers: ['power-assert'], deepEquality: 'deepStrictEqual' }],
};
