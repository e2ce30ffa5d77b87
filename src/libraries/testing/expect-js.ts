import type { TestLibrary } from './test-library.js';

export const expectJs: TestLibrary = {
  name: 'expect.js',
  packages: ['expect.js'],
  // Its `eql` compares with `==`.
  assertions: [{ syntaxes: ['chai'], providers: ['expect.js', '@kbn/expect'] }],
};
