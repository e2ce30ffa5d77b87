// Looks at arguments and handles, which may be anything.
import { Opaque, SPREAD } from './database.js';

const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

export const field = (value: unknown, name: PropertyKey): unknown =>
  isObject(value) ? (value as Record<PropertyKey, unknown>)[name] : undefined;

export const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** Whether a value is an instance of a class with such a name, in any realm and any copy of the package. */
export function isInstanceOf(value: object, className: RegExp): boolean {
  for (let type = Reflect.getPrototypeOf(value); type; type = Reflect.getPrototypeOf(type)) {
    const maker: unknown = Object.getOwnPropertyDescriptor(type, 'constructor')?.value;
    if (typeof maker === 'function' && typeof maker.name === 'string' && className.test(maker.name)) return true;
  }
  return false;
}

/** Whether an object of options has one of these, or is not shown well enough to rule that out. */
export const mayHaveOption = (options: unknown, names: readonly string[]): boolean =>
  options instanceof Opaque || [SPREAD, ...names].some((name) => field(options, name) !== undefined);

const MAX_DEPTH = 8;

/** Whether anything in nested lists and objects passes a test. */
export function holds(data: unknown, test: (value: unknown, key?: string) => boolean, depth = 0): boolean {
  if (test(data)) return true;
  if (!isObject(data) || data instanceof Opaque || ArrayBuffer.isView(data) || depth > MAX_DEPTH) return false;
  return Object.entries(data).some(([key, value]) => test(value, key) || holds(value, test, depth + 1));
}
