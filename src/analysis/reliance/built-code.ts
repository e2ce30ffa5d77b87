import type { Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

const LEAST_MINIFIED_LINE = 400;
const HEAD_LENGTH = 4000;
/** How the wrappers of Browserify, webpack and UMD start, after any licence comment. */
const WRAPPER = /^[!(;]+function\b.*/m;

const isMinified = (line: string): boolean => line.length >= LEAST_MINIFIED_LINE && line.split('){').length > 4;

/** Whether a bundler or a minifier wrote this code, so that nobody can repair it where it stands. */
export function isBuiltCode({ text }: SourceModule, { range: [start] }: Node): boolean {
  const end = text.indexOf('\n', start);
  const line = text.slice(text.lastIndexOf('\n', start) + 1, end < 0 ? undefined : end);
  return isMinified(line) || isMinified(WRAPPER.exec(text.slice(0, HEAD_LENGTH))?.[0] ?? '');
}
