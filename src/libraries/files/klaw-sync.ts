import type { FileLibrary } from './file-library.js';

export const klawSync: FileLibrary = {
  name: 'klaw-sync',
  packages: ['klaw-sync'],
  basis: 'its `klaw-sync.js` recurses over `readdirSync`',
  listings: [{ functions: [''], walk: 'depth-first' }],
};
