import type { TestLibrary } from './test-library.js';

export const bun: TestLibrary = {
  name: 'bun:test',
  packages: ['bun:test'],
  assertions: [{ syntaxes: ['jest'], providers: ['bun', 'bun-types', '@types/bun'], deepEquality: 'toEqual' }],
};
