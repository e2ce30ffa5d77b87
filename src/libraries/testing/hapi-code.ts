import type { TestLibrary } from './test-library.js';

export const hapiCode: TestLibrary = {
  name: '@hapi/code',
  packages: ['@hapi/code', 'code'],
  assertions: [{ syntaxes: ['chai'], providers: ['@hapi/code', 'code'], deepEquality: 'equal' }],
};
