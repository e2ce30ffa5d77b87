import { refuse, type Refusal } from './rewrite.js';
import type { Target } from './target.js';

/** Whether a test run saw every item of a target change places. None where it shows nothing either way. */
export type MovesFreely = (target: Target) => boolean | undefined;

/** Why a target must keep its order, if the code chose some of it. A bag would stop checking that part too. */
export function refusalForChosenOrder(target: Target, movesFreely?: MovesFreely): Refusal | undefined {
  const { order, kind, separator } = target;
  if (kind === 'json') return undefined;
  // The items of a text that is joined with spaces often hold spaces too.
  const looksFree = !order?.partlyChosen && separator !== ' ';
  if (movesFreely?.(target) ?? looksFree) return undefined;
  return refuse(
    'The code fixes some or all of this order, and a repair would stop checking that. Compare the unordered part on its own, or sort where it arises.',
  );
}
