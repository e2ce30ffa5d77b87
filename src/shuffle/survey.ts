import {
  nameOfPass,
  WHOLE_RUN,
  type Lane,
  type LanePlan,
  type LaterPass,
  type Lead,
  type Pass,
  type Scope,
  type SiteId,
} from '../runtime/protocol.js';
import { hasNeed, needsFreshRun } from '../runtime/repeats/journal.js';
import { append, groupBy } from '../multimap.js';
import type { Budget } from './budget.js';
import { laterPasses } from './passes.js';
import { COMMAND_ID, filesOf, type RunResult, type Test } from './run-result.js';
import type { RunRequest, TestRuns } from './test-runs.js';

/** A test that fails under a pass. */
export interface Failure {
  /** As it failed, or for a failure in a repeat as it ran before. */
  test: Test;
  pass: Pass;
  /** It failed in a fresh process, beside the tests that always run with it. */
  isFresh: boolean;
  /** What repeats in its worker put it down to. */
  lead?: Lead | undefined;
}

export interface SurveyOptions {
  passes: readonly Pass[];
  /** Run only these test files. */
  files?: readonly string[] | undefined;
  /** Whether a worker may run a test more than once. */
  repeats: boolean;
  /** Bounds the searches in the workers. */
  budget?: Budget | undefined;
  onProgress?: ((message: string) => void) | undefined;
  /** Called with the first run. Returns the lanes, or `WHOLE_RUN`, that would break in every pass alike. */
  vet?: (run: RunResult) => Promise<ReadonlySet<Lane>>;
}

/** Puts every test through each pass that could change what it does, in repeats where those will do. */
export class Survey {
  /** The first is of the whole suite. */
  readonly runs: RunResult[] = [];
  readonly failures: Failure[] = [];
  /** By lane and by the name of a pass that repeats have tried there: the files that still need it. */
  private readonly left = new Map<Lane, Record<string, string[]>>();
  private readonly blamed = new Map<Lane, Record<Scope, SiteId[]>>();
  private broken: ReadonlySet<Lane> = new Set();

  constructor(
    private readonly testRuns: TestRuns,
    private readonly options: SurveyOptions,
  ) {}

  async run(): Promise<this> {
    const { passes, vet } = this.options;
    const later = laterPasses(passes);
    await this.runPass(passes[0]!, this.options.files, later);
    this.broken = (await vet?.(this.runs[0]!)) ?? this.broken;
    for (const [index, pass] of this.broken.has(WHOLE_RUN) ? [] : later.entries()) {
      const files = this.filesInNeedOf(pass);
      if (files?.length !== 0) await this.runPass(pass, files ?? this.options.files, later.slice(index + 1));
    }
    return this;
  }

  /** None means all. */
  private filesInNeedOf(pass: LaterPass): string[] | undefined {
    const reaches = new Map<Lane, RunResult['reaches']>();
    for (const run of this.runs) for (const reach of run.reaches) append(reaches, reach.lane, reach);
    // What a test would have met after the point at which it failed is not known.
    const isCutShort = new Set(this.failures.filter(({ lead }) => !lead).map(({ test }) => test.lane));
    const files = [...reaches].flatMap(([lane, met]) => {
      if (this.broken.has(lane)) return [];
      const need = isCutShort.has(lane) ? 'several' : pass.need;
      const byPlace = groupBy(met, ({ scope }) => scope === undefined);
      const isInNeed = needsFreshRun(byPlace.get(true) ?? [], need) || hasNeed(byPlace.get(false) ?? [], need);
      return this.left.get(lane)?.[nameOfPass(pass)] ?? (isInNeed ? [lane] : []);
    });
    return files.includes(WHOLE_RUN) ? undefined : files;
  }

  private async runPass(
    { seed, order }: Pass,
    files: readonly string[] | undefined,
    later: readonly LaterPass[],
  ): Promise<void> {
    const { passes, repeats, onProgress } = this.options;
    const pass = { seed, order };
    onProgress?.(`Pass ${passes.length - later.length} of ${passes.length} (${order}): running the tests`);
    const plain: LanePlan = { trial: { ...pass, sites: 'all' } };
    // Some files of a lane may fail for want of the others, and say nothing of later passes in those.
    const isPartOfLane = this.runs[0]?.lanes.size === 0 && files !== this.options.files;
    const planOf = (lane: Lane): LanePlan => {
      const open = later.filter((next) => !isPartOfLane && !this.left.get(lane)?.[nameOfPass(next)]);
      return { ...plain, repeats: { purpose: 'search', later: open, blamed: this.blamed.get(lane) ?? {} } };
    };
    const lanes = [WHOLE_RUN, ...this.left.keys()].map((lane) => [lane, planOf(lane)] as const);
    const withoutRepeats: RunRequest = { lanes: { [WHOLE_RUN]: plain }, files };
    const mayRepeat = repeats && (seed !== 0 || later.length > 0);
    let run = await this.testRuns.run(mayRepeat ? { lanes: Object.fromEntries(lanes), files } : withoutRepeats, {
      budget: this.options.budget,
    });
    // A crash, a hang or a failing hook at the end of a lane may be the doing of its repeats.
    const upset = run.failures.filter(
      ({ id, container, lane }) => container && (id === COMMAND_ID ? run.repeating.size > 0 : run.repeating.has(lane)),
    );
    if (upset.length > 0) {
      const again = upset.some(({ lane }) => lane === WHOLE_RUN) ? undefined : filesOf(upset);
      const rerun = await this.testRuns.run({ ...withoutRepeats, files: again ?? files });
      run = again ? run.withLanesOf(rerun) : rerun;
    }
    this.runs.push(run);
    this.takeIn(run, pass, !isPartOfLane);
  }

  private takeIn(run: RunResult, pass: Pass, isFresh: boolean): void {
    const leads = new Map<string, Lead>();
    const keyOf = (lane: Lane, scope: Scope | undefined, under: Pass): string =>
      JSON.stringify([lane, scope, nameOfPass(under)]);
    // A file may run once for each project of a workspace, and a command may start Mocha twice.
    const reports = groupBy(run.repeated, ({ lane }) => lane);
    for (const [lane, [report, ...more]] of reports) {
      if (more.length > 0 || run.timesRun(lane) > 1) continue;
      this.left.set(lane, { ...this.left.get(lane), ...report!.left });
      const blamed = this.blamed.get(lane) ?? {};
      this.blamed.set(lane, blamed);
      for (const lead of report!.leads) {
        leads.set(keyOf(lane, lead.scope, lead.pass), lead);
        (blamed[lead.scope] ??= []).push(...lead.causes.map(({ sites }) => sites[0]!));
      }
    }
    // With part of the suite left out, a threshold of the script's may fail the command for no fault of order.
    const isPartial = run.runner !== undefined && Boolean(run.selection ?? this.testRuns.options.unaffected);
    const otherPasses = this.options.passes.filter((other) => nameOfPass(other) !== nameOfPass(pass));
    for (const test of run.tests.values()) {
      const leadUnder = (under: Pass): Lead | undefined => leads.get(keyOf(test.lane, test.scope, under));
      const counts = test.id !== COMMAND_ID || !isPartial || run.process.timedOut;
      if (test.outcome === 'failed' && counts) this.failures.push({ test, pass, isFresh, lead: leadUnder(pass) });
      for (const lead of leads.size > 0 ? otherPasses.flatMap((other) => leadUnder(other) ?? []) : [])
        if (lead.causes.length > 0) this.failures.push({ test, pass: lead.pass, isFresh: false, lead });
    }
  }
}
