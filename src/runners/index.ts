import type { Adapter } from './adapter.js';
import { ava } from './ava/adapter.js';
import { bun } from './bun/adapter.js';
import { jest } from './jest/adapter.js';
import { mocha } from './mocha/adapter.js';
import { nodeTest } from './node-test/adapter.js';
import { tape } from './tape/adapter.js';
import { vitest } from './vitest/adapter.js';

export const ADAPTERS: readonly Adapter[] = [vitest, jest, mocha, nodeTest, tape, ava, bun];

export const adapterNamed = (name: string | undefined): Adapter | undefined =>
  ADAPTERS.find((adapter) => adapter.name === name);
