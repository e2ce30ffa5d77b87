import { words } from '../library.js';
import type { FileLibrary } from './file-library.js';

export const nodeFs: FileLibrary = {
  name: 'node:fs',
  packages: ['fs'],
  basis: '`Dir.read` in its API documentation: "in no particular order"',
  isFileSystem: true,
  listings: [
    // With `recursive`, Node reads a whole directory before any that is in it.
    {
      functions: words('readdir readdirSync promises.readdir opendir opendirSync promises.opendir'),
      walk: 'shallow-first',
    },
    { functions: words('glob globSync promises.glob'), walk: 'folders-first' },
  ],
  writers: ['writeFile', 'appendFile'],
};
