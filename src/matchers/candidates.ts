import { ownText, tagOf } from '../hash/tag.js';
import { Fingerprints } from './fingerprint.js';
import type { Host } from './host.js';
import { isAsymmetric, isObject, type Dictionary } from './values.js';

/** Positions in the actual list. Expected items that look alike get the very same array. */
export type Bucket = readonly number[];

const NONE: Bucket = [];
/** Each set of anchors costs one pass over the actual items. */
const MAX_ANCHOR_SETS = 16;

interface Index {
  buckets: Map<number, number[]>;
  /** Actual items that hold matchers themselves, and so may equal anything. */
  wild: number[];
}

/** Narrows down which actual items an expected one can equal, which is what makes matching near linear. */
export class Candidates {
  private readonly fingerprints = new Fingerprints();
  private readonly indexes = new Map<string, Index>();
  private knownAll?: Bucket;

  constructor(
    private readonly actual: readonly unknown[],
    private readonly host: Host,
  ) {}

  get all(): Bucket {
    return (this.knownAll ??= Array.from(this.actual.keys()));
  }

  /** A custom tester can make any two values equal, so with one these are only the likeliest candidates. */
  likely(expected: unknown): Bucket {
    const isWhole = this.host.mode !== 'partial' || !isObject(expected);
    const whole = isWhole ? this.fingerprints.of(expected) : NaN;
    if (!Number.isNaN(whole)) return this.lookUp('', whole, (item) => this.fingerprints.of(item));
    const template = templateOf(expected);
    const anchors = Object.keys(template ?? {})
      .filter((key) => template![key] !== undefined && !isObject(template![key]))
      .sort();
    const name = JSON.stringify(anchors);
    if (!template || anchors.length === 0 || (!this.indexes.has(name) && this.indexes.size >= MAX_ANCHOR_SETS))
      return this.all;
    const byAnchors = (item: unknown): number =>
      isAsymmetric(item)
        ? NaN
        : this.fingerprints.of(anchors.map((key) => (item as Dictionary | null | undefined)?.[key]));
    return this.lookUp(name, byAnchors(template), byAnchors);
  }

  possible(expected: unknown): Bucket {
    return this.host.testers.length > 0 ? this.all : this.likely(expected);
  }

  private lookUp(name: string, fingerprint: number, of: (item: unknown) => number): Bucket {
    let index = this.indexes.get(name);
    if (!index) {
      this.indexes.set(name, (index = { buckets: new Map(), wild: [] }));
      for (let position = 0; position < this.actual.length; position++) {
        const key = of(this.actual[position]);
        const bucket = Number.isNaN(key) ? index.wild : index.buckets.get(key);
        if (bucket) bucket.push(position);
        else index.buckets.set(key, [position]);
      }
    }
    return index.wild.length > 0 ? this.all : (index.buckets.get(fingerprint) ?? NONE);
  }
}

/** An object whose plain fields any match must have: the item itself, or what `expect.objectContaining` was given. */
function templateOf(expected: unknown): Dictionary | undefined {
  if (!isObject(expected)) return undefined;
  if (!isAsymmetric(expected)) return tagOf(expected) === 'Object' || Array.isArray(expected) ? expected : undefined;
  const { sample } = expected as Dictionary;
  return ownText(expected) === 'ObjectContaining' && isObject(sample) && !isAsymmetric(sample) ? sample : undefined;
}
