import type { TestLibrary } from './test-library.js';

export const qunit: TestLibrary = {
  name: 'QUnit',
  packages: ['qunit'],
  context: { syntaxes: ['assert'], providers: ['qunit'], deepEquality: 'deepEqual' },
};
