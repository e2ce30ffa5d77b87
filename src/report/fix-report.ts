import type { Place } from '../order.js';
import type { Finding, Report } from './finding.js';

/** A report whose causes are taken as known. */
export type KnownReport = Pick<Report, 'findings'>;

/** One repair. Its place is in the file as it was before. */
export interface Fix extends Place {
  rule: Finding['rule'];
  /** What was done. */
  title: string;
  /** The affected tests passed afterwards, plain and shuffled. */
  verified: boolean;
}

/** A finding that was left to a person. */
export interface LeftFinding extends Finding {
  reason: string;
}

export interface FixReport extends Report {
  findings: LeftFinding[];
  fixes: Fix[];
  /** In a dry run: all changes, as a unified diff. */
  diff?: string;
}
