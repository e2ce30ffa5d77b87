import { differencesOf, type Difference } from './differences.js';
import { Equality } from './equality.js';
import type { Host } from './host.js';
import type { Leftovers } from './matching.js';
import type { Relation } from './relations.js';
import { show } from './show.js';
import { isObject } from './values.js';

const MAX_LISTED = 10;
const MAX_FIELDS_LISTED = 4;
/** Near misses are looked for among this many leftovers on each side, or more on one if the other has few. */
const MAX_SEARCHED = 50;

interface NearMiss {
  expected: number;
  actual: number;
  differences: Difference[];
}

const indented = (text: string): string => text.replaceAll('\n', '\n    ');

/** How a list fails a matcher. */
export class Mismatch {
  private knownNearMisses?: NearMiss[];

  constructor(
    private readonly actual: readonly unknown[],
    private readonly expected: readonly unknown[],
    private readonly leftovers: Leftovers,
    private readonly relation: Relation,
    private readonly host: Host,
  ) {}

  /** Only what is missing and what is extra. */
  describe(): string {
    const { missing, extra } = this.faults;
    const extraWord = this.relation.inverted ? 'forbidden' : 'extra';
    const near = this.nearMisses;
    const counts = [
      missing.length > 0 && `${missing.length} missing`,
      extra.length > 0 && `${extra.length} ${extraWord}`,
    ];
    const nearLines = near
      .slice(0, MAX_LISTED)
      .flatMap(({ actual, differences }) => [
        `  near miss at [${actual}]: ${show(this.actual[actual])}`,
        ...differences.slice(0, MAX_FIELDS_LISTED).map(({ path, text }) => `    ${path} ${indented(text)}`),
        ...(differences.length > MAX_FIELDS_LISTED ? ['    and more fields'] : []),
      ]);
    return [
      counts.filter(Boolean).join(', '),
      ...nearLines,
      ...(near.length > MAX_LISTED ? [`  and ${near.length - MAX_LISTED} more near misses`] : []),
      ...this.list(
        'missing',
        missing.filter((e) => !near.some(({ expected }) => expected === e)).map((e) => this.expected[e]),
      ),
      ...this.list(
        extraWord,
        extra.filter((a) => !near.some(({ actual }) => actual === a)).map((a) => this.actual[a]),
      ),
    ].join('\n');
  }

  /** The actual list as it should have been, so that a line diff against it shows nothing but the faults. */
  corrected(): unknown[] {
    const replacements = new Map(this.nearMisses.map(({ actual, expected }) => [actual, expected]));
    const used = new Set(replacements.values());
    const extra = new Set(this.faults.extra);
    const kept = this.actual.flatMap((item, a) =>
      replacements.has(a) ? [this.expected[replacements.get(a)!]] : extra.has(a) ? [] : [item],
    );
    return [...kept, ...this.faults.missing.filter((e) => !used.has(e)).map((e) => this.expected[e])];
  }

  private get faults(): Leftovers {
    const side = (name: keyof Leftovers): number[] => (this.relation.faults.includes(name) ? this.leftovers[name] : []);
    return { missing: side('missing'), extra: side('extra') };
  }

  /** A leftover that is no fault, as under `superBagOf`, can still be what a missing item was meant to be. */
  private get nearMisses(): NearMiss[] {
    if (this.knownNearMisses) return this.knownNearMisses;
    const { missing, extra } = this.leftovers;
    const objects = (positions: readonly number[], items: readonly unknown[], others: readonly number[]): number[] =>
      positions
        .slice(0, Math.max(MAX_SEARCHED, MAX_SEARCHED ** 2 / others.length))
        .filter((position) => isObject(items[position]));
    const pairs = objects(missing, this.expected, extra).flatMap((expected) =>
      objects(extra, this.actual, missing).flatMap((actual) => {
        const { differences, agreeing } = differencesOf(this.actual[actual], this.expected[expected], this.host);
        const isNear =
          agreeing > 0 && agreeing * 2 >= differences.length && differences.every(({ path }) => path !== '');
        return isNear ? [{ expected, actual, differences }] : [];
      }),
    );
    const chosen: NearMiss[] = [];
    for (const pair of pairs.sort((a, b) => a.differences.length - b.differences.length)) {
      if (!chosen.some(({ expected, actual }) => expected === pair.expected || actual === pair.actual))
        chosen.push(pair);
    }
    return (this.knownNearMisses = chosen.sort((a, b) => a.actual - b.actual));
  }

  private list(word: string, items: readonly unknown[]): string[] {
    const { equals } = new Equality({ ...this.host, mode: 'strict' });
    const groups: { item: unknown; count: number }[] = [];
    let unlisted = 0;
    for (const item of items) {
      const group = groups.find((other) => equals(item, other.item));
      if (group) group.count++;
      else if (groups.length < MAX_LISTED) groups.push({ item, count: 1 });
      else unlisted++;
    }
    const lines = groups.map(({ item, count }) => `  ${word}: ${show(item)}${count > 1 ? ` (${count} times)` : ''}`);
    return unlisted > 0 ? [...lines, `  and ${unlisted} more ${word}`] : lines;
  }
}
