import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { replaceFile } from '../../hash/replace-file.js';
import { digestOf } from '../../project/encoding.js';
import type { SiteId } from '../../runtime/protocol.js';

/** What a clean test file adds to a report, or all files that share a process. Paths are relative. */
export interface CleanTests {
  key: string;
  /** The files that it was seen to load. */
  inputs: string[];
  runner: string | undefined;
  tests: { file: string; name: string }[];
  /** Without what only stands for the command. */
  testCount: number;
  reached: SiteId[];
  /** Reached with two or more items. */
  shuffled: SiteId[];
}

/** By test file, or under `WHOLE_RUN`. */
export type Entries = Map<string, CleanTests>;

const HEADING = 'orderproof test cache';

/** Empty if there is none, or if another build wrote it. None if it is damaged. */
export function readEntries(file: string, build: string): Entries | undefined {
  try {
    const [heading, writer, digest, body = ''] = readFileSync(file, 'utf8').split('\n');
    if (heading !== HEADING || digest !== digestOf(body)) return undefined;
    return new Map(writer === build ? (JSON.parse(body) as [string, CleanTests][]) : []);
  } catch (error) {
    return /^ENO(?:ENT|TDIR)$/.test((error as NodeJS.ErrnoException).code ?? '') ? new Map() : undefined;
  }
}

export function writeEntries(file: string, build: string, entries: Entries): void {
  const body = JSON.stringify([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
  mkdirSync(dirname(file), { recursive: true });
  replaceFile(file, [HEADING, build, digestOf(body), body].join('\n'));
}
