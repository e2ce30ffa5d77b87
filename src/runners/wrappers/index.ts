import { c8 } from './c8.js';
import { lerna } from './lerna.js';
import { nx, nxExecutor } from './nx.js';
import { nyc } from './nyc.js';
import { turbo } from './turbo.js';
import { wireit } from './wireit.js';
import type { Wrapper } from './wrapper.js';

export const WRAPPERS: readonly Wrapper[] = [turbo, nx, nxExecutor, lerna, wireit, c8, nyc];
