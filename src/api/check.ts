import { combine, NO_EVIDENCE, type Evidence } from '../report/evidence.js';
import type { Report } from '../report/finding.js';
import { NothingToShuffle } from '../shuffle/start-failure.js';
import { judge } from './gate.js';
import { lintEvidence } from './lint.js';
import { withConfig, type CheckOptions } from './options.js';
import { shuffleEvidence } from './shuffle.js';

function asProblem(error: unknown): Evidence {
  if (!(error instanceof NothingToShuffle)) throw error;
  return { ...NO_EVIDENCE, problems: [{ file: '', message: error.message }] };
}

/** Lints, shuffles, and joins the two by origin. */
export const check = (given: CheckOptions = {}): Promise<Report> =>
  judge(withConfig(given), async (options) =>
    combine([await lintEvidence(options), await shuffleEvidence(options).catch(asProblem)]),
  );
