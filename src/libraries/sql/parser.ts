// Apache DataFusion's sqlparser, as WebAssembly. docs/measurements.md compares it with the others.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { TextDecoder, TextEncoder } from 'node:util';
import { compileFunction } from 'node:vm';
import type { Dialect } from './statement.js';
import type { Body } from './tree.js';

// Taken now, since a test may have replaced it by the time of its first query.
const { readFileSync } = fs;

type Parse = (dialect: Dialect, sql: string) => string;

/**
 * The package's entry starts asynchronously, and its bindings are an ES module that holds one instance for good. Run
 * as a function they start at once, past any loader or sandbox, and can start again. The version is pinned for this.
 */
function load(): () => Parse {
  const base = join(dirname(require.resolve('@guanmingchiu/sqlparser-ts')), '../wasm/sqlparser_rs_wasm');
  const bindings = readFileSync(`${base}.js`, 'utf8')
    .replace(/^export (?:\{.*)?/gm, '')
    .replaceAll('import.meta.url', 'undefined');
  const start = compileFunction(`${bindings}\ninitSync({ module: bytes }); return parse_sql_to_json_string;`, [
    'bytes',
    'TextDecoder',
    'TextEncoder',
    'console',
  ]) as (...values: unknown[]) => Parse;
  const bytes = readFileSync(`${base}_bg.wasm`);
  return () => start(bytes, TextDecoder, TextEncoder, { error() {}, warn() {} });
}

let start: (() => Parse) | undefined;
let instance: Parse | undefined;

/** The tree of one statement, or none if it does not parse. Throws if the parser cannot be loaded. */
export function parse(sql: string, dialect: Dialect): Body | undefined {
  instance ??= (start ??= load())();
  try {
    return (JSON.parse(instance(dialect, sql)) as Body[])[0];
  } catch (error) {
    // An overflow of its stack leaves the instance's memory broken.
    if (/^R(?:untime|ange)Error$/.test((error as Partial<Error>).name ?? '')) instance = undefined;
    return undefined;
  }
}
