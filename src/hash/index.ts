export { canonicalStringify } from './canonical-stringify.js';
export { compareValues } from './compare-values.js';
export { lockHash, lockKeys, lockValue, unlockHash, unlockKeys, unlockValue } from './restricted.js';
export { hashSeed } from './running-shuffle.js';
export { unordered } from './unordered.js';
export { buildTable, writeTable, type BuiltTable, type TableEntries, type TableOptions } from './table/build.js';
export { TableError } from './table/format.js';
export { openTable, type Table } from './table/read.js';
