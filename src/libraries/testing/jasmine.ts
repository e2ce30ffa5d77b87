import type { TestLibrary } from './test-library.js';

export const jasmine: TestLibrary = {
  name: 'Jasmine',
  packages: ['jasmine'],
  assertions: [
    {
      syntaxes: ['jest'],
      providers: ['jasmine', 'jasmine-core', 'karma-jasmine', '@types/jasmine'],
      modules: [],
      deepEquality: 'toEqual',
      takesMatchers: true,
    },
  ],
  mockMakers: ['jasmine.createSpy'],
};
