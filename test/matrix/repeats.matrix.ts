import { describe } from 'vitest';
import { testFewStarts } from '../support/repeat-cases.js';
import { install, node } from './install.js';

describe.each([
  ['vitest run --globals', ['vitest@3.0', 'vite@6']],
  ['vitest run --globals --pool=threads', ['vitest@3', 'vite@6', 'jsdom@26']],
  ['vitest run --globals', ['vitest@5', 'jsdom@26', node(22)]],
  ['jest', ['jest@29']],
  ["mocha '*.test.js'", ['mocha@10']],
])('%s with %j', (command, packages) => {
  let parent;
  testFewStarts(command, () => (parent ??= install(...packages)));
});
