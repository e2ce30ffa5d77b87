import type { FileLibrary } from './file-library.js';

export const globby: FileLibrary = {
  name: 'globby',
  packages: ['globby'],
  basis:
    'its `index.js` joins one search for each pattern: by glob up to 7, then by fast-glob. 13 hands them over together',
  listings: [
    {
      functions: ['', 'sync', 'globby', 'globbySync'],
      walk: 'folders-first',
      older: [
        { upToMajor: 7, sortsUnless: 'nosort', keepsPatternOrder: true },
        { upToMajor: 12, keepsPatternOrder: true },
      ],
    },
  ],
};
