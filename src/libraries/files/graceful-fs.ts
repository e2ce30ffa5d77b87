import { nodeFs } from './node-fs.js';
import type { FileLibrary } from './file-library.js';

export const gracefulFs: FileLibrary = {
  name: 'graceful-fs',
  packages: ['graceful-fs'],
  basis: '`readdir` in its `graceful-fs.js` sorts names; the other functions are those of node:fs',
  isFileSystem: true,
  listings: [...nodeFs.listings, { functions: ['readdir'], walk: 'shallow-first', sortsUnless: 'withFileTypes' }],
};
