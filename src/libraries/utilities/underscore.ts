import { lodash } from './lodash.js';
import type { Utility } from './utility.js';

export const underscore: Utility = {
  ...lodash,
  name: 'Underscore',
  packages: ['underscore'],
  basis: '`keys` in its `underscore.js` calls `Object.keys`',
  hasModules: false,
};
