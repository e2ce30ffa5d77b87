import { ineffectiveSort } from './no-ineffective-sort.js';
import { integerKeyOrder } from './no-integer-key-order.js';
import { mismatchedPairing } from './no-mismatched-pairing.js';
import { orderSensitiveIdentity } from './no-order-sensitive-identity.js';
import { positionalAccess } from './no-positional-access.js';
import { positionalAssertion } from './no-positional-assertion.js';
import { unstableOutput } from './no-unstable-output.js';

export const RULES = [
  positionalAssertion,
  positionalAccess,
  mismatchedPairing,
  orderSensitiveIdentity,
  unstableOutput,
  integerKeyOrder,
  ineffectiveSort,
] as const;
