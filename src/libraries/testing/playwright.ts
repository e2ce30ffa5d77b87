import type { TestLibrary } from './test-library.js';

export const playwright: TestLibrary = {
  name: 'Playwright',
  packages: ['@playwright/test', 'playwright/test'],
  assertions: [{ syntaxes: ['jest'], deepEquality: 'toEqual', takesMatchers: true }],
};
