import { dirname, join } from 'node:path';
import type { ParseResult, ParserOptions } from 'oxc-parser';
import { isImportedAhead, lazyPackage, loadNatively } from '../project/load-package.js';
import { isInArchive } from '../project/plug-n-play.js';

type Oxc = Pick<typeof import('oxc-parser'), 'parseSync' | 'rawTransferSupported' | 'visitorKeys'>;

const whole = lazyPackage<Oxc>('oxc-parser');
let loaded: Oxc | undefined;

/** An ES module that is required cannot import from one of Yarn's archives. These three files import only Node. */
function inParts(folder: string): Oxc {
  const part = <Exports>(name: string): Exports => loadNatively(join(folder, name)) as Exports;
  const binding = part<{ parseSync(...args: unknown[]): unknown }>('bindings.js');
  const { wrap } = part<{ wrap: (result: unknown) => ParseResult }>('wrap.js');
  return {
    parseSync: (...args) => wrap(binding.parseSync(...args)),
    rawTransferSupported: () => false,
    visitorKeys: part<{ default: Oxc['visitorKeys'] }>('generated/visit/keys.js').default,
  };
}

export function oxc(): Oxc {
  if (loaded) return loaded;
  const entry = require.resolve('oxc-parser');
  return (loaded = isInArchive(entry) && !isImportedAhead('oxc-parser') ? inParts(dirname(entry)) : whole());
}

let sharesBuffer: boolean | undefined;

/** For a process that runs tests: oxc sets a timer to free its buffer, and a test's fake clock would count it. */
export function avoidSharedBuffer(): void {
  sharesBuffer = false;
}

/** Takes the tree through a shared buffer where that works, which is several times as fast as through JSON. */
export function parseNatively(file: string, text: string, options: ParserOptions): ParseResult {
  const { parseSync, rawTransferSupported } = oxc();
  // The buffer's reader is an ES module that oxc requires.
  if ((sharesBuffer ??= !isInArchive(require.resolve('oxc-parser')) && rawTransferSupported())) {
    try {
      return parseSync(file, text, { ...options, rawTransfer: true });
    } catch (error) {
      // A tree can be too deep for the buffer's recursive reader. Anything else means that the buffer, which reserves
      // gigabytes of address space, is not to be had here.
      sharesBuffer = error instanceof RangeError && /call stack/.test(error.message);
    }
  }
  return parseSync(file, text, options);
}
