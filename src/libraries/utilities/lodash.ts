import { words } from '../library.js';
import type { Utility } from './utility.js';

export const lodash: Utility = {
  name: 'lodash',
  packages: ['lodash', 'lodash-es'],
  basis: 'the comments in `keys.js` and `forOwn.js`: "iteration order is not guaranteed"',
  global: '_',
  hasModules: true,
  enumerators: {
    keys: words('keys keysIn'),
    values: words('values valuesIn'),
    entries: words('entries entriesIn toPairs toPairsIn pairs'),
  },
  visitors: words('forOwn forIn forEach each map flatMap reduce filter find findKey toArray'),
  effects: {
    keeps: words('clone cloneDeep compact uniq uniqBy'),
    sorts: ['sortBy', 'orderBy'],
    maps: ['map'],
    filters: ['filter'],
    'builds-object': ['fromPairs'],
  },
  picks: words('first head last nth take'),
  merges: words('assign merge extend defaults defaultsDeep'),
  keyed: words('uniqBy groupBy keyBy countBy memoize'),
};
