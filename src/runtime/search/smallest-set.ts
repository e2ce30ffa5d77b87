/** A search that asks yes-or-no questions, each of which may cost a run of the tests. */
export type Search<Question, Answer> = Generator<Question, Answer, boolean>;

/** Most causes are among the top suspects, so the search tries those before it halves. */
export const FIRST_CUTS = [1, 4];

/**
 * A smallest subset of `candidates` for which `holds` is true, given that it is false for none of them. None if it
 * does not hold for all of them either.
 *
 * Cuts are made in `ranking`, which all tests of a lane share, and not in the candidates. Tests with the same cause
 * therefore ask the same questions, and one run answers them all.
 */
export function* smallestSet<Item, Question>(
  ranking: readonly Item[],
  candidates: ReadonlySet<Item>,
  holds: (items: Item[]) => Search<Question, boolean>,
): Search<Question, Item[] | undefined> {
  const between = (start: number, end: number): Item[] =>
    ranking.slice(start, end).filter((item) => candidates.has(item));
  const required: Item[] = [];
  for (let end = ranking.length; between(0, end).length > 0;) {
    // The shortest prefix that is enough ends in an item that is needed.
    let [low, high] = [0, end];
    while (between(low, high).length > 1) {
      const cut = FIRST_CUTS.find((first) => low < first && first < high) ?? (low + high) >> 1;
      const isEnough =
        between(low, cut).length > 0 &&
        (between(cut, high).length === 0 || (yield* holds([...required, ...between(0, cut)])));
      if (isEnough) high = cut;
      else low = cut;
    }
    required.push(...between(low, high));
    if (yield* holds([...required])) return required;
    // Before the search for a partner goes on, make sure that there is one to find.
    if (!(yield* holds([...required, ...between(0, low)]))) return undefined;
    end = low;
  }
  return undefined;
}
