import type { TestLibrary } from './test-library.js';

export const must: TestLibrary = {
  name: 'must',
  packages: ['must'],
  assertions: [{ syntaxes: ['chai', 'should'], providers: ['must'] }],
};
