interface Locks {
  view: object;
  /** None while any key may be read or added. */
  allowed: Set<PropertyKey> | undefined;
  readOnly: Set<PropertyKey>;
  target: object;
}

/** Keyed by both an object and its view. */
const locksByObject = new WeakMap<object, Locks>();

/** What `await`, serialisers, printers and matchers read from any object, just to learn what kind it is. */
const PROBES =
  /^(?:then|toJSON|inspect|constructor|asymmetricMatch|\$\$typeof|nodeType|nodeName|tagName|hasAttribute|_isMockFunction|__esModule|@@.*)$/;

const normal = (key: PropertyKey): string | symbol => (typeof key === 'number' ? String(key) : key);
const named = (key: PropertyKey): string => (typeof key === 'symbol' ? key.toString() : JSON.stringify(String(key)));

function refuseUnknown(verb: string, key: PropertyKey, allowed: ReadonlySet<PropertyKey>): never {
  const listed = [...allowed].map(named).sort().slice(0, 12).join(', ') + (allowed.size > 12 ? ', …' : '');
  throw new TypeError(`Cannot ${verb} key ${named(key)}: this restricted object allows ${listed || 'no keys'}`);
}

function locksOf(object: object): Locks {
  if (typeof object !== 'object' || object === null)
    throw new TypeError(`Only an object can be locked, not ${object === null ? 'null' : typeof object}`);
  if (object instanceof Map || object instanceof Set)
    throw new TypeError('A Map or a Set cannot be locked, since its entries are no properties');
  const known = locksByObject.get(object);
  if (known) return known;
  const checkUnlocked = (verb: string, key: PropertyKey): void => {
    if (locks.readOnly.has(key)) throw new TypeError(`Cannot ${verb} key ${named(key)}: its value is locked`);
  };
  const view = new Proxy(object, {
    get(target, key, receiver): unknown {
      const { allowed } = locks;
      if (allowed && typeof key === 'string' && !allowed.has(key) && !(key in target) && !PROBES.test(key))
        refuseUnknown('read', key, allowed);
      return Reflect.get(target, key, receiver);
    },
    set(target, key, value, receiver) {
      // A setter never reaches `defineProperty`.
      if (receiver === view) checkUnlocked('change', key);
      return Reflect.set(target, key, value, receiver);
    },
    defineProperty(target, key, descriptor) {
      checkUnlocked('change', key);
      if (locks.allowed && !locks.allowed.has(key)) refuseUnknown('add', key, locks.allowed);
      return Reflect.defineProperty(target, key, descriptor);
    },
    deleteProperty(target, key) {
      checkUnlocked('delete', key);
      return Reflect.deleteProperty(target, key);
    },
    setPrototypeOf(target, prototype) {
      // A new prototype would bring in keys by the back door.
      if (locks.allowed) refuseUnknown('add', '__proto__', locks.allowed);
      return Reflect.setPrototypeOf(target, prototype);
    },
  });
  const locks: Locks = { view, target: object, allowed: undefined, readOnly: new Set() };
  locksByObject.set(object, locks).set(view, locks);
  return locks;
}

function changing<Target extends object>(object: Target, change: (locks: Locks) => void): Target {
  const locks = locksOf(object);
  change(locks);
  return locks.view as Target;
}

/**
 * Returns a view of `object` on which reading or adding any other key throws. The allowed keys are its present ones
 * by default. JavaScript cannot watch reads of the object itself, so use the view.
 */
export function lockKeys<Target extends object>(object: Target): Target;
export function lockKeys<Target extends object, const Key extends PropertyKey>(
  object: Target,
  allowed: Iterable<Key>,
): Target & { [Extra in Exclude<Key, keyof Target>]?: unknown };
export function lockKeys(object: object, allowed?: Iterable<PropertyKey>): object {
  if (typeof allowed === 'string') throw new TypeError('lockKeys() needs a list of keys, but got one string');
  return changing(object, (locks) => {
    const present = Reflect.ownKeys(locks.target);
    const keys = new Set(allowed ? Array.from(allowed, normal) : present);
    const stray = present.find((key) => !keys.has(key));
    if (stray !== undefined)
      throw new TypeError(
        `Cannot lock the keys: the object has key ${named(stray)}, which is not among the allowed ones`,
      );
    locks.allowed = keys;
  });
}

/** Locked values stay locked. */
export const unlockKeys = <Target extends object>(object: Target): Target =>
  changing(object, (locks) => (locks.allowed = undefined));

/** Returns a view of `object` on which changing or deleting `key` throws. */
export const lockValue = <Target extends object>(object: Target, key: keyof Target): Target =>
  changing(object, ({ target, readOnly }) => {
    if (!Object.hasOwn(target, key))
      throw new TypeError(`Cannot lock the value of key ${named(key)}: the object has no such key`);
    readOnly.add(normal(key));
  });

export const unlockValue = <Target extends object>(object: Target, key: keyof Target): Target =>
  changing(object, ({ readOnly }) => readOnly.delete(normal(key)));

/** Locks the present keys and all their values. What the values hold can still change. */
export const lockHash = <Target extends object>(object: Target): Target =>
  changing(lockKeys(object), (locks) => (locks.readOnly = new Set(locks.allowed)));

export const unlockHash = <Target extends object>(object: Target): Target =>
  changing(unlockKeys(object), ({ readOnly }) => readOnly.clear());
