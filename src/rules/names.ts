// Apart from the index, so that its declaration file spells the names out and users need none of the analysis's types.
import { RULES } from './index.js';

export const RULE_NAMES = RULES.map(({ name }) => name);

export type RuleName = (typeof RULE_NAMES)[number];

declare module '../report/finding.js' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges with the interface there
  interface KnownRules extends Record<(typeof RULE_NAMES)[number], true> {}
}
