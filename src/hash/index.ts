export { canonicalStringify } from './canonical-stringify.js';
export { compareValues } from './compare-values.js';
export { lockHash, lockKeys, lockValue, unlockHash, unlockKeys, unlockValue } from './restricted.js';
export { hashSeed } from './running-shuffle.js';
export { unordered } from './unordered.js';
