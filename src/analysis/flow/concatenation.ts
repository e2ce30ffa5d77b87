import type { Node } from '../../syntax/ast.js';
import type { Frame } from './frame.js';
import { detached, TEXT, worstOf, type Value } from './value.js';

/** Text made of parts. A list among them is joined with commas. */
export function concatenation(frame: Frame, parts: readonly Node[]): Value {
  const ordered = parts
    .map((part) => frame.valueOf(part))
    .filter((value) => value.order && !value.single && (value.kind === 'text' || value.kind === 'list'));
  const order = worstOf(ordered.map((value) => value.order));
  const piece = ordered.find((value) => value.order === order);
  if (!piece) return TEXT;
  return piece.kind === 'list' ? { kind: 'text', order: detached(order), separator: ',' } : piece;
}
