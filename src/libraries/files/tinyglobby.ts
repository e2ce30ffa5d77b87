import type { FileLibrary } from './file-library.js';

export const tinyglobby: FileLibrary = {
  name: 'tinyglobby',
  packages: ['tinyglobby'],
  basis: 'its README promises no order',
  listings: [{ functions: ['glob', 'globSync'], walk: 'folders-first' }],
};
