import { plural } from '../report/text.js';
import type { RepairSet } from './repair-set.js';

/** A test, or where none was run an assertion, that leans on an origin whatever is repaired. */
export interface Holdout {
  origin: string;
  name: string;
}

const STILL_PIN = 'would still pin the order of';

export const isAboutOthers = (reason: string): boolean => reason.includes(STILL_PIN);

/**
 * While one test pins an order, the code is no freer for the others being relaxed, and they check less.
 * So the tests of such an origin are left whole, unless `isWanted` says that each repair counts by itself.
 */
export function keepPinnedCausesWhole(
  set: RepairSet,
  holdouts: readonly Holdout[],
  isWanted: (origin: string) => boolean,
): void {
  const reasonFor = (origin: string): string | undefined => {
    const pins = isWanted(origin) ? [] : holdouts.filter((holdout) => holdout.origin === origin);
    const who = pins.length > 1 ? `${pins[0]!.name} and ${plural(pins.length - 1, 'other')}` : pins[0]?.name;
    return (
      who &&
      `${who} ${STILL_PIN} ${origin}, so relaxing this gains nothing. Mark the origin if its order is meant, or sort there with --sort ${origin}. --relax-pinned relaxes this all the same.`
    );
  };
  for (const repair of set.repairs.filter(({ assertion, origins }) => assertion && origins.length > 0)) {
    const reasons = repair.origins.map(reasonFor);
    if (reasons.every(Boolean)) set.withdraw(repair, reasons[0]!);
  }
}
