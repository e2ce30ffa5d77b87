import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { InputError } from './input-error.js';

export type Encoding = 'utf8' | 'utf8-bom' | 'utf16le' | 'utf16be' | 'latin1';

export interface SourceText {
  /** Without a byte-order mark. */
  text: string;
  encoding: Encoding;
}

const BOM = '\uFEFF';

export function decodeSource(bytes: Buffer): SourceText {
  if (bytes.length % 2 === 0) {
    if (bytes[0] === 0xff && bytes[1] === 0xfe) return { text: bytes.toString('utf16le', 2), encoding: 'utf16le' };
    if (bytes[0] === 0xfe && bytes[1] === 0xff) {
      return { text: Buffer.from(bytes).swap16().toString('utf16le', 2), encoding: 'utf16be' };
    }
  }
  // Latin-1 maps every byte to itself, so any single-byte code page is written back unharmed.
  if (!isUtf8(bytes)) return { text: bytes.toString('latin1'), encoding: 'latin1' };
  const text = bytes.toString('utf8');
  return text.startsWith(BOM) ? { text: text.slice(1), encoding: 'utf8-bom' } : { text, encoding: 'utf8' };
}

export function encodeSource({ text, encoding }: SourceText): Buffer {
  switch (encoding) {
    case 'utf8-bom':
      return Buffer.from(BOM + text);
    case 'utf16le':
      return Buffer.from(BOM + text, 'utf16le');
    case 'utf16be':
      return Buffer.from(BOM + text, 'utf16le').swap16();
    default:
      return Buffer.from(text, encoding);
  }
}

/** @throws {InputError} if the file cannot be read. */
export function readSource(file: string): SourceText {
  try {
    return decodeSource(readFileSync(file));
  } catch (error) {
    throw new InputError(`cannot be read (${(error as NodeJS.ErrnoException).code ?? String(error)})`);
  }
}

export const digestOf = (text: string | Buffer): string => createHash('sha1').update(text).digest('base64');

/** None for a file that cannot be read. */
export function tryDigest(file: string): string | undefined {
  try {
    const bytes = readFileSync(file);
    // Plain UTF-8 has the digest of its text, and to decode it would slow a cached lint.
    return digestOf(isUtf8(bytes) && bytes[0] !== 0xef ? bytes : decodeSource(bytes).text);
  } catch {
    return undefined;
  }
}
