import { nameOfPass, type Pass, type RepeatedRecord } from '../protocol.js';
import type { FirstRound, Rounds } from './round.js';

/**
 * Runs the tests that reached a watched assertion again under each pass. Notes in `left`, pass by pass, the files
 * whose values a repeat cannot show.
 */
export function* observeUnder(passes: readonly Pass[], first: FirstRound, left: RepeatedRecord['left']): Rounds {
  const watched = [...first.journal.tests].filter(([, { isWatched }]) => isWatched);
  const scopes = new Set(
    watched.filter(([scope, { file }]) => first.mayRepeat(file) && !first.failed.get(scope)).map(([scope]) => scope),
  );
  for (const pass of scopes.size > 0 ? passes : []) {
    const { journal, failed } = yield { trial: { ...pass, sites: 'all' }, scopes };
    const unseen = watched.filter(
      ([scope, entry]) => !failed.has(scope) || entry.missingFrom(journal.tests.get(scope)).length > 0,
    );
    left[nameOfPass(pass)] = [...new Set(unseen.map(([, { file }]) => file))];
  }
}
