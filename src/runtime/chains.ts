import type { Shuffler } from './shuffler.js';

/**
 * A call around `a?.b` in `a?.b.keys()` ends the optional chain, so instrumented code goes on with `?.keys()`. That
 * must still throw when `a` is there and `b` is not, and this tells the two cases apart.
 */
export class OptionalChains {
  private wasCutShort = false;

  constructor(private readonly shuffler: Shuffler) {}

  /** Sees what stands before the last `?.`. If that is missing, nothing else runs before `end`. */
  link(value: unknown): unknown {
    this.wasCutShort = value === undefined || value === null;
    return value;
  }

  /** Sees the owner of `f` in `a.f?.()`, since a call around the method itself would unbind it. */
  owner(value: unknown): unknown {
    if (value === undefined || value === null) return this.link(value);
    const get = (_: object, key: PropertyKey): unknown => {
      const method = this.link((value as Record<PropertyKey, unknown>)[key]);
      return typeof method === 'function'
        ? (...args: unknown[]): unknown => Reflect.apply(method, value, args)
        : method;
    };
    return new Proxy({}, { get });
  }

  end(method: string, value: unknown): unknown {
    const { wasCutShort } = this;
    this.wasCutShort = false;
    if (wasCutShort || (value !== undefined && value !== null)) return value;
    throw new this.shuffler.realm.TypeError(`Cannot read properties of ${value} (reading '${method}')`);
  }
}
