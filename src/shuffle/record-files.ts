import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { RunRecord } from '../runtime/protocol.js';

function bytesOf(file: string, start: number, end: number): Buffer {
  const buffer = Buffer.allocUnsafe(end - start);
  const descriptor = openSync(file, 'r');
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, start));
  } finally {
    closeSync(descriptor);
  }
}

/** Reads the records of a run while its processes write them, each record once. */
export class RecordFiles {
  private readonly files = new Map<string, { bytes: number; records: RunRecord[] }>();

  constructor(
    private readonly directory: string,
    private readonly onRecord: (record: RunRecord) => void,
  ) {}

  /** Returns how many bytes have been read in all. */
  readOn(): number {
    let total = 0;
    for (const name of readdirSync(this.directory).sort()) {
      const read = this.files.get(name) ?? { bytes: 0, records: [] };
      this.files.set(name, read);
      const path = join(this.directory, name);
      const { size } = statSync(path);
      if (size > read.bytes) {
        const fresh = bytesOf(path, read.bytes, size);
        // What follows the last line break is still being written, or was cut short by a kill.
        const end = fresh.lastIndexOf('\n') + 1;
        read.bytes += end;
        for (const line of fresh.toString('utf8', 0, end).split('\n').slice(0, -1)) {
          const record = JSON.parse(line) as RunRecord;
          read.records.push(record);
          this.onRecord(record);
        }
      }
      total += read.bytes;
    }
    return total;
  }

  /** In an order that does not depend on when they were read. */
  all(): RunRecord[] {
    this.readOn();
    return [...this.files.keys()].sort().flatMap((name) => this.files.get(name)!.records);
  }
}
