// The evidence that an order is meant. Every list of it comes strongest first.
export { weighed, type Evidence, type EvidenceKind, type Strength } from './evidence.js';
export { evidenceAtOrigin, originAt, type Origin } from './origins.js';
export type { ComparedList } from './pairing.js';
export { evidenceInTest, evidenceInTitles, type TestFile } from './tests.js';
