import { diffArrays } from 'diff';

export interface LineMove {
  line: number;
  isEdited: boolean;
}

const linesOf = (text: string): string[] => text.split(/\r\n|[\n\r\u2028\u2029]/);

/** Where each line of `before` is in `after`. The first line has index 0. */
export function lineMoves(before: string, after: string): LineMove[] {
  const moves: LineMove[] = [];
  let line = 1;
  for (const { added, removed, count } of diffArrays(linesOf(before), linesOf(after))) {
    for (let index = 0; index < count && !added; index++) moves.push({ line: line + index, isEdited: removed });
    if (!removed) line += count;
  }
  return moves;
}
