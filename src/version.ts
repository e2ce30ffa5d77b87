import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const manifest = JSON.parse(readFileSync(join(__dirname, '../package.json'), 'utf8')) as {
  version: string;
  bin: { orderproof: string };
};

export const VERSION = manifest.version;

/** The script that runs this copy as a command. */
export const COMMAND_FILE = join(__dirname, '..', manifest.bin.orderproof);

/** A digest of the compiled code, which the build writes. */
export const buildId = (): string => readFileSync(join(__dirname, 'build-id.txt'), 'utf8');
