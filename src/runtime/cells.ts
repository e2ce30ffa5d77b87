// The values in rows, which a driver gives as lists or as objects.
import type { ResultColumn } from '../libraries/sql/index.js';
import { isObject } from './objects.js';

/** Where a row has a column. None if that cannot be told. */
export function placeIn(row: unknown, { name, index }: ResultColumn): string | number | undefined {
  if (Array.isArray(row)) return index !== undefined && index < row.length ? index : undefined;
  if (!isObject(row) || name === undefined) return undefined;
  return [name, name.toLowerCase()].find((spelling) => Object.hasOwn(row, spelling));
}

export function cellIn(row: unknown, column: ResultColumn | undefined): unknown {
  const place = column && placeIn(row, column);
  return place === undefined ? undefined : Reflect.get(row as object, place);
}

export function preview(row: unknown): string {
  // @ordered: a row shows its first columns, in the order that the query selects them
  return isObject(row)
    ? `(${Object.keys(row)
        .slice(0, 2)
        .map((name): unknown => Object.getOwnPropertyDescriptor(row, name)?.value)
        .filter((cell) => !isObject(cell))
        .map(String)
        .join(', ')})`
    : String(row);
}
