import { fastGlob } from './fast-glob.js';
import { fsExtra } from './fs-extra.js';
import { glob } from './glob.js';
import { globby } from './globby.js';
import { gracefulFs } from './graceful-fs.js';
import { klawSync } from './klaw-sync.js';
import { nodeFs } from './node-fs.js';
import { recursiveReaddir } from './recursive-readdir.js';
import { tinyGlob } from './tiny-glob.js';
import { tinyglobby } from './tinyglobby.js';
import type { FileLibrary } from './file-library.js';

export const FILE_LIBRARIES: readonly FileLibrary[] = [
  nodeFs,
  gracefulFs,
  fsExtra,
  glob,
  fastGlob,
  globby,
  tinyglobby,
  tinyGlob,
  klawSync,
  recursiveReaddir,
];
