import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openChannel } from '../channel.js';
import { BUDGET_SPENT_FILE, type Lane } from '../protocol.js';
import type { Rounds } from './round.js';

// Captured now, since tests may mock it later.
const exists = existsSync;

/** Ends a search once the time for it is spent. The parent keeps the clock, since all workers share the budget. */
export function* withinBudget(lane: Lane, search: Rounds): Rounds {
  const { directory, send } = openChannel()!;
  const file = join(directory, BUDGET_SPENT_FILE);
  send({ type: 'searching', lane });
  for (let step = search.next(); !step.done && !exists(file);) step = search.next(yield step.value);
}
