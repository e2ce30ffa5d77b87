import type { Check } from './check.js';
import { ineffectiveSort } from './ineffective-sort.js';
import { integerKeyOrder } from './integer-key-order.js';
import { mismatchedPairing } from './mismatched-pairing.js';
import { orderSensitiveIdentity } from './order-sensitive-identity.js';
import { positionalAccess } from './positional-access.js';
import { positionalAssertion } from './positional-assertion.js';
import { unstableOutput } from './unstable-output.js';

export const CHECKS: readonly Check[] = [
  positionalAssertion,
  positionalAccess,
  mismatchedPairing,
  orderSensitiveIdentity,
  unstableOutput,
  integerKeyOrder,
  ineffectiveSort,
];
