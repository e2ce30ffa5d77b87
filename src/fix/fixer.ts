import { resolve } from 'node:path';
import { titlesAround } from '../analysis/fixed/test-titles.js';
import { relativePath } from '../project/paths.js';
import { isTypeScript } from '../project/extensions.js';
import type { SourceModule } from '../syntax/source-module.js';
import { type Finding, type Problem } from '../report/finding.js';
import type { Fix } from '../report/fix-report.js';
import type { LintedFile, Linter } from '../lint/linter.js';
import type { RunResult } from '../shuffle/run-result.js';
import { Proposer, type ProposerOptions } from './proposer.js';
import type { Repair } from './repair.js';
import { noSightings, watchAssertions } from './sightings.js';
import type { Failure, Trials } from './trials.js';
import { Verifier } from './verifier.js';
import { Workspace } from './workspace.js';

/** A test stops at its first failed assertion, so each round may uncover the next. */
const MAX_ROUNDS = 6;

export interface FixerOptions extends Pick<ProposerOptions, 'cwd' | 'style' | 'product'> {
  /** None when no tests are run. */
  trials: Trials | undefined;
  verify: boolean;
  say(message: string): void;
}

/** Repairs in rounds: propose, write, verify, and look again. */
export class Fixer {
  readonly fixes: Fix[] = [];
  readonly problems: Problem[] = [];
  /** Why each finding was left, by key. */
  readonly reasons = new Map<string, string>();
  /** The tests that fail when shuffled, as far as is known. */
  failures: Failure[] = [];
  /** The last round still found something to repair. */
  ranOutOfRounds = false;
  private readonly failed = new Set<string>();
  private readonly awaitingProof: { fix: Fix; repair: Repair }[] = [];
  private readonly reachedFiles = new Set<string>();

  constructor(
    private readonly linter: Linter,
    private readonly files: readonly string[],
    private readonly options: FixerOptions,
  ) {}

  /** Only files with something to repair are kept in memory. */
  lint(): LintedFile[] {
    const failing = new Set(this.failures.map(({ place }) => place?.file));
    return this.files.flatMap((file) => {
      const linted = this.linter.lintFile(file);
      if (!linted) this.problems.push(this.linter.resultFor(file).problem!);
      return linted && (linted.results.length > 0 || failing.has(file)) ? linted : [];
    });
  }

  async findFailures(): Promise<void> {
    this.options.say('Running the tests shuffled');
    this.failures = (await this.options.trials?.shuffled(undefined))?.failures ?? [];
  }

  /** The repairs that the source, the failures and the given confirmed causes suggest now. */
  async propose(causes: readonly Finding[] = []): Promise<Repair[]> {
    const { cwd, trials, verify } = this.options;
    const elementOf: ProposerOptions['elementOf'] = (module, list) =>
      isTypeScript(module.file) ? this.linter.typed.elementOf(module, list) : undefined;
    const proposer = new Proposer(
      { ...this.options, tested: verify && trials !== undefined, elementOf },
      this.reasons,
      this.failed,
    );
    const curedInProduct = causes.filter((cause) => {
      const file = resolve(cwd, cause.origin.file);
      const linted = this.files.includes(file) ? this.linter.lintFile(file) : undefined;
      return linted !== undefined && proposer.forCause(linted.analysis, cause);
    });
    const isCured = ({ place }: Failure): boolean =>
      curedInProduct.some(({ tests }) =>
        tests.some(({ at }) => at && resolve(cwd, at.file) === place?.file && at.line === place.line),
      );
    const linted = this.lint();
    const open = this.failures.filter((failure) => !isCured(failure));
    const sightings = trials ? await watchAssertions(trials, open, linted) : noSightings();
    for (const file of linted) proposer.forFile(file, sightings);
    return proposer.repairs;
  }

  async run(causes: readonly Finding[]): Promise<void> {
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      const repairs = await this.propose(round === 1 ? causes : []);
      this.ranOutOfRounds = repairs.length > 0;
      if (repairs.length === 0) break;
      await this.make(repairs, (step) => this.options.say(`Round ${round}, ${repairs.length} repairs: ${step}`));
    }
    for (const { fix, repair } of this.awaitingProof) fix.verified = this.isProven(repair);
  }

  private async make(repairs: readonly Repair[], say: (step: string) => void): Promise<void> {
    const { trials, verify, cwd } = this.options;
    const workspace = new Workspace(cwd, verify && trials !== undefined);
    const verifier = trials && verify ? new Verifier(workspace, trials, this.linter.typed, say) : undefined;
    // An interruption takes back what has not been verified.
    const verification = await verifier?.verify(repairs).catch((error: unknown) => {
      workspace.hold([]);
      workspace.settle();
      throw error;
    });
    const kept = verification?.kept ?? workspace.hold(repairs);
    workspace.settle();
    for (const repair of repairs.filter((proposed) => !kept.includes(proposed))) {
      const reason = verification?.takenBack.get(repair) ?? 'its file could not be written';
      for (const key of repair.keys) {
        this.failed.add(key + repair.rewrite.title);
        this.reasons.set(key, `The repair (${repair.rewrite.title}) was taken back, because ${reason}`);
      }
    }
    for (const [file, message] of workspace.refused) this.problems.push({ file: relativePath(cwd, file), message });
    const { lanes, failures = [], runs = [] } = verification ?? {};
    this.failures = [...this.failures.filter(({ test }) => lanes?.includes(test.lane) === false), ...failures];
    this.noteReached(runs);
    for (const repair of kept) {
      const fix = { ...repair.shown, verified: false };
      this.fixes.push(fix);
      if (verification) this.awaitingProof.push({ fix, repair });
    }
  }

  private noteReached(runs: readonly RunResult[]): void {
    for (const { files } of runs) for (const file of files) this.reachedFiles.add(file);
  }

  /** Tests have run the file, and the test that holds the repair fails neither plain nor shuffled. */
  private isProven({ module, assertion }: Repair): boolean {
    const failing = [...this.failures.map(({ test }) => test), ...(this.options.trials?.baseline.failures ?? [])];
    const title = assertion && titleAt(module, assertion[0]);
    const isInFailingTest = failing.some(
      ({ file, titles }) => (file === module.file || file === '') && (title === undefined || titles.at(-1) === title),
    );
    return this.reachedFiles.has(module.file) && !(assertion && isInFailingTest);
  }
}

function titleAt(module: SourceModule, offset: number): string | undefined {
  const call = module.index.all('CallExpression').find(({ range }) => range[0] === offset);
  return (call && titlesAround(module, call)[0]) || undefined;
}
