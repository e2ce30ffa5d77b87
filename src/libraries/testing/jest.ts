import type { TestLibrary } from './test-library.js';

export const jest: TestLibrary = {
  name: 'Jest',
  packages: ['@jest/globals', 'expect'],
  assertions: [
    {
      syntaxes: ['jest'],
      providers: [
        'jest',
        'jest-cli',
        '@types/jest',
        'ts-jest',
        'jest-expo',
        'react-scripts',
        '@vue/cli-plugin-unit-jest',
      ],
      modules: ['@jest/globals'],
      deepEquality: 'toEqual',
      takesMatchers: true,
    },
    // Up to version 1 this name belonged to another library.
    {
      syntaxes: ['jest'],
      providers: ['expect'],
      modules: ['expect'],
      since: 21,
      deepEquality: 'toEqual',
      takesMatchers: true,
    },
  ],
  mockMakers: ['jest.fn', 'jest.spyOn'],
};
