// Names the items of a collection for a report. None of the user's code may run here: no getter, trap or toString.
import { types } from 'node:util';

// Captured now, since tests may mock them later.
const { getOwnPropertyDescriptor, getPrototypeOf, keys } = Object;
const { isArray } = Array;
const { isProxy, isArrayBufferView, isStringObject } = types;

const MAX_LENGTH = 40;
const MAX_FIELDS = 12;
/** Before `id`, which is often generated, and then differs from run to run. */
const TELLING_FIELDS = ['name', 'title', 'label', 'key', 'path', 'message', 'type', 'id'];
const SECRET = /pass|secret|token|auth|credential|private|api_?key/i;

const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

function ownValue(item: unknown, field: string): unknown {
  if (!isObject(item) || isProxy(item)) return undefined;
  try {
    return getOwnPropertyDescriptor(item, field)?.value;
  } catch {
    // An export of a module that is still loading.
    return undefined;
  }
}

function textOfField(item: object, field: string): string | undefined {
  const value = ownValue(item, field);
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- it is no object
  return value === undefined || value === '' || isObject(value) ? undefined : String(value);
}

function fieldsOf(item: object): string[] {
  if (isProxy(item) || isArrayBufferView(item) || isStringObject(item) || types.isModuleNamespaceObject(item))
    return [];
  // @ordered: the fields that come first tend to say most
  return isArray(item) ? ['0', '1'] : keys(item).slice(0, MAX_FIELDS);
}

function classOf(item: object): string {
  const name = isProxy(item) ? undefined : ownValue(ownValue(getPrototypeOf(item), 'constructor'), 'name');
  return typeof name === 'string' && name !== 'Object' ? name : '';
}

function labelBy(item: object, field: string): string | undefined {
  const text = textOfField(item, field)?.slice(0, MAX_LENGTH);
  if (text === undefined) return undefined;
  if (typeof item === 'function' && field === 'name') return `${text}()`;
  return isArray(item) ? `[${field === '0' ? '' : '…, '}${text}, …]` : `{${field.slice(0, MAX_LENGTH)}: ${text}}`;
}

/** A label for the item at each of these positions. Objects go by the field that tells most of them apart. */
export function labelItems(items: readonly unknown[], positions: readonly number[]): Map<number, string> {
  const objects = positions.map((position) => items[position]).filter(isObject);
  const fields = objects.length > 0 ? [...TELLING_FIELDS, ...objects.flatMap(fieldsOf)] : [];
  let [best, most] = ['', 0];
  for (const field of fields) {
    const { size } = new Set(objects.flatMap((item) => (SECRET.test(field) ? [] : (labelBy(item, field) ?? []))));
    if (size > most) [best, most] = [field, size];
  }
  const labels = positions.map((position) => {
    const item = items[position];
    return isObject(item)
      ? ((most > 0 ? labelBy(item, best) : undefined) ?? classOf(item))
      : String(item).slice(0, MAX_LENGTH);
  });
  return new Map(
    positions.map((position, index) => {
      const label = labels[index]!;
      const isClear = label !== '' && labels.indexOf(label) === labels.lastIndexOf(label);
      return [position, isClear || !isObject(items[position]) ? label : `${label || 'object'} ${position + 1}`];
    }),
  );
}
