// The layout is described in docs/formats.md. Files that a release wrote must open in every later one.
import { crc32 } from 'node:zlib';
import { avalanche, hashText } from '../seeded-order.js';

export const MAGIC = 'OPHT';
export const FORMAT_VERSION = 1;

/** Offsets of the header's 32-bit fields, after the magic number. */
export const HEADER = {
  version: 4,
  size: 8,
  seed: 12,
  commentLength: 16,
  bodyLength: 20,
  bodyChecksum: 24,
  checksum: 28,
};
export const HEADER_LENGTH = 32;

/** The body is cut into pages with a checksum each, so that a reader checks all it reads without reading it all. */
export const PAGE_LENGTH = 1020;
export const CHECKSUM_LENGTH = 4;
export const SLOT_LENGTH = 16;

/** A displacement with this bit names the slot of a bucket's only key. */
export const DIRECT = 0x8000_0000;
export const UNDEFINED_LENGTH = 0xffff_ffff;

/** The file is damaged, foreign or newer, or a table cannot be built. */
export class TableError extends Error {
  override name = 'TableError';
}

/** The two halves of a key's 64-bit hash. */
export const hashKey = (seed: number, key: string): [forBucket: number, forSlot: number] => [
  hashText(seed, key),
  hashText(~seed, key),
];

export const slotOf = (forSlot: number, displacement: number, size: number): number =>
  displacement >= DIRECT ? displacement - DIRECT : avalanche(forSlot ^ avalanche(displacement)) % size;

/** Depends on the header and the page's number, so that a page from another file or place does not pass. */
export const pageChecksum = (page: Uint8Array, number: number, headerChecksum: number): number =>
  crc32(page, (headerChecksum + number) >>> 0);

export const fileLengthFor = (bodyLength: number): number =>
  HEADER_LENGTH + bodyLength + Math.ceil(bodyLength / PAGE_LENGTH) * CHECKSUM_LENGTH;
