export const RULE_NAMES = [
  'no-positional-assertion',
  'no-positional-access',
  'no-mismatched-pairing',
  'no-order-sensitive-identity',
  'no-unstable-output',
  'no-integer-key-order',
  'no-ineffective-sort',
] as const;

export type RuleName = (typeof RULE_NAMES)[number];
