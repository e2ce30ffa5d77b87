import { relativePath } from '../project/paths.js';
import type { TypedProject } from '../analysis/types/typed-project.js';
import { failurePlace } from '../shuffle/failure-place.js';
import { nameOf } from '../shuffle/replay-command.js';
import type { RunResult, Test } from '../shuffle/run-result.js';
import type { Repair } from './repair.js';
import type { Failure, Trials } from './trials.js';
import { TypeErrors } from './type-errors.js';
import { changesOf, linesAfter, type Change, type Workspace } from './workspace.js';

interface Fault {
  file?: string | undefined;
  line?: number | undefined;
  reason: string;
}

export interface Verification {
  kept: Repair[];
  takenBack: Map<Repair, string>;
  /** The tests that still fail when shuffled. */
  failures: Failure[];
  /** The lanes that were run; none means all. */
  lanes: string[] | undefined;
  runs: RunResult[];
}

const firstLine = (text = ''): string => text.trim().split('\n')[0]!.slice(0, 200);

/** Makes a round of repairs, and takes back each one that does harm or does not help. */
export class Verifier {
  private readonly typeErrors: TypeErrors;
  private readonly takenBack = new Map<Repair, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly trials: Trials,
    typed: TypedProject,
    private readonly say: (step: string) => void,
  ) {
    this.typeErrors = new TypeErrors(typed);
  }

  async verify(proposed: readonly Repair[]): Promise<Verification> {
    const lanes = this.trials.lanesAffectedBy(proposed.map(({ module }) => module.file));
    this.say('checking types');
    const typed = await this.withoutCulprits(proposed, (repairs) =>
      this.typeErrors
        .addedBy(changesOf(repairs))
        .map(({ file, line, message }) => ({ file, line, reason: `it adds a type error: ${firstLine(message)}` })),
    );
    this.say('running the tests');
    let kept = await this.withoutCulprits(typed, async (repairs) => {
      this.workspace.hold(repairs);
      return (await this.trials.brokenPlain(lanes)).map((test) => ({
        ...failurePlace(test),
        reason: `${this.describe(test)} then fails: ${firstLine(test.message)}`,
      }));
    });
    for (;;) {
      kept = this.workspace.hold(kept);
      this.say('running the tests shuffled');
      const { failures, runs } = await this.trials.shuffled(lanes);
      const useless = this.atFault(
        kept,
        failures.map(({ place, test }) => ({
          ...place,
          reason: `${this.describe(test)} still fails there when shuffled`,
        })),
      );
      if (useless.length === 0) return { kept, takenBack: this.takenBack, failures, lanes, runs };
      kept = kept.filter((repair) => !useless.includes(repair));
    }
  }

  private async withoutCulprits(
    proposed: readonly Repair[],
    faultsOf: (repairs: readonly Repair[]) => Fault[] | Promise<Fault[]>,
  ): Promise<Repair[]> {
    let kept = [...proposed];
    while (kept.length > 0) {
      let faults = await faultsOf(kept);
      if (faults.length === 0) break;
      let culprits = this.atFault(kept, faults);
      if (culprits.length === 0) {
        // No fault points at a repair, so find the shortest run of repairs that has one. Its last is to blame.
        let [low, high] = [0, kept.length];
        while (high - low > 1) {
          const middle = (low + high) >> 1;
          const found = await faultsOf(kept.slice(0, middle));
          if (found.length > 0) [high, faults] = [middle, found];
          else low = middle;
        }
        culprits = [kept[low]!];
        this.takenBack.set(kept[low]!, faults.map(({ reason }) => reason).sort()[0]!);
      }
      kept = kept.filter((repair) => !culprits.includes(repair));
    }
    return kept;
  }

  /** The repairs in whose own lines a fault lies. They are taken back. */
  private atFault(repairs: readonly Repair[], faults: readonly Fault[]): Repair[] {
    const changes: ReadonlyMap<string, Change> = changesOf(repairs);
    return repairs.filter((repair) => {
      const { file } = repair.module;
      const inFile = faults.filter((fault) => fault.file === file);
      const [first, last] = inFile.length > 0 ? linesAfter(changes.get(file)!, repair) : [0, 0];
      const fault = inFile.find(({ line = 0 }) => first <= line && line <= last);
      if (fault) this.takenBack.set(repair, fault.reason);
      return fault !== undefined;
    });
  }

  private describe(test: Test): string {
    return `"${nameOf(test) || relativePath(this.trials.runs.options.cwd, test.file)}"`;
  }
}
