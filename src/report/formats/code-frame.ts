import { resolve } from 'node:path';
import { codeFrameColumns } from '@babel/code-frame';
import type { Place } from '../../order.js';
import { readSource } from '../../project/encoding.js';
import { printable } from '../text.js';

const MAX_LINE_LENGTH = 160;

/** None if the file cannot be read. */
export function sourceLines(cwd: string, file: string): string[] | undefined {
  try {
    return readSource(resolve(cwd, file)).text.split(/\r\n|[\n\r\u2028\u2029]/);
  } catch {
    return undefined;
  }
}

/** The marked line with `around` more on each side. Empty if the file is gone or the line is too long to help. */
export function codeFrame(cwd: string, { file, line, column }: Place, color: boolean, around: number): string {
  const lines = sourceLines(cwd, file);
  if (!lines || column > MAX_LINE_LENGTH || line < 1 || line > lines.length) return '';
  // Only the lines on show are kept, since highlighting reads all that it is given.
  const shown = lines.slice(0, line + around).map((text, index) => {
    if (index < line - 1 - around) return '';
    return printable(text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text);
  });
  // An escape is wider than the character that it stands for.
  const shownColumn = printable(lines[line - 1]!.slice(0, column - 1)).length + 1;
  return codeFrameColumns(
    shown.join('\n'),
    { start: { line, column: shownColumn } },
    { linesAbove: around, linesBelow: around, forceColor: color },
  );
}
