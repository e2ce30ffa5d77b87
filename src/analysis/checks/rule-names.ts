export const RULE_NAMES = ['no-positional-assertion', 'no-positional-access'] as const;

export type RuleName = (typeof RULE_NAMES)[number];
