import type { Source } from '../../order.js';
import type { Cause, Lead, Pass, Sample, SiteId } from '../../runtime/protocol.js';
import type { Company } from '../controls.js';
import type { Test } from '../run-result.js';

/** A test that passes untouched and fails under some passes. */
export interface Suspect {
  test: Test;
  company: Company;
  /** In the order of the passes. `isFresh` as of a `Failure`. */
  failures: { pass: Pass; isFresh: boolean }[];
  /** Set once its own sites seem to account for all of those. */
  leads?: Lead[] | undefined;
  /** It has been run several times in one worker, and behaved. */
  isRepeatable: boolean;
  /** It has been seen to pass, instrumented. */
  hasPassed: boolean;
}

/** One test that one site breaks. */
export interface Breakage extends Cause {
  test: Test;
  pass: Pass;
  source: Source;
  sample: Sample | undefined;
  /** The calls that ran the SQL of its site, if that stands elsewhere. */
  helpers: readonly SiteId[];
  /** The sites were on only in this test, and it ran without the others of its file. */
  inTest: boolean;
  /** A fresh process has shown this very pair, and not only the test under another cause and the cause in another test. */
  isShown: boolean;
}

/** Why a failing test has no verdict. */
export type Doubt =
  'failing' | 'flaky' | 'disturbed' | 'absent' | 'unrepeatable' | 'unexplained' | 'out-of-time' | 'interrupted';
