import type { TestLibrary } from './test-library.js';

export const unexpected: TestLibrary = {
  name: 'unexpected',
  packages: ['unexpected'],
  assertions: [{ syntaxes: ['chai', 'should'], providers: ['unexpected'] }],
};
