import type { FileLibrary } from './file-library.js';

export const tinyGlob: FileLibrary = {
  name: 'tiny-glob',
  packages: ['tiny-glob', 'tiny-glob/sync'],
  basis: '`walk` in its `index.js` recurses over `readdir`',
  listings: [{ functions: [''], walk: 'depth-first' }],
};
