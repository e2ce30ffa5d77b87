/** @type {import('./src/index.js').Config} */
export default {
  // The example depends on order on purpose.
  ignore: ['fixtures/example'],
  // Quick tests that call our code directly. The others start real runners, and take minutes a pass.
  command: [
    'vitest',
    'run',
    'test/analysis/flow',
    'test/matchers/messages',
    'test/hash/canonical',
    'test/hash/restricted',
  ],
};
