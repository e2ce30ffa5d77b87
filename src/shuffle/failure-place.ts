import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Place } from '../analysis/order.js';
import { isInPackages } from '../analysis/project/resolver.js';
import type { Test } from './run-result.js';

const FRAME = /^\s*(?:at:? )?(?:[^()\n]*? \()?((?:file:\/\/|\/|[A-Za-z]:[\\/]).*?)(?:\?[^:]*)?:(\d+):(\d+)\)?\s*$/gm;

/** The line in the test's own file at which it failed, or else the first in the project's code. */
export function failurePlace({ file, stack }: Test): Place | undefined {
  const frames = [...(stack ?? '').matchAll(FRAME)].map(([, path = '', line, column]) => ({
    file: resolve(path.startsWith('file:') ? fileURLToPath(path) : path),
    line: Number(line),
    column: Number(column),
  }));
  const own = frames.filter(
    (frame) => isAbsolute(frame.file) && !isInPackages(frame.file) && !frame.file.startsWith(resolve(__dirname, '..')),
  );
  return own.find((frame) => frame.file === file) ?? own[0];
}
