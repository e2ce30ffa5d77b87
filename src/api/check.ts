import { combine } from '../report/evidence.js';
import type { Report } from '../report/finding.js';
import { judge } from './gate.js';
import { lintEvidence } from './lint.js';
import { withConfig, type CheckOptions } from './options.js';
import { shuffleEvidence } from './shuffle.js';

/** Lints, shuffles, and joins the two by origin. */
export const check = (given: CheckOptions = {}): Promise<Report> =>
  judge(withConfig(given), async (options) => combine([await lintEvidence(options), await shuffleEvidence(options)]));
