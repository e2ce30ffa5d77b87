import type { TestLibrary } from './test-library.js';

export const tape: TestLibrary = {
  name: 'tape',
  packages: ['tape'],
  context: { syntaxes: ['assert'], providers: ['tape'], deepEquality: 'deepEqual' },
};
