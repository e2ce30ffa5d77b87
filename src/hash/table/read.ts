import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import {
  CHECKSUM_LENGTH,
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

type Read = (offset: number, length: number) => Buffer;

/** An open table file. A look-up reads a few pages, and checks each. Any method may throw a `TableError`. */
export class Table {
  readonly size: number;
  readonly seed: number;
  readonly comment: string;
  private readonly bodyLength: number;
  private readonly checksum: number;
  private descriptor: number | undefined;

  constructor(private readonly file: string) {
    this.descriptor = openSync(file, 'r');
    try {
      const header = this.readRaw(0, HEADER_LENGTH);
      if (header.toString('latin1', 0, MAGIC.length) !== MAGIC) throw new TableError(`${file} is no table file`);
      if (header.length < HEADER_LENGTH) throw this.damage();
      const field = (name: keyof typeof HEADER): number => header.readUInt32LE(HEADER[name]);
      if (field('version') > FORMAT_VERSION)
        throw new TableError(
          `${file} has format ${field('version')}, and this orderproof reads up to ${FORMAT_VERSION}`,
        );
      [this.size, this.seed, this.bodyLength, this.checksum] = [
        field('size'),
        field('seed'),
        field('bodyLength'),
        field('checksum'),
      ];
      const isWhole = fstatSync(this.descriptor).size === fileLengthFor(this.bodyLength);
      if (!isWhole || crc32(header.subarray(0, HEADER.checksum)) !== this.checksum) throw this.damage();
      this.comment = this.read(this.size * (4 + SLOT_LENGTH), field('commentLength')).toString();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get(key: string): string | undefined {
    return this.find(key)?.[1];
  }

  has(key: string): boolean {
    return this.find(key) !== undefined;
  }

  /** Every entry, sorted by key. This reads, and so checks, the whole file. */
  entries(): [key: string, value: string | undefined][] {
    const body = this.read(0, this.bodyLength);
    const read: Read = (offset, length) => body.subarray(offset, offset + length);
    return Array.from({ length: this.size }, (_, slot) => this.entryAt(slot, read)).sort(([a], [b]) =>
      a < b ? -1 : 1,
    );
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private find(key: string): [string, string | undefined] | undefined {
    if (typeof key !== 'string') throw new TypeError(`A key must be a string, but is ${typeof key}`);
    if (this.size === 0) return undefined;
    const [forBucket, forSlot] = hashKey(this.seed, key);
    const displacement = this.read((forBucket % this.size) * 4, 4).readUInt32LE();
    const entry = this.entryAt(slotOf(forSlot, displacement, this.size), (offset, length) => this.read(offset, length));
    return entry[0] === key ? entry : undefined;
  }

  private entryAt(slot: number, read: Read): [string, string | undefined] {
    const fields = read(this.size * 4 + slot * SLOT_LENGTH, SLOT_LENGTH);
    const text = (at: number): string => read(fields.readUInt32LE(at), fields.readUInt32LE(at + 4)).toString();
    return [text(0), fields.readUInt32LE(12) === UNDEFINED_LENGTH ? undefined : text(8)];
  }

  private read(offset: number, length: number): Buffer {
    if (offset + length > this.bodyLength) throw this.damage();
    if (length === 0) return Buffer.alloc(0);
    const stride = PAGE_LENGTH + CHECKSUM_LENGTH;
    const first = Math.floor(offset / PAGE_LENGTH);
    const count = Math.ceil((offset + length) / PAGE_LENGTH) - first;
    const raw = this.readRaw(HEADER_LENGTH + first * stride, count * stride);
    const pages = Array.from({ length: count }, (_, index) => {
      const stored = raw.subarray(index * stride, (index + 1) * stride);
      const page = stored.subarray(0, -CHECKSUM_LENGTH);
      if (page.length === 0 || stored.readUInt32LE(page.length) !== pageChecksum(page, first + index, this.checksum))
        throw this.damage();
      return page;
    });
    return Buffer.concat(pages).subarray(offset - first * PAGE_LENGTH, offset - first * PAGE_LENGTH + length);
  }

  private readRaw(position: number, length: number): Buffer {
    if (this.descriptor === undefined) throw new TableError(`${this.file} is closed`);
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, position));
  }

  private damage(): TableError {
    return new TableError(`${this.file} is damaged`);
  }
}

export const openTable = (file: string): Table => new Table(file);
