import { WHOLE_RUN, type TestOrder } from '../../runtime/protocol.js';
import { permutation } from '../../hash/seeded-order.js';
import { groupBy } from '../../multimap.js';
import { relativePath } from '../../project/paths.js';
import { adapterNamed } from '../../runners/index.js';
import type { RunResult } from '../run-result.js';
import { UNTOUCHED, type RunRequest } from '../test-runs.js';

export interface Listed {
  file: string;
  /** Of a test or a suite. None for the whole file. */
  name?: string | undefined;
  /** Run only the hooks around it, or only load its file. */
  only?: 'hooks' | 'load' | undefined;
}

export function canReorder({ runner, lanes }: Pick<RunResult, 'runner' | 'lanes'>): boolean {
  const { reordersTests = false, reordersOnlyLanes = false } = adapterNamed(runner) ?? {};
  return reordersTests && (!reordersOnlyLanes || lanes.size > 0);
}

/** Runs these tests and no others, one after another. */
export function listedRun(tests: readonly Listed[]): RunRequest {
  // @ordered: as they are to run
  const byFile = [...groupBy(tests, ({ file }) => file)];
  const files = byFile.map(([file]) => file);
  const orderOf = (listed: readonly Listed[]): TestOrder => ({
    kind: 'listed',
    names: listed.flatMap(({ name, only }) => (only === 'load' ? [] : name!)),
    hollow: listed.flatMap(({ name, only }) => (only === 'hooks' ? name! : [])),
  });
  const partial = byFile.filter(([, listed]) => listed.every(({ name }) => name !== undefined));
  return {
    ...UNTOUCHED,
    files,
    testOrder: Object.fromEntries(partial.map(([file, listed]) => [file, orderOf(listed)])),
    fileOrder: files.length > 1 ? { files, isSerial: true } : undefined,
  };
}

/** Runs both the files and the tests of each in another order. `written` is the order of a plain run. */
export function reorderedRun(order: TestOrder, written: readonly string[], cwd: string): RunRequest {
  const sorted = written.toSorted();
  const names = sorted.map((file) => relativePath(cwd, file));
  const files =
    order.kind === 'seeded' ? permutation(order.seed, 0, names).map((index) => sorted[index]!) : written.toReversed();
  return {
    ...UNTOUCHED,
    testOrder: { [WHOLE_RUN]: order },
    fileOrder: files.length > 1 ? { files, isSerial: false } : undefined,
  };
}
