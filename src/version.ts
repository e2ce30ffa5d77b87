import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const VERSION = (JSON.parse(readFileSync(join(__dirname, '../package.json'), 'utf8')) as { version: string })
  .version;

/** A digest of the compiled code, which the build writes. */
export const buildId = (): string => readFileSync(join(__dirname, 'build-id.txt'), 'utf8');
