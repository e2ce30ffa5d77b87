import type { TestLibrary } from './test-library.js';

export const should: TestLibrary = {
  name: 'should.js',
  packages: ['should'],
  assertions: [{ syntaxes: ['should'], providers: ['should'], deepEquality: 'eql' }],
};
