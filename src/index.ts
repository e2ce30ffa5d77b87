export type { RuleName } from './rules/names.js';
export { InputError } from './project/input-error.js';
export type { Grade, Place, SourceKind } from './order.js';
export type { Config, FailOn } from './project/config.js';
export type { Settings } from './project/settings.js';
export { check } from './api/check.js';
export { fix, type FixOptions } from './api/fix.js';
export type { Choice } from './fix/choices.js';
export { init, type InitOptions } from './api/init/index.js';
export { lint } from './api/lint.js';
export { mark, type MarkOptions } from './api/mark.js';
export { merge, type MergeOptions } from './api/merge.js';
export type { CheckOptions, GateOptions, LintOptions, ShuffleOptions } from './api/options.js';
export { shuffle } from './api/shuffle.js';
export type { OrderName } from './hash/seeded-order.js';
export type {
  BaselineEntry,
  BrokenTest,
  Cause,
  Finding,
  Note,
  Problem,
  Rank,
  Report,
  Sign,
  Status,
  Summary,
} from './report/finding.js';
export type { TestProgress } from './shuffle/tally.js';
export type { Fix, FixReport, LeftFinding } from './report/fix-report.js';
