import type { SiteId } from './protocol.js';
import { shuffledView } from './collections.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may mock them later.
const { defineProperty, getPrototypeOf } = Reflect;

/**
 * In a parameter list or inside another pattern, `[first]` has no expression to wrap. It becomes `{ [key]: [first] }`,
 * where the key is a symbol under which every object hands out what to iterate in its place.
 */
export class PatternKey {
  private readonly key = Symbol('orderproof');
  private readonly prepared = new WeakSet<object>();
  private site: SiteId = '';

  constructor(private readonly shuffler: Shuffler) {}

  /** The key is read at once after this call, so one symbol serves all sites. `literal` is of the caller's realm. */
  for(site: SiteId, literal: object): symbol {
    this.site = site;
    this.prepare(Object.prototype);
    this.prepare(getPrototypeOf(literal)!);
    return this.key;
  }

  private prepare(prototype: object): void {
    if (this.prepared.has(prototype)) return;
    this.prepared.add(prototype);
    const view = (value: unknown): unknown => shuffledView(this.shuffler, this.site, value);
    function get(this: unknown): unknown {
      return view(this);
    }
    defineProperty(prototype, this.key, { __proto__: null, get } as PropertyDescriptor);
  }
}
