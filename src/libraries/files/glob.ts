import type { FileLibrary } from './file-library.js';

export const glob: FileLibrary = {
  name: 'glob',
  packages: ['glob'],
  basis: '`finish` in `common.js` of version 8 sorts; later READMEs promise no order',
  listings: [
    {
      functions: ['', 'sync', 'glob', 'globSync', 'glob.sync', 'globIterate', 'globIterateSync'],
      walk: 'folders-first',
      older: [{ upToMajor: 8, sortsUnless: 'nosort' }],
    },
  ],
};
