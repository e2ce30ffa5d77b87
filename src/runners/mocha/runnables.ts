// The parts of Mocha's suites and tests that we read and change.
import type { EventEmitter } from 'node:events';
import type { Tree } from '../../runtime/test-tree.js';

export interface Runnable {
  type?: 'test' | 'hook';
  file?: string;
  parent?: Runnable;
  title: string;
  pending?: boolean;
  tests?: Runnable[];
  suites?: Runnable[];
  titlePath(): string[];
  /** The test of which this one is a retry. */
  retriedTest?(): Runnable | undefined;
  reset?(): void;
}

export interface Runner extends EventEmitter {
  suite: Runnable;
  failures: number;
}

export const RUNNABLES: Tree<Runnable> = {
  titleOf: ({ title }) => title,
  membersOf: ({ tests, suites = [] }) => tests && [tests, suites],
  hollow: (test) => void Object.assign(test, { fn: () => {}, async: 0, sync: true }),
};

export const originalOf = (test: Runnable): Runnable => test.retriedTest?.() ?? test;
