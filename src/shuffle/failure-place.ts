import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Place } from '../order.js';
import { physicalPath } from '../project/plug-n-play.js';
import { isInPackages } from '../project/resolver.js';
import { readSource } from '../project/encoding.js';
import { OWN_CODE } from '../runtime/protocol.js';
import type { Test } from './run-result.js';

const FRAME = /^\s*(?:at:? )?(?:[^()\n]*? \()?((?:file:\/\/|\/|[A-Za-z]:[\\/]).*?)(?:\?[^:]*)?:(\d+):\d+\)?\s*$/gm;

/** The line in the test's own file at which it failed, or else the first in the project's code. */
export function failurePlace({ file, stack }: Test): Place | undefined {
  const frames = [...(stack ?? '').matchAll(FRAME)].map(([, path = '', line]) => ({
    file: physicalPath(resolve(path.startsWith('file:') ? fileURLToPath(path) : path)),
    line: Number(line),
  }));
  const own = frames.filter(
    (frame) => !isInPackages(frame.file) && !frame.file.startsWith(OWN_CODE) && existsSync(frame.file),
  );
  const frame = own.find((candidate) => candidate.file === file) ?? own[0];
  // Instrumentation keeps lines but shifts columns, so the place is where the line's code starts.
  const text = frame && readSource(frame.file).text.split(/\r?\n/)[frame.line - 1];
  return text ? { ...frame, column: Math.max(text.search(/\S/), 0) + 1 } : undefined;
}
