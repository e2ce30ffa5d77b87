import { crc32 } from 'node:zlib';
import { replaceFile } from '../replace-file.js';
import { avalanche } from '../seeded-order.js';
import {
  CHECKSUM_LENGTH,
  DIRECT,
  fileLengthFor,
  FORMAT_VERSION,
  hashKey,
  HEADER,
  HEADER_LENGTH,
  MAGIC,
  PAGE_LENGTH,
  pageChecksum,
  SLOT_LENGTH,
  slotOf,
  TableError,
  UNDEFINED_LENGTH,
} from './format.js';

export type TableEntries = Iterable<readonly [key: string, value: string | undefined]>;

export interface TableOptions {
  /** A 32-bit number. Default: 0. */
  seed?: number;
  comment?: string;
  /** How many seeds to try. Default: 10. */
  maxTries?: number;
  /** Leave out the keys whose value is undefined. */
  skipUndefined?: boolean;
}

export interface BuiltTable {
  bytes: Uint8Array;
  /** The seed that worked. */
  seed: number;
  tries: number;
}

const MAX_DISPLACEMENT = 1 << 16;

/** Gives n keys exactly n slots. None if this seed leaves some bucket without a displacement that fits. */
function place(keys: readonly string[], seed: number): { displacements: Uint32Array; keyAt: Int32Array } | undefined {
  const size = keys.length;
  const buckets: number[][] = Array.from({ length: size }, () => []);
  const halves = keys.map((key, index) => {
    const [forBucket, forSlot] = hashKey(seed, key);
    buckets[forBucket % size]!.push(index);
    return forSlot;
  });
  const displacements = new Uint32Array(size);
  const keyAt = new Int32Array(size).fill(-1);
  let free = 0;
  // The fullest buckets go first, while there is most room.
  for (const bucket of [...buckets.keys()].sort((a, b) => buckets[b]!.length - buckets[a]!.length)) {
    const members = buckets[bucket]!;
    if (members.length === 0) break;
    let displacement = 0;
    const slots = (): number[] => members.map((key) => slotOf(halves[key]!, displacement, size));
    if (members.length === 1) {
      while (keyAt[free] !== -1) free++;
      displacement = DIRECT + free;
    }
    while (!slots().every((slot, index, all) => keyAt[slot] === -1 && all.indexOf(slot) === index)) {
      if (++displacement === MAX_DISPLACEMENT) return undefined;
    }
    displacements[bucket] = displacement;
    slots().forEach((slot, index) => (keyAt[slot] = members[index]!));
  }
  return { displacements, keyAt };
}

function requireText(text: unknown, what: () => string): void {
  if (typeof text !== 'string') throw new TypeError(`${what()} must be a string, but is ${typeof text}`);
  if (/\p{Cs}/u.test(text)) throw new TypeError(`${what()} has a lone surrogate, which UTF-8 cannot hold`);
}

function valuesByKey(entries: TableEntries, skipUndefined: boolean): Map<string, string | undefined> {
  const values = new Map<string, string | undefined>();
  for (const entry of entries) {
    if (!Array.isArray(entry)) throw new TypeError(`An entry must be a [key, value] pair, but is ${typeof entry}`);
    const [key, value] = entry as [string, string | undefined];
    requireText(key, () => 'A key');
    if (value !== undefined) requireText(value, () => `The value of ${JSON.stringify(key)}`);
    if (values.has(key)) throw new TableError(`The key ${JSON.stringify(key)} is given twice`);
    values.set(key, value);
  }
  return skipUndefined ? new Map([...values].filter(([, value]) => value !== undefined)) : values;
}

function framed(body: Buffer, fields: Pick<typeof HEADER, 'size' | 'seed' | 'commentLength'>): Buffer {
  const file = Buffer.alloc(fileLengthFor(body.length));
  file.write(MAGIC, 'latin1');
  const all = { ...fields, version: FORMAT_VERSION, bodyLength: body.length, bodyChecksum: crc32(body) };
  for (const [name, value] of Object.entries(all)) file.writeUInt32LE(value, HEADER[name as keyof typeof all]);
  const checksum = crc32(file.subarray(0, HEADER.checksum));
  file.writeUInt32LE(checksum, HEADER.checksum);
  for (let number = 0; number * PAGE_LENGTH < body.length; number++) {
    const page = body.subarray(number * PAGE_LENGTH, (number + 1) * PAGE_LENGTH);
    const start = HEADER_LENGTH + number * (PAGE_LENGTH + CHECKSUM_LENGTH);
    page.copy(file, start);
    file.writeUInt32LE(pageChecksum(page, number, checksum), start + page.length);
  }
  return file;
}

/** Builds an immutable two-level minimal perfect hash table. The bytes do not depend on the order of the entries. */
export function buildTable(
  entries: TableEntries,
  { seed = 0, comment = '', maxTries = 10, skipUndefined = false, ...others }: TableOptions = {},
): BuiltTable {
  if (seed >>> 0 !== seed) throw new RangeError(`The seed must be a whole number from 0 to 2^32 - 1, but is ${seed}`);
  if (!(maxTries >= 1) || Math.floor(maxTries) !== maxTries)
    throw new RangeError(`maxTries must be a whole number from 1 up, but is ${maxTries}`);
  if (typeof skipUndefined !== 'boolean') throw new TypeError('skipUndefined must be true or false');
  const unknown = Object.keys(others).sort();
  if (unknown.length > 0) throw new TypeError(`A table has no option ${unknown.join(' or ')}`);
  requireText(comment, () => 'The comment');
  const values = valuesByKey(entries, skipUndefined);
  const keys = [...values.keys()].sort();
  for (let tries = 1; tries <= maxTries; tries++, seed = avalanche(seed + 1)) {
    const placed = place(keys, seed);
    if (!placed) continue;
    const index = Buffer.alloc(keys.length * (4 + SLOT_LENGTH));
    const commentBytes = Buffer.from(comment);
    const pieces = [index, commentBytes];
    const stored = new Map<string | undefined, [offset: number, length: number]>([[undefined, [0, UNDEFINED_LENGTH]]]);
    let end = index.length + commentBytes.length;
    const store = (text: string | undefined): [number, number] => {
      if (!stored.has(text)) {
        const bytes = Buffer.from(text!);
        pieces.push(bytes);
        stored.set(text, [end, bytes.length]);
        end += bytes.length;
      }
      return stored.get(text)!;
    };
    for (let slot = 0; slot < keys.length; slot++) {
      const key = keys[placed.keyAt[slot]!]!;
      index.writeUInt32LE(placed.displacements[slot]!, slot * 4);
      [...store(key), ...store(values.get(key))].forEach((field, n) =>
        index.writeUInt32LE(field, keys.length * 4 + slot * SLOT_LENGTH + n * 4),
      );
    }
    return {
      bytes: framed(Buffer.concat(pieces), { size: keys.length, seed, commentLength: commentBytes.length }),
      seed,
      tries,
    };
  }
  throw new TableError(`No perfect hash for ${keys.length} keys was found in ${maxTries} tries`);
}

/** Builds a table and replaces `file` with it atomically. Whoever has the old one open goes on reading that. */
export function writeTable(file: string, entries: TableEntries, options?: TableOptions): BuiltTable {
  const built = buildTable(entries, options);
  replaceFile(file, built.bytes);
  return built;
}
