import { isDeepStrictEqual } from 'node:util';
import { formatPlace } from '../order.js';
import { relativePath } from '../project/paths.js';
import { overlap } from '../rewrites/apply.js';
import { isRewrite, type Proposal, type Refusal } from '../rewrites/rewrite.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Repair } from './repair.js';

/** Repairs that can all be made together, and the reason for each finding that has none. */
export class RepairSet {
  repairs: Repair[] = [];
  /** By the key of a finding, or by the place of an origin. */
  readonly reasons = new Map<string, string>();

  constructor(
    private readonly cwd: string,
    /** Why repairs were taken back, by key and title. They are not tried again. */
    private readonly failed: ReadonlyMap<string, string>,
  ) {}

  add(
    module: SourceModule,
    proposal: Proposal,
    key: string,
    rule: Repair['shown']['rule'],
    assertion?: Repair['assertion'],
  ): Repair | undefined {
    const { reasons } = this;
    if (!isRewrite(proposal)) return void (reasons.has(key) || reasons.set(key, this.explain(proposal)));
    const failure = this.failed.get(key + proposal.title);
    if (failure) return void reasons.set(key, `The repair (${proposal.title}) was taken back, because ${failure}`);
    const rival = this.repairs.find((repair) =>
      [{ module: repair.module, edits: repair.rewrite.edits }, ...repair.moved].some(
        (part) => part.module.file === module.file && overlap(part, proposal),
      ),
    );
    if (rival && !isDeepStrictEqual(rival.rewrite.edits, proposal.edits))
      return void reasons.set(key, 'Its repair touches the same code as another. Run fix again.');
    if (rival) {
      rival.keys.push(key);
      return rival;
    }
    const place = module.lines.at(assertion?.[0] ?? Math.min(...proposal.edits.map(({ range }) => range[0])));
    const shown = { rule, file: relativePath(this.cwd, module.file), ...place, title: proposal.title };
    const rest = { moved: [], origins: [], serves: [], cures: [], isWorthItAlone: !assertion };
    this.repairs.push({ module, rewrite: proposal, keys: [key], assertion, shown, ...rest });
    return this.repairs.at(-1);
  }

  withdraw(repair: Repair, reason: string): void {
    this.repairs = this.repairs.filter((other) => other !== repair);
    for (const key of repair.keys) this.reasons.set(key, reason);
  }

  private explain({ refused, evidence }: Refusal): string {
    const place = evidence && formatPlace({ ...evidence.place, file: relativePath(this.cwd, evidence.place.file) });
    return evidence ? `${evidence.sentence.replace(/\.$/, '')} (${place}). ${refused}` : refused;
  }
}
