import type { ParseResult, ParserOptions } from 'oxc-parser';
import { lazyPackage } from '../project/load-package.js';

export const oxc = lazyPackage<typeof import('oxc-parser')>('oxc-parser');

let sharesBuffer: boolean | undefined;

/** For a process that runs tests: oxc sets a timer to free its buffer, and a test's fake clock would count it. */
export function avoidSharedBuffer(): void {
  sharesBuffer = false;
}

/** Takes the tree through a shared buffer where that works, which is several times as fast as through JSON. */
export function parseNatively(file: string, text: string, options: ParserOptions): ParseResult {
  const { parseSync, rawTransferSupported } = oxc();
  if ((sharesBuffer ??= rawTransferSupported())) {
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
