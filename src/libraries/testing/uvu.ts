import type { TestLibrary } from './test-library.js';

export const uvu: TestLibrary = {
  name: 'uvu',
  packages: ['uvu/assert'],
  assertions: [{ syntaxes: ['assert'], deepEquality: 'equal' }],
};
