import type { TestLibrary } from './test-library.js';

export const bundledChai: TestLibrary = {
  name: 'chai inside other packages',
  packages: ['@esm-bundle/chai', '@open-wc/testing'],
  assertions: [
    {
      syntaxes: ['chai', 'should'],
      providers: ['@esm-bundle/chai', '@open-wc/testing', 'cypress'],
      deepEquality: 'eql',
      isChai: true,
    },
    {
      syntaxes: ['assert'],
      providers: ['@esm-bundle/chai', '@open-wc/testing', 'cypress'],
      deepEquality: 'deepEqual',
      isChai: true,
    },
  ],
};
