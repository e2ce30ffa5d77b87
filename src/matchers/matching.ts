import { Candidates, type Bucket } from './candidates.js';
import { Equality } from './equality.js';
import type { Host } from './host.js';

/** The positions left over on each side. */
export interface Leftovers {
  missing: number[];
  extra: number[];
}

const UNPAIRED = -1;

const positionsWhere = (length: number, test: (position: number) => boolean): number[] =>
  Array.from({ length }, (_, position) => position).filter(test);

/** What is left of each bucket as its members get used up. */
class Remaining {
  private readonly lists = new Map<Bucket, number[]>();

  of(bucket: Bucket): number[] {
    if (bucket.length < 2) return [...bucket];
    let list = this.lists.get(bucket);
    if (!list) this.lists.set(bucket, (list = bucket.toReversed()));
    return list;
  }

  /** Removes and yields each member that is `wanted`, and drops those that are `spent` on the way. */
  *take(bucket: Bucket, spent: (member: number) => boolean, wanted: (member: number) => boolean): Generator<number> {
    const list = this.of(bucket);
    for (let i = list.length - 1; i >= 0; i--) {
      const member = list[i]!;
      const isSpent = spent(member);
      if (!isSpent && !wanted(member)) continue;
      list[i] = list[list.length - 1]!;
      list.pop();
      if (!isSpent) yield member;
    }
  }
}

/** Compares two lists under a host's equality. */
export class Comparison {
  private readonly candidates: Candidates;
  private readonly equality: Equality;

  constructor(
    private readonly actual: readonly unknown[],
    private readonly expected: readonly unknown[],
    host: Host,
  ) {
    this.candidates = new Candidates(actual, host);
    this.equality = new Equality(host);
  }

  /**
   * The expected partner of each actual item, or -1, with as many pairs as can be: a maximum bipartite matching. A greedy pass pairs nearly all, and
   * augmenting paths then undo each choice where a broad matcher took the item that a narrow one needed.
   */
  partners(): Int32Array {
    const partnerOfActual = new Int32Array(this.actual.length).fill(UNPAIRED);
    const partnerOfExpected = new Int32Array(this.expected.length).fill(UNPAIRED);
    const isTaken = (a: number): boolean => partnerOfActual[a] !== UNPAIRED;
    const free = new Remaining();
    let pairs = 0;
    for (let e = 0; e < this.expected.length; e++) {
      const [a] = free.take(this.candidates.likely(this.expected[e]), isTaken, (candidate) =>
        this.matches(candidate, e),
      );
      if (a === undefined) continue;
      [partnerOfActual[a], partnerOfExpected[e]] = [e, a];
      pairs++;
    }

    // What a failed search has visited leads nowhere, so it stays visited until some search succeeds.
    let reachedFrom = new Map<number, number>();
    let unvisited = new Remaining();
    const findPath = (start: number): number | undefined => {
      const queue = [start];
      for (const e of queue) {
        const bucket = this.candidates.possible(this.expected[e]);
        for (const a of unvisited.take(
          bucket,
          (seen) => reachedFrom.has(seen),
          (candidate) => this.matches(candidate, e),
        )) {
          reachedFrom.set(a, e);
          if (!isTaken(a)) return a;
          queue.push(partnerOfActual[a]!);
        }
      }
      return undefined;
    };
    for (let start = 0; start < this.expected.length && pairs < this.actual.length; start++) {
      let a = partnerOfExpected[start] === UNPAIRED ? findPath(start) : undefined;
      if (a === undefined) continue;
      while (a !== UNPAIRED) {
        const e: number = reachedFrom.get(a)!;
        const released: number = partnerOfExpected[e]!;
        [partnerOfActual[a], partnerOfExpected[e]] = [e, a];
        a = released;
      }
      [reachedFrom, unvisited] = [new Map<number, number>(), new Remaining()];
      pairs++;
    }
    return partnerOfActual;
  }

  /** What is left over when items are paired one to one. */
  pair(): Leftovers {
    const partners = this.partners();
    const paired = new Uint8Array(this.expected.length);
    for (const e of partners) if (e !== UNPAIRED) paired[e] = 1;
    return {
      missing: positionsWhere(paired.length, (e) => !paired[e]),
      extra: positionsWhere(partners.length, (a) => partners[a] === UNPAIRED),
    };
  }

  /** What has no equal at all on the other side. One item may answer for many. */
  cover(): Leftovers {
    const covered = new Uint8Array(this.actual.length);
    const found = new Uint8Array(this.expected.length);
    for (const narrowing of ['likely', 'possible'] as const) {
      const uncovered = new Remaining();
      for (let e = 0; e < this.expected.length; e++) {
        const bucket = this.candidates[narrowing](this.expected[e]);
        for (const a of uncovered.take(
          bucket,
          (seen) => covered[seen] === 1,
          (candidate) => this.matches(candidate, e),
        ))
          covered[a] = found[e] = 1;
        found[e] ||= Number(bucket.some((a) => this.matches(a, e)));
      }
    }
    return {
      missing: positionsWhere(found.length, (e) => !found[e]),
      extra: positionsWhere(covered.length, (a) => !covered[a]),
    };
  }

  private matches(a: number, e: number): boolean {
    return this.equality.equals(this.actual[a], this.expected[e]);
  }
}
