import { lodash } from './lodash.js';
import { underscore } from './underscore.js';
import type { Utility } from './utility.js';

export const UTILITIES: readonly Utility[] = [lodash, underscore];
