import type { TestLibrary } from './test-library.js';

export const chai: TestLibrary = {
  name: 'chai',
  packages: ['chai'],
  // Before version 4, `members` took [1, 1, 2] for [1, 2].
  assertions: [
    { syntaxes: ['chai', 'should'], providers: ['chai'], deepEquality: 'eql', isChai: true, since: 4 },
    { syntaxes: ['assert'], providers: ['chai'], deepEquality: 'deepEqual', isChai: true, since: 4 },
  ],
};
