// Runs inside Jest's sandbox before each test file. It imports nothing of ours, which a project might mock or map.
import type { JestGlobals } from './follow-tests.js';

const followTests = Reflect.get(globalThis, Symbol.for('orderproof.jest')) as (globals: JestGlobals) => void;
// eslint-disable-next-line @typescript-eslint/no-require-imports -- Jest answers this name itself, in any module
followTests(require('@jest/globals') as JestGlobals);
