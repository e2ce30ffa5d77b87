import type { TestLibrary } from './test-library.js';

export const vitest: TestLibrary = {
  name: 'Vitest',
  packages: ['vitest'],
  assertions: [
    { syntaxes: ['jest'], providers: ['vitest'], deepEquality: 'toEqual', takesMatchers: true, isHandedToTests: true },
    // It holds a recent chai.
    { syntaxes: ['chai', 'should'], providers: ['vitest'], deepEquality: 'eql', isChai: true, isHandedToTests: true },
    { syntaxes: ['assert'], providers: ['vitest'], deepEquality: 'deepEqual', isChai: true },
  ],
  mockMakers: ['vi.fn', 'vi.spyOn'],
};
