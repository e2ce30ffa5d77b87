import type { TestLibrary } from './test-library.js';

export const ava: TestLibrary = {
  name: 'AVA',
  packages: ['ava'],
  context: { syntaxes: ['assert'], providers: ['ava'], deepEquality: 'deepEqual' },
};
