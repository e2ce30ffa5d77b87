import type { TestLibrary } from './test-library.js';

export const tap: TestLibrary = {
  name: 'tap',
  packages: ['tap'],
  context: { syntaxes: ['assert'], providers: ['tap'], deepEquality: 'strictSame' },
};
