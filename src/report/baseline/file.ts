// The format is described in docs/formats.md. Files that a release wrote must open in every later one.
import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../project/input-error.js';
import { relativePath } from '../../project/paths.js';
import { readSource } from '../../project/encoding.js';
import { replaceFile } from '../../hash/replace-file.js';
import type { BaselineEntry } from '../finding.js';

export const DEFAULT_BASELINE = 'orderproof-baseline.jsonl';
const FORMAT_VERSION = 1;

export interface Baseline {
  /** The directory that the stored paths are relative to. Those of `entries` are relative to the working directory. */
  root: string;
  entries: BaselineEntry[];
}

const isEntry = (entry: Partial<Record<keyof BaselineEntry, unknown>>): entry is BaselineEntry =>
  [entry.file, entry.rule, entry.fingerprint].every((field) => typeof field === 'string') &&
  (entry.risk === undefined || entry.risk === 'unspecified' || entry.risk === 'incidental') &&
  (entry.foundWith === undefined || Array.isArray(entry.foundWith)) &&
  (entry.test === undefined
    ? entry.testFile === undefined
    : typeof entry.test === 'string' && typeof entry.testFile === 'string');

function rebased(entry: BaselineEntry, from: string, to: string): BaselineEntry {
  if (from === to) return entry;
  const moved = (path: string): string => path && relativePath(to, resolve(from, path));
  return { ...entry, file: moved(entry.file), ...(entry.testFile && { testFile: moved(entry.testFile) }) };
}

/** None if there is no such file. @throws {InputError} for one that is damaged or newer. */
export function readBaseline(cwd: string, shown: string): Baseline | undefined {
  const path = resolve(cwd, shown);
  if (!existsSync(path)) return undefined;
  const damage = (why: string): InputError => new InputError(`the baseline ${shown} ${why}; it was left as it is`);
  let lines: string[];
  try {
    lines = readSource(path).text.split(/\r\n?|\n/);
  } catch (error) {
    throw damage((error as Error).message);
  }
  const records = lines.flatMap((line, index) => {
    if (line.trim() === '') return [];
    try {
      return [{ number: index + 1, record: Object(JSON.parse(line)) as Record<string, unknown> }];
    } catch {
      throw damage(
        /^[<=>|]{7}/.test(line)
          ? `has a merge conflict on line ${index + 1} (keep both sides)`
          : `is damaged on line ${index + 1}`,
      );
    }
  });
  // A merge that keeps both sides may repeat the header.
  const headers = records.map(({ record }) => record).filter((record) => 'orderproofBaseline' in record);
  const versions = headers.map((header) => header['orderproofBaseline']);
  if (versions.length === 0) throw damage('has no header line');
  const unknown = versions.find((version) => version !== FORMAT_VERSION);
  if (typeof unknown === 'number' && unknown > FORMAT_VERSION)
    throw damage(`has format ${unknown}, and this orderproof reads format ${FORMAT_VERSION}: upgrade orderproof`);
  if (unknown !== undefined) throw damage(`has a damaged header, with ${JSON.stringify(unknown)} for its format`);
  const writtenRoot: unknown = headers[0]!['root'] ?? '.';
  const root = resolve(dirname(path), String(writtenRoot));
  const entries = records.flatMap(({ number, record }) => {
    if ('orderproofBaseline' in record) return [];
    if (!isEntry(record)) throw damage(`is damaged on line ${number}`);
    return [rebased(record, root, cwd)];
  });
  return { root, entries };
}

export function writeBaseline(cwd: string, shown: string, { root, entries }: Baseline): void {
  const path = resolve(cwd, shown);
  const header = { orderproofBaseline: FORMAT_VERSION, root: relativePath(dirname(path), root) || undefined };
  const lines = entries
    .map((entry) => rebased(entry, cwd, root))
    .map(({ file, rule, fingerprint, risk, testFile, test, foundWith }) =>
      JSON.stringify({ file, rule, fingerprint, risk, testFile, test, foundWith }),
    )
    .sort();
  try {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(existsSync(path) ? realpathSync(path) : path, `${[JSON.stringify(header), ...lines].join('\n')}\n`);
  } catch (error) {
    throw new InputError(`the baseline ${shown} cannot be written (${(error as NodeJS.ErrnoException).code})`);
  }
}
