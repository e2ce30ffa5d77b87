import { setFlagsFromString } from 'node:v8';

/** The young trees of one file should die before they are copied, so their space grows to its limit in one step. */
const QUICK_GROWTH = '--semi-space-growth-factor=16';

/**
 * Most of the analysis runs too briefly to repay being optimised, so V8 waits three times as long as it would. These
 * are by V8's major version, since it prints a complaint about a flag that it does not know.
 */
const FLAGS_BY_VERSION: Record<string, readonly string[]> = {
  11: [QUICK_GROWTH, '--interrupt-budget=200000'],
  12: [QUICK_GROWTH, '--invocation-count-for-turbofan=9000'],
};

/**
 * The analysis is many small functions that call each other. V8 spends longer inlining them into one another than
 * that ever saves. Only the command does this: the API and the plugin live in someone else's process.
 */
export function tuneForAnalysis(): void {
  const flags = FLAGS_BY_VERSION[Number.parseInt(process.versions.v8)] ?? [];
  for (const flag of ['--no-turbo-inlining', ...flags]) setFlagsFromString(flag);
}
