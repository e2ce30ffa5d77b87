import type { Place } from '../order.js';
import { dirname, join } from 'node:path';
import { relativePath } from '../project/paths.js';
import { ORDERS } from '../hash/seeded-order.js';
import { NO_EVIDENCE, type Evidence } from '../report/evidence.js';
import { unknownLibrariesField, unreadQueriesField, unvariedQueriesField, type Report } from '../report/finding.js';
import { defaultCacheIn } from '../lint/cache.js';
import { DEFAULT_BASELINE } from '../report/baseline/file.js';
import type { CachedExamination } from '../shuffle/cache/test-cache.js';
import { DEFAULT_SEED } from '../shuffle/defaults.js';
import { examine, type ExaminationOptions } from '../shuffle/examination.js';
import { findingsOf, placeOfSite, problemsOf } from '../shuffle/findings.js';
import { adapterNamed, ADAPTERS } from '../runners/index.js';
import { planPasses } from '../shuffle/passes.js';
import { MARKED, type Pass } from '../runtime/protocol.js';
import { nameOf } from '../shuffle/replay-command.js';
import type { RunResult } from '../shuffle/run-result.js';
import { requireTestCommand } from '../shuffle/test-command.js';
import { testOrderFindings } from '../shuffle/test-order/findings.js';
import { canReorder } from '../shuffle/test-order/requests.js';
import type { RunOptions } from '../shuffle/test-runs.js';
import { unknownLibrariesIn } from '../shuffle/unknown-libraries.js';
import { judge } from './gate.js';
import { withNotes } from './notes.js';
import { withConfig, workingDirectory, type CommandOptions, type LintOptions, type ShuffleOptions } from './options.js';
import { digestOfFiles, selectFiles } from './selection.js';

const unmarkedPlaces = (sites: Iterable<string> = []): Place[] =>
  [...sites].filter((site) => !site.startsWith(MARKED)).map(placeOfSite);

export function runOptionsOf(options: CommandOptions): RunOptions {
  const cwd = workingDirectory(options);
  const { only, includeDeps = [], timeout, signal, onProgress, onWarning, onTests, onCause } = options;
  return {
    cwd,
    command: requireTestCommand(cwd, options.command),
    only: only?.length ? only : undefined,
    includeDeps,
    coarseClock: options.coarseClock,
    unorderedSources: (options as LintOptions).settings?.unorderedSources,
    timeout,
    signal,
    onProgress,
    onWarning,
    onTests,
    onCause,
  };
}

function describePass({ seed, order }: Pass, { reaches }: RunResult): string {
  const sites = new Map(reaches.filter(({ several }) => several).map(({ site, source }) => [site, source.label]));
  const rows = [...sites].map(([site, label]) =>
    site.startsWith(MARKED) ? `  ${site.slice(1)}  ${label}, marked @ordered` : `  ${site}  ${label}`,
  );
  return [`seed ${seed}, order ${order}, sites reached with two or more items: ${sites.size}`, ...rows.sort()].join(
    '\n',
  );
}

async function examineWithCache(
  runOptions: RunOptions,
  examination: ExaminationOptions,
  { cache, cacheFile, baseline, seed, onDebug }: ShuffleOptions,
): Promise<CachedExamination> {
  // With shuffling off, no test is shown to be clean.
  if (!cache || seed === 0) return examine(runOptions, examination);
  const { TestCache } = await import('../shuffle/cache/test-cache.js');
  const lintCache = cacheFile ?? defaultCacheIn(runOptions.cwd);
  const file = cacheFile ? `${cacheFile}.tests` : join(dirname(lintCache), 'tests.cache');
  const ownFiles = [lintCache, baseline || DEFAULT_BASELINE];
  return new TestCache(runOptions, examination, { file, ownFiles, onDebug }).examine();
}

export async function shuffleEvidence(options: ShuffleOptions): Promise<Evidence> {
  const { seed = DEFAULT_SEED, runs, order, budget, changed, shard, onProgress, onDebug } = options;
  const runOptions = runOptionsOf(options);
  const { cwd } = runOptions;
  const selection = changed || shard ? selectFiles({ cwd, changed, baseline: options.baseline }, true) : undefined;
  const { files = [], unaffected, filesChanged } = selection ?? {};
  const changes = filesChanged === undefined ? {} : { filesChanged };
  if (changed && files.length === 0) return { ...NO_EVIDENCE, summary: changes };

  const sources = shard && digestOfFiles(cwd, files);
  const passes = planPasses(seed, runs, order);
  const reordersTests = options.tests === true && seed !== 0;
  const mayBeEmpty = Boolean(shard ?? changed);
  const outcome = await examineWithCache(
    { ...runOptions, shard, unaffected },
    { passes, budget, mayBeEmpty, repeats: options.repeats, reordersTests, onProgress },
    options,
  );
  const { partial, passRuns, dependences, cached = [] } = outcome;
  const testsCached = cached.reduce((sum, { testCount }) => sum + testCount, 0);
  // An interrupted first pass leaves none.
  const [first] = passRuns;
  const reaches = passRuns.flatMap((run) => run.reaches).filter(({ site }) => !site.startsWith(MARKED));
  const reached = new Set([...reaches.map(({ site }) => site), ...cached.flatMap((clean) => clean.reached)]);
  const shuffled = new Set([
    ...reaches.filter(({ several }) => several).map(({ site }) => site),
    ...cached.flatMap((clean) => clean.shuffled),
  ]);
  const runner = first?.runner ?? cached[0]?.runner;
  // Where nothing had an order, the later passes had nothing to try.
  const passesMade = shuffled.size > 0 || first?.reaches.some(({ several }) => several) ? passes : passes.slice(0, 1);
  if (first) {
    for (const pass of passesMade) onDebug?.(describePass(pass, first));
    for (const name of runOptions.includeDeps ?? []) {
      if (
        cached.length === 0 &&
        ![...first.files].some((file) => relativePath(cwd, file).includes(`node_modules/${name}/`))
      )
        options.onWarning?.(`--include-deps names ${name}, but the tests loaded no file of it`);
    }
  }
  const isRefused =
    reordersTests &&
    partial !== 'interrupted' &&
    !(first?.runner ? canReorder(first) : adapterNamed(runner)?.reordersTests);
  const refusal = {
    file: '',
    message: `The tests were not reordered: --tests works with ${ADAPTERS.flatMap((adapter) => (adapter.reordersTests ? adapter.name : [])).join(', ')}, and needs node:test to start a process for each file.`,
  };
  const tests = first
    ? [...first.tests.values()].filter(({ container }) => !container || (!runner && first.files.size > 0))
    : [];
  const evidence: Evidence = {
    ...NO_EVIDENCE,
    causes: [...findingsOf(outcome, runOptions), ...testOrderFindings(dependences, runOptions)],
    // With shuffling off, nothing has been put to the test.
    ...(seed !== 0 && { reached: [...reached].sort() }),
    tests: [
      ...tests.map((test) => ({ file: test.file && relativePath(cwd, test.file), name: nameOf(test) })),
      ...cached.flatMap((clean) => clean.tests),
    ],
    modes: [
      ...(reordersTests ? (['tests'] as const) : []),
      ...(runOptions.coarseClock ? (['coarse-clock'] as const) : []),
      ...(seed === DEFAULT_SEED ? [] : ([`seed:${seed}`] as const)),
      ...(runOptions.includeDeps ?? []).toSorted().map((name) => `dependency:${name}` as const),
    ],
    isThorough: seed !== 0 && !runOptions.only && !order && (runs ?? Infinity) >= ORDERS.length,
    scope: JSON.stringify([runOptions.command, runs, order, runOptions.only, sources]),
    problems: [...problemsOf(outcome, cwd, options.ignore), ...(isRefused ? [refusal] : [])],
    summary: {
      ...(partial && { partial }),
      ...changes,
      seed,
      ...(runner && { runner }),
      tests: (first?.testCount ?? outcome.testsBegun ?? 0) + testsCached,
      ...(testsCached > 0 && { testsCached }),
      passes: partial === 'interrupted' ? passRuns.length : passesMade.length,
      runs: outcome.runs,
      sitesShuffled: shuffled.size,
      ...unknownLibrariesField(unknownLibrariesIn(cwd, first?.files ?? [], cached.length > 0)),
      ...(first?.opaqueRunners.length && { unshuffledRunners: first.opaqueRunners }),
      ...unreadQueriesField(unmarkedPlaces(first?.unreadQueries)),
      ...unvariedQueriesField(unmarkedPlaces(first?.unvariedQueries)),
    },
  };
  return withNotes(evidence, options);
}

/** Reruns the tests in other orders, and traces each failure to the line where its order arises. */
export const shuffle = (options: ShuffleOptions = {}): Promise<Report> => judge(withConfig(options), shuffleEvidence);
