import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { digestOf } from '../../project/encoding.js';
import { InputError } from '../../project/input-error.js';
import { relativePath } from '../../project/paths.js';
import { WHOLE_RUN, type Lane } from '../../runtime/protocol.js';
import { buildId, VERSION } from '../../version.js';
import { examine, type Examination, type ExaminationOptions } from '../examination.js';
import { nameOf } from '../replay-command.js';
import { COMMAND_ID } from '../run-result.js';
import type { RunOptions } from '../test-runs.js';
import { FolderState } from '../traces.js';
import { Keys } from './keys.js';
import { ProjectFiles, topOf } from './project-files.js';
import { readEntries, writeEntries, type CleanTests, type Entries } from './store.js';
import { tracedLanes, type TracedLane } from './traced-lanes.js';

export interface CacheOptions {
  /** Relative to the working directory, as are `ownFiles`. */
  file: string;
  /** What orderproof itself writes, and no test depends on. */
  ownFiles: readonly string[];
  onDebug?: ((message: string) => void) | undefined;
}

export interface CachedExamination extends Examination {
  /** What was not run, since it was clean and has not changed. */
  cached?: CleanTests[];
}

const NOTHING_RUN: Examination = {
  breakages: [],
  doubts: new Map(),
  passRuns: [],
  testsCutOff: 0,
  dependences: [],
  runs: 0,
};

/** Skips the test files that were clean, touched nothing outside their process, and rest on nothing that has changed. */
export class TestCache {
  private readonly build = `${VERSION} ${buildId()}`;
  private readonly cwd: string;
  private readonly top: string;
  private readonly entries: Entries;

  constructor(
    private readonly runOptions: RunOptions,
    private readonly options: ExaminationOptions,
    private readonly cache: CacheOptions,
  ) {
    this.cwd = runOptions.cwd;
    this.top = topOf(this.cwd);
    const stored = readEntries(resolve(this.cwd, cache.file), this.build);
    if (!stored) runOptions.onWarning?.(`the cache ${cache.file} is damaged, and was ignored`);
    this.entries = stored ?? new Map<string, CleanTests>();
  }

  async examine(): Promise<CachedExamination> {
    const before = new FolderState(this.top);
    let keys = this.keysNow();
    const fresh = [...this.entries.keys()].filter((name) => this.holds(name, keys));
    if (fresh.includes(WHOLE_RUN)) return { ...NOTHING_RUN, cached: [this.entries.get(WHOLE_RUN)!] };

    let result = fresh.length > 0 ? await this.examineWithout(fresh) : undefined;
    if (result?.partial === 'interrupted') return result;
    // The runner says which of them it would have run.
    let skipped = [...new Set(result?.passRuns[0]!.recordsOf('cached').map(({ lane }) => this.nameOf(lane)))];
    if (result) keys = this.keysNow();
    // The command may have built anew what they load, or may not do without them.
    const isSound =
      skipped.every((name) => this.holds(name, keys)) &&
      (skipped.length > 0 ? !result?.doubts.has(COMMAND_ID) : result?.passRuns[0]!.testCount !== 0);
    if (!result || !isSound) {
      const earlierRuns = result?.runs ?? 0;
      result = await examine({ ...this.runOptions, tracesInputs: true }, this.options);
      result.runs += earlierRuns;
      [skipped, keys] = [[], this.keysNow()];
    }
    const cached = skipped.map((name) => this.entries.get(name)!);
    if (!result.partial) this.save(result, keys, before, skipped.length === 0);
    return { ...result, cached };
  }

  /** None if the command cannot run that way. */
  private async examineWithout(names: readonly string[]): Promise<Examination | undefined> {
    const cached = names.map((name) => resolve(this.cwd, name));
    try {
      return await examine({ ...this.runOptions, tracesInputs: true, cached }, { ...this.options, mayBeEmpty: true });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private keysNow(): Keys {
    const { command, only, includeDeps, unorderedSources, coarseClock, timeout } = this.runOptions;
    const { passes, repeats = true, reordersTests } = this.options;
    const { version, platform, arch } = process;
    const settings = [
      version,
      platform,
      arch,
      passes,
      repeats,
      reordersTests,
      only,
      includeDeps,
      unorderedSources,
      coarseClock,
      timeout,
    ];
    const files = new ProjectFiles(this.top, this.cwd, (file) => this.isOurs(file));
    return new Keys(files, this.cwd, command, JSON.stringify(settings));
  }

  private isOurs(file: string): boolean {
    return [this.cache.file, ...this.cache.ownFiles].some((own) => resolve(this.cwd, own) === file);
  }

  private nameOf(lane: Lane): string {
    return lane && relativePath(this.cwd, lane);
  }

  private keyOf(name: string, inputs: readonly string[], keys: Keys): string {
    const files = inputs.map((input) => resolve(this.cwd, input));
    if (name !== WHOLE_RUN) return keys.keyOf(files);
    const { shard, unaffected } = this.runOptions;
    // Each selects other tests.
    const selection = JSON.stringify([shard, unaffected?.map((file) => this.nameOf(file))]);
    return keys.keyOfWhole(files) + digestOf(selection);
  }

  private holds(name: string, keys: Keys): boolean {
    const { key, inputs } = this.entries.get(name)!;
    return key === this.keyOf(name, inputs, keys);
  }

  private save(result: Examination, keys: Keys, before: FolderState, isWhole: boolean): void {
    const { file, onDebug } = this.cache;
    const first = result.passRuns[0]!;
    // The tests may have seen such a file as it was before.
    const changed = before.differences().filter((path) => !this.isOurs(path));
    const hasChanged = ({ lane, inputs }: TracedLane): boolean => {
      if (changed.length === 0) return false;
      const covered = lane === WHOLE_RUN ? new Set(keys.files.withoutOutputs) : keys.closureOf(inputs);
      return changed.some((path) => covered.has(path) || inputs.has(path) || keys.governing.has(path));
    };
    for (const name of [...this.entries.keys()]) {
      const lane = resolve(this.cwd, name);
      if (name === WHOLE_RUN || first.lanes.has(lane) || !existsSync(lane)) this.entries.delete(name);
    }
    for (const traced of tracedLanes(result, keys, this.cwd, isWhole)) {
      const name = this.nameOf(traced.lane);
      const objection = traced.objection ?? (hasChanged(traced) ? 'rests on a file that changed meanwhile' : undefined);
      if (objection) onDebug?.(`not cached: ${name || 'the suite'} ${objection}`);
      else if (traced.tests.length > 0) this.entries.set(name, this.entryOf(traced, keys, first.runner));
    }
    try {
      writeEntries(resolve(this.cwd, file), this.build, this.entries);
    } catch (error) {
      this.runOptions.onWarning?.(`the cache ${file} cannot be written (${(error as NodeJS.ErrnoException).code})`);
    }
  }

  private entryOf({ lane, inputs, tests, reaches }: TracedLane, keys: Keys, runner: string | undefined): CleanTests {
    const names = [...inputs].map((input) => this.nameOf(input)).sort();
    const sitesOf = (some: typeof reaches): string[] => [...new Set(some.map(({ site }) => site))].sort();
    return {
      key: this.keyOf(this.nameOf(lane), names, keys),
      inputs: names,
      runner,
      tests: tests.map((test) => ({ file: this.nameOf(test.file), name: nameOf(test) })),
      testCount: tests.filter(({ container }) => !container).length,
      reached: sitesOf(reaches),
      shuffled: sitesOf(reaches.filter(({ several }) => several)),
    };
  }
}
