import type { Adapter } from './adapter.js';
import { jest } from './jest/adapter.js';
import { mocha } from './mocha/adapter.js';
import { nodeTest } from './node-test/adapter.js';
import { vitest } from './vitest/adapter.js';

export const ADAPTERS: readonly Adapter[] = [vitest, jest, mocha, nodeTest];
