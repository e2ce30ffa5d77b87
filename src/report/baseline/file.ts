// The format is described in docs/formats.md. Files that a release wrote must open in every later one.
import { existsSync } from 'node:fs';
import { InputError } from '../../analysis/input-error.js';
import { readSource } from '../../analysis/syntax/encoding.js';
import { replaceFile } from '../../hash/replace-file.js';
import type { BaselineEntry } from '../finding.js';

export const DEFAULT_BASELINE = 'orderproof-baseline.jsonl';
const FORMAT_VERSION = 1;

const isEntry = (entry: Partial<Record<keyof BaselineEntry, unknown>>): entry is BaselineEntry =>
  [entry.file, entry.rule, entry.fingerprint].every((field) => typeof field === 'string') &&
  (entry.test === undefined
    ? entry.testFile === undefined
    : typeof entry.test === 'string' && typeof entry.testFile === 'string');

/** None if there is no such file. @throws {InputError} for one that is damaged or newer. */
export function readBaseline(path: string, shown: string): BaselineEntry[] | undefined {
  if (!existsSync(path)) return undefined;
  const damage = (why: string): InputError => new InputError(`the baseline ${shown} ${why}; it was left as it is`);
  let lines: string[];
  try {
    lines = readSource(path).text.split(/\r?\n/);
  } catch (error) {
    throw damage((error as Error).message);
  }
  const records = lines.flatMap((line, index) => {
    if (line.trim() === '') return [];
    try {
      return [{ number: index + 1, record: (JSON.parse(line) ?? {}) as Record<string, unknown> }];
    } catch {
      throw damage(
        /^[<=>|]{7}/.test(line)
          ? `has a merge conflict on line ${index + 1} (keep both sides)`
          : `is damaged on line ${index + 1}`,
      );
    }
  });
  // A merge that keeps both sides may repeat the header.
  const versions = records.flatMap(({ record }) =>
    'orderproofBaseline' in record ? [record['orderproofBaseline']] : [],
  );
  if (versions.length === 0) throw damage('has no header line');
  const unknown = versions.find((version) => version !== FORMAT_VERSION);
  if (unknown !== undefined)
    throw damage(
      `has format ${JSON.stringify(unknown)}, and this orderproof reads format ${FORMAT_VERSION}: upgrade orderproof`,
    );
  return records.flatMap(({ number, record }) => {
    if ('orderproofBaseline' in record) return [];
    if (!isEntry(record)) throw damage(`is damaged on line ${number}`);
    return [record];
  });
}

export function writeBaseline(path: string, shown: string, entries: readonly BaselineEntry[]): void {
  const lines = entries
    .map(({ file, rule, fingerprint, testFile, test }) => JSON.stringify({ file, rule, fingerprint, testFile, test }))
    .sort();
  try {
    replaceFile(path, `${[JSON.stringify({ orderproofBaseline: FORMAT_VERSION }), ...lines].join('\n')}\n`);
  } catch (error) {
    throw new InputError(`the baseline ${shown} cannot be written (${(error as NodeJS.ErrnoException).code})`);
  }
}
