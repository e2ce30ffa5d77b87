export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

export function milliseconds(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The median time of each contender. They take turns, so that a slow minute on the machine hits all alike. */
export function race(contenders, rounds = 5) {
  const times = contenders.map(() => []);
  for (let round = 0; round < rounds; round++)
    contenders.forEach((work, index) => times[index].push(milliseconds(work)));
  return times.map(median);
}
