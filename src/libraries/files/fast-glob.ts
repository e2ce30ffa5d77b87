import type { FileLibrary } from './file-library.js';

export const fastGlob: FileLibrary = {
  name: 'fast-glob',
  packages: ['fast-glob'],
  basis: 'its README: "arbitrary order", and it "does not respect the order of patterns"',
  listings: [{ functions: ['', 'sync', 'async', 'glob', 'globSync'], walk: 'folders-first' }],
};
