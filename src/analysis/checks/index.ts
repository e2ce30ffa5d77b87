import type { Check } from './check.js';
import { positionalAccess } from './positional-access.js';
import { positionalAssertion } from './positional-assertion.js';

export const CHECKS: readonly Check[] = [positionalAssertion, positionalAccess];
