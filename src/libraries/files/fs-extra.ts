import { words } from '../library.js';
import { gracefulFs } from './graceful-fs.js';
import type { FileLibrary } from './file-library.js';

export const fsExtra: FileLibrary = {
  name: 'fs-extra',
  packages: ['fs-extra'],
  basis: 'its `lib/fs/index.js` wraps graceful-fs',
  isFileSystem: true,
  listings: gracefulFs.listings,
  writers: words('outputFile writeJson writeJSON outputJson'),
};
