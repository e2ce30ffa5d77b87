import type { FileLibrary } from './file-library.js';

export const recursiveReaddir: FileLibrary = {
  name: 'recursive-readdir',
  packages: ['recursive-readdir'],
  basis: 'its `index.js` adds all that it finds in a folder at once',
  listings: [{ functions: [''], walk: 'depth-first' }],
};
