import type { Frame } from '../analysis/flow/frame.js';
import type { Node } from '../syntax/ast.js';
import type { Shape } from '../runtime/protocol.js';
import type { Target } from '../rewrites/target.js';
import { asCompared, unorderedText } from './shapes.js';

/** What an assertion was handed at one time that it ran: plain, by key, and mirrored. */
export type Mirroring = readonly [plain: Shape, byKey: Shape, mirrored: Shape];

/** Follows a path, which counts positions in `plain`, into a reordered copy of it. */
function partAt(plain: Shape | undefined, copy: Shape | undefined, [step, ...rest]: Target['path']): Shape | undefined {
  if (step === undefined) return copy;
  if (typeof plain !== 'object' || typeof copy !== 'object') return undefined;
  if (Array.isArray(plain) && Array.isArray(copy)) {
    const item = plain[Number(step)];
    const text = item && unorderedText(item);
    return partAt(
      item,
      copy.find((other) => unorderedText(other) === text),
      rest,
    );
  }
  const field = (shape: typeof plain): Shape | undefined =>
    Array.isArray(shape) ? undefined : shape.fields.find(([key]) => key === step)?.[1];
  return partAt(field(plain), field(copy), rest);
}

function itemsOf(part: Shape | undefined, { separator }: Target): string[] | undefined {
  if (Array.isArray(part)) return part.map(unorderedText);
  return typeof part === 'string' && part.startsWith('"') && separator ? part.slice(1).split(separator) : undefined;
}

const isSame = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);

/**
 * The two passes show every pair of keys both ways round, so a list whose order nobody chose comes out exactly
 * reversed. One that never moves proves something only if its origin `wasShuffled`.
 */
export function movesFreely(
  frame: Frame,
  mirrorings: readonly Mirroring[],
  whole: Node | undefined,
  target: Target,
  wasShuffled: boolean,
): boolean | undefined {
  const verdicts = mirrorings.map((shapes) => {
    const [plain, ...copies] = shapes.map((shape) => asCompared(frame, shape, whole));
    const [byKey, mirrored] = copies.map((copy) => itemsOf(partAt(plain, copy, target.path), target));
    if (!byKey || !mirrored || !isSame(byKey.toSorted(), mirrored.toSorted())) return undefined;
    const isReversed = isSame(byKey, mirrored.toReversed());
    if (!isSame(byKey, mirrored)) return isReversed;
    return wasShuffled && !isReversed ? false : undefined;
  });
  return verdicts.includes(false) ? false : verdicts.find(Boolean);
}
