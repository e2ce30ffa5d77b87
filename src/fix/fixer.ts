import type { Assertion } from '../analysis/assertions/recognise.js';
import { titlesAround } from '../analysis/fixed/test-titles.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import type { LintedFile, Linter } from '../lint/linter.js';
import { append } from '../multimap.js';
import { formatPlace } from '../order.js';
import { isTypeScript } from '../project/extensions.js';
import { relativePath } from '../project/paths.js';
import type { Finding, Problem } from '../report/finding.js';
import type { Fix } from '../report/fix-report.js';
import { isMark } from '../rewrites/mark-ordered.js';
import { brittleTests, type BrittleTest } from './brittle-tests.js';
import { decisionsOf, type Choice, type Decision } from './choices.js';
import { filesNamedBy } from './known-causes.js';
import { Proposer, type ProposerOptions } from './proposer.js';
import type { Repair } from './repair.js';
import { RepairSet } from './repair-set.js';
import { noSightings, sightingsOf, type Sightings } from './sightings.js';
import type { Check, Trials } from './trials.js';
import { Verifier } from './verifier.js';
import { changesOf, Workspace } from './workspace.js';

export interface FixerOptions extends Pick<
  ProposerOptions,
  'cwd' | 'style' | 'product' | 'relaxPinned' | 'knowsTests'
> {
  /** None when no tests are run. */
  trials: Trials | undefined;
  /** What the tests are known to lean on. */
  causes: readonly Finding[];
  /** If there are any, nothing else is repaired. */
  choices: readonly Choice[] | undefined;
  verify: boolean;
  say: (message: string) => void;
}

/** Watches the brittle tests once, and then settles on the repairs that hold. All are edits to the files as they were. */
export class Fixer {
  readonly problems: Problem[] = [];
  /** Why each finding was left, by key. */
  reasons: ReadonlyMap<string, string> = new Map();
  /** Only files with something to repair are kept in memory. */
  readonly linted = new Map<string, LintedFile>();
  readonly tests: BrittleTest[];
  repairs: Repair[] = [];
  private sightings = noSightings();
  /** Why each repair was taken back, by key and title. */
  private readonly failed = new Map<string, string>();
  readonly decisions: ReadonlyMap<string, Decision> | undefined;
  private readonly stubborn = new Set<string>();
  private readonly others = new Map<string, FileAnalysis | undefined>();
  private check: Check | undefined;

  constructor(
    private readonly linter: Linter,
    files: readonly string[],
    private readonly options: FixerOptions,
  ) {
    const { cwd, causes, choices } = options;
    const concerned = filesNamedBy(cwd, causes);
    for (const file of files) {
      const linted = linter.lintFile(file);
      if (!linted) this.problems.push(linter.resultFor(file).problem!);
      else if (linted.results.length > 0 || concerned.has(file)) this.linted.set(file, linted);
    }
    const statics = [...this.linted.values()].flatMap(({ results }) => results.map(({ finding }) => finding));
    this.decisions = choices && decisionsOf(choices, [...causes, ...statics]);
    const tests = brittleTests(cwd, causes, (file) => this.linted.get(file)?.analysis);
    this.tests = tests.filter(({ origins }) => origins.some((origin) => this.isChosen(origin)));
  }

  get fixes(): Fix[] {
    return this.repairs.map((repair) => ({ ...repair.shown, verified: this.isProven(repair) }));
  }

  isChosen(origin: string): boolean {
    return this.decisions?.has(origin) ?? true;
  }

  /** Whether a test no longer fails when shuffled, or without verification, whether it should not. */
  isCured(test: BrittleTest): boolean {
    const repairs = this.repairs.filter(({ cures }) => cures.includes(test));
    const isMarked = repairs.length > 0 && repairs.every(({ rewrite }) => isMark(rewrite));
    return this.check && !isMarked ? this.check.sound.has(test.key) : repairs.length > 0;
  }

  async plan(): Promise<void> {
    this.sightings = await this.watch();
    this.repairs = this.propose();
  }

  async make(): Promise<void> {
    const { trials, verify, cwd, say } = this.options;
    const workspace = new Workspace(cwd, verify && trials !== undefined);
    try {
      if (trials && verify) {
        const tell = (step: string): void => say(`Verifying the repairs: ${step}`);
        await this.verify(new Verifier(workspace, trials, this.linter.typed, tell), trials);
      }
      this.repairs = workspace.hold(this.repairs);
    } catch (error) {
      // An interruption takes back what has not been verified.
      workspace.hold([]);
      throw error;
    } finally {
      workspace.settle();
    }
    for (const [file, message] of workspace.refused) this.problems.push({ file: relativePath(cwd, file), message });
  }

  /** Reruns the tests with every assertion watched that a brittle test holds, or that the linter reports. */
  private async watch(): Promise<Sightings> {
    const { trials, say } = this.options;
    const inTests = new Set(this.tests.flatMap(({ assertions }) => assertions));
    const origins = new Set(this.tests.flatMap((test) => test.origins));
    const watched = new Map<Assertion, string>();
    const wholeFiles = new Set<string>();
    for (const [file, { analysis, results }] of this.linted) {
      for (const assertion of analysis.assertions.values()) if (inTests.has(assertion)) watched.set(assertion, file);
      for (const { reliance, finding } of results) {
        const assertion = analysis.assertions.get(reliance.node);
        if (!assertion || !this.isChosen(formatPlace(finding.origin))) continue;
        watched.set(assertion, file);
        origins.add(formatPlace(finding.origin));
        if (!inTests.has(assertion)) wholeFiles.add(file);
      }
    }
    const chosenTo = (way: Choice['way']): string[] =>
      [...(this.decisions ?? [])].flatMap(([origin, { choice }]) => (choice.way === way ? origin : []));
    const [sorted, relaxes] = [chosenTo('sort'), !this.decisions || chosenTo('relax').length > 0];
    if (!trials || watched.size === 0 || (sorted.length === 0 && !relaxes)) return noSightings();
    const offsets = new Map<string, number[]>();
    for (const [{ call }, file] of watched) append(offsets, file, call.range[0]);
    say('Watching what the assertions are given');
    const tests = this.tests.filter(({ assertions }) => assertions.length > 0);
    const seen = await trials.observe(Object.fromEntries(offsets), {
      tests,
      wholeFiles: [...wholeFiles],
      origins,
      sorted,
      relaxes,
    });
    return sightingsOf(seen, watched, new Set(this.tests.flatMap(({ failedAt }) => failedAt)));
  }

  private propose(): Repair[] {
    const { trials, verify } = this.options;
    const elementOf: ProposerOptions['elementOf'] = (module, list) =>
      isTypeScript(module.file) ? this.linter.typed.elementOf(module, list) : undefined;
    const { linted, tests, sightings, stubborn, decisions } = this;
    const analysisOf = (file: string): FileAnalysis | undefined => {
      if (!this.others.has(file)) this.others.set(file, (linted.get(file) ?? this.linter.lintFile(file))?.analysis);
      return this.others.get(file);
    };
    const set = new RepairSet(this.options.cwd, this.failed);
    const options = { ...this.options, tested: verify && trials !== undefined, decisions, elementOf, analysisOf };
    new Proposer(options, { linted, tests, sightings, stubborn }, set).propose();
    this.reasons = set.reasons;
    return set.repairs;
  }

  /** A repair that is taken back may make way for another. Every turn rules one out, so this ends. */
  private async verify(verifier: Verifier, trials: Trials): Promise<void> {
    while (this.repairs.length > 0) {
      const tried = this.repairs;
      trials.runs.expectEdits(changesOf(tried).keys());
      const { takenBack, check } = await verifier.verify(tried);
      for (const repair of check ? tried : []) {
        const stubborn = check!.brittle.find((test) => repair.cures.some(({ key }) => key === trials.keyOf(test)));
        if (stubborn) this.stubborn.add(trials.keyOf(stubborn));
        if (stubborn && !repair.isWorthItAlone && !takenBack.has(repair))
          takenBack.set(repair, `"${stubborn.titles.join(' > ')}" still fails when shuffled`);
      }
      if (takenBack.size === 0) return void (this.check = check);
      for (const [{ keys, rewrite }, reason] of takenBack)
        for (const key of keys) this.failed.set(key + rewrite.title, reason);
      this.repairs = this.propose();
      const dropped = tried.filter((repair) => !this.repairs.some((next) => isSame(next, repair)));
      const isSubset = this.repairs.length + dropped.length === tried.length;
      // An assertion that is put back as it was changes nothing for the other tests.
      if (check && isSubset && dropped.every(({ assertion }) => assertion)) {
        for (const { key } of dropped.flatMap(({ serves }) => serves)) check.sound.delete(key);
        return void (this.check = check);
      }
    }
  }

  /** Tests have run the file, and those that hold the repair fail neither plain nor shuffled. */
  private isProven({ module, assertion, serves, rewrite }: Repair): boolean {
    const { check } = this;
    if (!check?.reached.has(module.file) || isMark(rewrite)) return false;
    const call = module.index.all('CallExpression').find(({ range }) => range[0] === assertion?.[0]);
    if (!call) return true;
    if (serves.length > 0) return serves.every(({ key }) => check.sound.has(key));
    const [title] = titlesAround(module, call);
    return !check.unsound.some(
      ({ file, titles }) => (file === module.file || file === '') && (!title || titles.at(-1) === title),
    );
  }
}

const isSame = (a: Repair, b: Repair): boolean => a.keys[0] === b.keys[0] && a.rewrite.title === b.rewrite.title;
