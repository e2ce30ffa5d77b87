import { async } from './async.js';
import { bluebird } from './bluebird.js';
import type { ConcurrencyLibrary, Pool, Runner } from './concurrency-library.js';
import { pLimit } from './p-limit.js';
import { pMap } from './p-map.js';
import { pQueue } from './p-queue.js';

export const CONCURRENCY_LIBRARIES: readonly ConcurrencyLibrary[] = [pMap, pLimit, pQueue, async, bluebird];

/** The qualified names that a function goes by. */
function spellings({ packages, hasModules, global }: ConcurrencyLibrary, name: string): string[] {
  const paths = [`:${name}`, ...(hasModules ? [`/${name}:`, `/${name}.js:`] : [])];
  const globals = global ? [`${global}.${name}`, ...packages.map((from) => `${from}:${global}.${name}`)] : [];
  return [...packages.flatMap((from) => paths.map((path) => from + path)), ...globals];
}

const RUNNERS = new Map<string, Runner & { library: ConcurrencyLibrary }>();
const POOL_MAKERS = new Map<string, Pool>();
const JOINS = new Set(['Promise.all', 'Promise.allSettled']);
for (const library of CONCURRENCY_LIBRARIES) {
  const { runners = [], pool, joins = [] } = library;
  const all = (names: readonly string[]): string[] => names.flatMap((name) => spellings(library, name));
  for (const runner of runners) for (const name of all(runner.functions)) RUNNERS.set(name, { ...runner, library });
  if (pool) for (const name of all(pool.makers)) POOL_MAKERS.set(name, pool);
  for (const name of all(joins)) JOINS.add(name);
}

const POOLS = CONCURRENCY_LIBRARIES.flatMap(({ pool }) => pool ?? []);
const PROMISE_SHAPES = CONCURRENCY_LIBRARIES.flatMap(({ promiseShape }) => (promiseShape ? [promiseShape] : []));

export const SUBMIT_METHODS: ReadonlySet<string> = new Set(POOLS.flatMap(({ submits }) => submits));

export const runnerNamed = (name: string): (Runner & { library: ConcurrencyLibrary }) | undefined => RUNNERS.get(name);
export const poolMadeBy = (name: string): Pool | undefined => POOL_MAKERS.get(name);
export const isJoin = (name: string): boolean => JOINS.has(name);

const hasShape = (value: object, shape: readonly string[]): boolean => shape.every((key) => key in value);

export const isPool = (value: object): boolean => POOLS.some(({ shape }) => hasShape(value, shape));
export const isLibraryPromise = (value: object): boolean => PROMISE_SHAPES.some((shape) => hasShape(value, shape));
