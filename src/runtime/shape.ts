import { types } from 'node:util';
import type { Shape } from './protocol.js';

const MAX_DEPTH = 12;
const MAX_PARTS = 20_000;

/** A value as plain data, so that the fixer can compare what an assertion saw in two runs. */
export function shapeOf(root: unknown): Shape {
  let left = MAX_PARTS;
  const visit = (value: unknown, depth: number): Shape => {
    if (typeof value === 'string') return `"${value}`;
    if (typeof value !== 'object' || value === null)
      return typeof value === 'function' ? 'function' : `${typeof value} ${String(value)}`;
    if (depth >= MAX_DEPTH || --left < 0) return 'more';
    if (Array.isArray(value)) return Array.from(value, (item) => visit(item, depth + 1));
    if (types.isDate(value)) return `object ${value.valueOf()}`;
    if (types.isRegExp(value)) return `object ${String(value)}`;
    // Equality ignores the order of a Map or a Set.
    if (types.isMap(value) || types.isSet(value))
      return Array.from(value as Iterable<unknown>, (item) => JSON.stringify(visit(item, depth + 1)))
        .sort()
        .join();
    return {
      fields: Object.keys(value)
        .sort()
        .map((key) => [key, visit((value as Record<string, unknown>)[key], depth + 1)]),
    };
  };
  try {
    return visit(root, 0);
  } catch {
    // A getter threw. The assertion will meet that by itself.
    return 'unreadable';
  }
}
