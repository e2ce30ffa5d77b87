import { tagOf } from './tag.js';

/** JSON that is not laid out yet. Scalars and keys are text already. */
type Json = string | Json[] | { fields: [key: string, value: Json][] };

function layOut(json: Json, step = '', indent = ''): string {
  if (typeof json === 'string') return json;
  const inner = indent + step;
  const [open, close] = Array.isArray(json) ? '[]' : '{}';
  const parts = Array.isArray(json)
    ? json.map((item) => layOut(item, step, inner))
    : json.fields.map(([key, item]) => `${key}:${step && ' '}${layOut(item, step, inner)}`);
  const [before, after] = step && parts.length > 0 ? [`\n${inner}`, `\n${indent}`] : ['', ''];
  return open + before + parts.join(`,${before}`) + after + close;
}

const byFirst = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number =>
  a < b ? -1 : a > b ? 1 : 0;

/** A typed array lists its indices by number, except in a Map or Set. Stored digests rely on both. */
function withIndicesAsText(json: Json): Json {
  if (typeof json === 'string') return json;
  if (Array.isArray(json)) return json.map(withIndicesAsText);
  const fields = json.fields.map(([key, item]): [string, Json] => [key, withIndicesAsText(item)]);
  return { fields: fields.every(([key]) => /^"\d+"$/.test(key)) ? fields.sort(byFirst) : fields };
}

/** Whether a Map or Set could have given an object with this one field. */
function passesForCollection([key, members]: [string, Json]): boolean {
  if (!Array.isArray(members)) return false;
  const isPair = (member: Json): boolean => Array.isArray(member) && member.length === 2;
  if (key !== '"$set"' && !(key === '"$map"' && members.every(isPair))) return false;
  const texts = members.map((member) => layOut(member));
  // Long typed arrays are sorted before their indices move, and so can come out in any order.
  const mayBeTypedArray = (text: string): boolean => text.includes('{"0":') && text.includes(',"10":');
  return texts.every((text, index) => index === 0 || texts[index - 1]! <= text) || texts.some(mayBeTypedArray);
}

class Converter {
  private readonly open = new Set<object>();

  /** None for what JSON leaves out. */
  convert(given: unknown, key: string): Json | undefined {
    const { toJSON } = (typeof given === 'object' ? (given ?? {}) : {}) as { toJSON?: unknown };
    const replaced: unknown = typeof toJSON === 'function' ? toJSON.call(given, key) : given;
    const tag = tagOf(replaced);
    if (tag === 'BigInt') throw new TypeError('Do not know how to serialize a BigInt');
    const value = /^(?:Number|String|Boolean)$/.test(tag) ? (replaced as object).valueOf() : replaced;
    if (typeof value === 'function') return undefined;
    // @ordered: a scalar has no keys
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    if (this.open.has(value)) throw new TypeError('Converting circular structure to JSON');
    this.open.add(value);
    const json = Array.isArray(value)
      ? Array.from({ length: value.length }, (_, index) => this.convert(value[index], String(index)) ?? 'null')
      : tag === 'Map' || tag === 'Set'
        ? this.collection(value as Iterable<unknown>, tag)
        : this.object(value as Record<string, unknown>);
    this.open.delete(value);
    return json;
  }

  private collection(collection: Iterable<unknown>, tag: string): Json {
    const members = Array.from(collection, (member) => this.convert(member, '') ?? 'null')
      .map((json) => [layOut(json), json] as const)
      .sort(byFirst);
    return { fields: [[`"$${tag.toLowerCase()}"`, members.map(([, json]) => withIndicesAsText(json))]] };
  }

  private object(object: Record<string, unknown>): Json {
    const isTypedArray = ArrayBuffer.isView(object) && tagOf(object) !== 'DataView';
    // @ordered: the indices of a typed array ascend
    const fields = (isTypedArray ? Object.keys(object) : Object.keys(object).sort()).flatMap(
      (key): [string, Json][] => {
        const json = this.convert(object[key], key);
        return json === undefined ? [] : [[JSON.stringify(key), json]];
      },
    );
    const [only] = fields.length === 1 ? fields : [];
    // No key is otherwise written with this escape, so the new text is no other value's, and it parses as before.
    if (only && passesForCollection(only)) only[0] = only[0].replace('$', '\\u0024');
    return { fields };
  }
}

/**
 * `JSON.stringify` with the keys of every object sorted, so that equal data gives equal text. A Map becomes
 * `{"$map": […]}` and a Set `{"$set": […]}`, both sorted, where `JSON.stringify` would make every one `{}`.
 * An object that would read the same has its `$` written as `\u0024`.
 * @throws {TypeError} on a cycle or a bigint, as `JSON.stringify` does.
 */
export function canonicalStringify(value: unknown, space?: string | number): string {
  const step =
    typeof space === 'number'
      ? ' '.repeat(Math.max(0, Math.min(space, 10)))
      : typeof space === 'string'
        ? space.slice(0, 10)
        : '';
  const json = new Converter().convert(value, '');
  return (json && layOut(json, step)) as string;
}
