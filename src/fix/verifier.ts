import { relativePath } from '../project/paths.js';
import type { TypedProject } from '../analysis/types/typed-project.js';
import { isMark } from '../rewrites/mark-ordered.js';
import { failurePlace } from '../shuffle/failure-place.js';
import { nameOf } from '../shuffle/replay-command.js';
import type { Test } from '../shuffle/run-result.js';
import type { Repair } from './repair.js';
import type { Check, Trials } from './trials.js';
import { TypeErrors } from './type-errors.js';
import { changesOf, linesAfter, type Workspace } from './workspace.js';

interface Fault {
  file?: string | undefined;
  line?: number | undefined;
  reason: string;
}

export interface Verification {
  takenBack: Map<Repair, string>;
  /** None if only comments were added, or if a repair did harm and the others are yet to be checked without it. */
  check?: Check;
}

const firstLine = (text = ''): string => text.trim().split('\n')[0]!.slice(0, 200);

/** Makes repairs, and names each one that does harm or does not help. */
export class Verifier {
  private readonly typeErrors: TypeErrors;
  private takenBack = new Map<Repair, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly trials: Trials,
    typed: TypedProject,
    private readonly say: (step: string) => void,
  ) {
    this.typeErrors = new TypeErrors(typed);
  }

  async verify(repairs: readonly Repair[]): Promise<Verification> {
    const takenBack = (this.takenBack = new Map<Repair, string>());
    this.say('checking types');
    await this.findCulprits(repairs, (some) =>
      this.typeErrors
        .addedBy(changesOf(some))
        .map(({ file, line, message }) => ({ file, line, reason: `it adds a type error: ${firstLine(message)}` })),
    );
    if (takenBack.size > 0) return { takenBack };

    const held = this.workspace.hold(repairs);
    for (const repair of repairs) if (!held.includes(repair)) takenBack.set(repair, 'its file could not be written');
    if (takenBack.size > 0) return { takenBack };
    if (repairs.every(({ rewrite }) => isMark(rewrite))) return { takenBack };
    this.say('running the tests, plain and shuffled');
    const files = this.trials.affectedBy(
      repairs.filter(({ rewrite }) => !isMark(rewrite)).map(({ module }) => module.file),
    );
    const check = await this.trials.check(files);
    if (check.failing.length > 0) await this.explain(check.failing, repairs, files);
    if (takenBack.size > 0) return { takenBack };
    this.blame(
      repairs,
      check.brittle.map((test) => ({
        ...failurePlace(test),
        reason: `${this.describe(test)} still fails there when shuffled`,
      })),
    );
    return { takenBack, check };
  }

  /** Only a test that fails a second time counts, since a flaky one must not cost a good repair. */
  private async explain(failing: readonly Test[], repairs: readonly Repair[], files?: string[]): Promise<void> {
    this.say('looking for the repair that breaks a test');
    await this.findCulprits(repairs, async (some) => {
      this.workspace.hold(some);
      const again = (await this.trials.failingPlain(files)).filter(({ id }) => failing.some((test) => test.id === id));
      if (some.length === 0) this.trials.excuse(again);
      return again.map((test) => ({
        ...failurePlace(test),
        reason: `${this.describe(test)} then fails: ${firstLine(test.message)}`,
      }));
    });
    this.workspace.hold(repairs);
  }

  private async findCulprits(
    repairs: readonly Repair[],
    faultsOf: (repairs: readonly Repair[]) => Fault[] | Promise<Fault[]>,
  ): Promise<void> {
    let faults = await faultsOf(repairs);
    if (faults.length === 0 || this.blame(repairs, faults)) return;
    if ((await faultsOf([])).length > 0 && (faults = await faultsOf(repairs)).length === 0) return;
    // No fault points at a repair, so find the shortest run of repairs that has one. Its last is to blame.
    let [low, high] = [0, repairs.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      const found = await faultsOf(repairs.slice(0, middle));
      if (found.length > 0) [high, faults] = [middle, found];
      else low = middle;
    }
    this.takenBack.set(repairs[low]!, faults.map(({ reason }) => reason).sort()[0]!);
  }

  /** Takes back the repairs in whose own lines a fault lies, and tells whether there were any. */
  private blame(repairs: readonly Repair[], faults: readonly Fault[]): boolean {
    const changes = changesOf(repairs);
    for (const repair of repairs) {
      const { file } = repair.module;
      const inFile = faults.filter((fault) => fault.file === file);
      const [first, last] = inFile.length > 0 ? linesAfter(changes.get(file)!, repair) : [0, 0];
      const fault = inFile.find(({ line = 0 }) => first <= line && line <= last);
      if (fault) this.takenBack.set(repair, fault.reason);
    }
    return this.takenBack.size > 0;
  }

  private describe(test: Test): string {
    return `"${nameOf(test) || relativePath(this.trials.runs.options.cwd, test.file)}"`;
  }
}
