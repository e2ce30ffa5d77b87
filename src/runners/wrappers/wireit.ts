import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import type { Wrapper } from './wrapper.js';

/** With its cache off, Wireit still skips a script that its `.wireit` folder calls fresh. No setting moves that folder. */
export const wireit: Wrapper = {
  script: /\/wireit\/bin\/wireit\.js$/,
  prepare({ directory }) {
    Object.assign(process.env, { WIREIT_CACHE: 'none', WIREIT_FAILURES: 'continue' });
    const join = path.join.bind(path);
    path.join = (...parts) =>
      parts[1] === '.wireit'
        ? join(directory, 'wireit', parts[0]!.replace(':', ''), ...parts.slice(2))
        : join(...parts);
    syncBuiltinESMExports();
  },
};
