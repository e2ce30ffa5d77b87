// Vitest, started by a program through `vitest/node`.
import { register } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Vitest } from 'vitest/node' with { 'resolution-mode': 'import' };
import { installedManifest } from '../../project/packages.js';
import { onLoad } from '../on-load.js';
import { moduleCacheOption } from './module-cache.js';

type Start = (...args: unknown[]) => Promise<unknown>;
type Api = Record<'createVitest' | 'startVitest', Start>;

interface Options {
  reporters?: unknown;
  coverage?: object;
  experimental?: object;
}

/** Those of Vitest's own reporters that write files or annotations. */
const WRITING_REPORTER = /^(?:JUnit|Json|Blob|HTML|GithubActions)Reporter$/;

let onStart: ((runnerFile: string) => void) | undefined;

const writes = (reporter: object | null): boolean =>
  reporter !== null && (WRITING_REPORTER.test(reporter.constructor?.name) || writes(Reflect.getPrototypeOf(reporter)));

/** A program may wait on a reporter that it holds. One that it only names, it cannot. */
const isListener = (reporter: unknown): boolean =>
  typeof reporter === 'object' && reporter !== null && !Array.isArray(reporter) && !writes(reporter);

/** Joins the run when tests are about to run, since a program may create a Vitest only to list them. */
class Starter {
  vitest: Vitest | undefined;

  constructor(private readonly runnerFile: string) {}

  onInit(vitest: Vitest): void {
    onStart?.(this.runnerFile);
    // Global set-up files are instrumented, and run in this process.
    (module.require('../../runtime/runtime.js') as typeof import('../../runtime/runtime.js')).installRuntime();
    const { Reporter } = module.require('./reporter.js') as typeof import('./reporter.js');
    const { reporters } = vitest as unknown as { reporters: unknown[] };
    const ours = new Reporter();
    // Vitest is going through this list, so each keeps its place.
    const all = reporters.map((reporter) => (reporter === this ? ours : reporter));
    ours.onInit(vitest);
    reporters.splice(0, Infinity, ...all);
  }

  /** `runTestSpecifications` needs no `init`. */
  onTestRunStart(): void {
    if (this.vitest) this.onInit(this.vitest);
  }
}

function overridden(options: Options, reporters: unknown[], runnerFile: string): object {
  const cache = moduleCacheOption(runnerFile);
  return {
    ...options,
    run: true,
    watch: false,
    ui: false,
    standalone: false,
    coverage: { ...options.coverage, enabled: false },
    // The singular is the flag's name, and would win.
    reporter: [],
    reporters,
    ...(cache === 'fsModuleCache' && { fsModuleCache: false }),
    ...(cache === 'experimental.fsModuleCache' && { experimental: { ...options.experimental, fsModuleCache: false } }),
  };
}

/** The two functions that make a Vitest, with the overrides that the adapter gives a command line. */
export function standIns(api: Api, runnerFile: string): Api {
  if (!onStart) return api;
  const standIn =
    (start: Start, filtersBeforeOptions: number): Start =>
    async (...args) => {
      // From Vitest 5 on, the mode may be left out.
      const at = Number(typeof args[0] === 'string') + filtersBeforeOptions;
      const [options = {}, vite] = args.slice(at) as [Options?, { test?: Options }?];
      const listeners = [options.reporters ?? vite?.test?.reporters].flat().filter(isListener);
      if (listeners.some((reporter) => reporter instanceof Starter)) return start(...args);
      const starter = new Starter(runnerFile);
      args[at] = overridden(options, [...listeners, starter], runnerFile);
      return (starter.vitest = (await start(...args)) as Vitest);
    };
  return { createVitest: standIn(api.createVitest, 0), startVitest: standIn(api.startVitest, 1) };
}

/** `listener` is told of each Vitest that this process starts. */
export function watchApi(script: string, listener: (runnerFile: string) => void): void {
  onStart = listener;
  onLoad<Api>(/\/vitest\/dist\/node\.js$/, (api, file) => ({ ...api, ...standIns(api, file) }));
  // Hooks for `import` cost a thread, which a project without Vitest is spared.
  const importers = [script, join(process.cwd(), 'package.json')].filter(Boolean);
  if (importers.some((file) => installedManifest(file, 'vitest')))
    register(pathToFileURL(require.resolve('./api-hook.js')));
}
