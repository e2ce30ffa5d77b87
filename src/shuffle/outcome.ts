import type { Ledger } from './blame/ledger.js';
import { nameOf } from './replay-command.js';
import type { RunResult, Test } from './run-result.js';

export interface Outcome extends Pick<Ledger, 'breakages' | 'doubts'> {
  /** The runs of the passes. The first is of the whole suite. */
  passRuns: RunResult[];
  /** How many tests ran without the shuffle but in no pass, as when a failure ends the command. */
  testsCutOff: number;
}

const keyOf = (test: Test): string => `${test.file}\0${nameOf(test)}`;

/** What is known when the work is cut short: each test that was seen failing has a cause, or is listed as open. */
export function withOpenFailures(outcome: Outcome, failing: readonly Test[]): Outcome {
  const doubts = new Map(outcome.doubts);
  const judged = new Set([...outcome.breakages, ...doubts.values()].map(({ test }) => keyOf(test)));
  for (const test of failing) {
    const key = keyOf(test);
    if (!judged.has(key)) doubts.set(test.id || key, { test, doubt: 'interrupted' });
    judged.add(key);
  }
  return { ...outcome, doubts };
}

export const isOutOfTime = ({ doubts }: Pick<Outcome, 'doubts'>): boolean =>
  [...doubts.values()].some(({ doubt }) => doubt === 'out-of-time');
