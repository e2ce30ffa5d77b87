import type { TestLibrary } from './test-library.js';

export const nodeTest: TestLibrary = {
  name: 'node:assert and node:test',
  packages: ['assert', 'test'],
  assertions: [{ syntaxes: ['assert'], deepEquality: 'deepStrictEqual' }],
  context: { syntaxes: ['assert'], modules: ['test'], deepEquality: 'deepStrictEqual', isNested: true },
  mockMakers: ['mock.fn', 'mock.method'],
};
