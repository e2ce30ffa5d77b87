// Concurrent work as the runtime sees it: groups of branches, and the turn that each branch has.
import { COMPLETION } from '../libraries/sources.js';
import type { SiteId } from './protocol.js';
import type { Shuffler } from './shuffler.js';

const FIRST_PATIENCE_MILLISECONDS = 200;
const LEAST_PATIENCE_MILLISECONDS = 5;
/** A timer from this length on that keeps no process alive is a time limit, and nothing that is waited for. */
const TIME_LIMIT_MILLISECONDS = 400;

export class Branch {
  /** Its place in the shuffled order, once that is decided. None where the order is left alone. */
  turn: number | undefined;
  /** What it has started that no `await` has yet been matched with: I/O, or only a `setImmediate`. */
  fresh: 'io' | 'turn' | undefined;
  /** It is called back, and so does not show by an `await` that it waits. */
  usesCallbacks = false;
  /** Told of the next I/O that it starts. */
  onIo: (() => void) | undefined;
  /** Its waits for I/O that have not been let go yet. */
  pending = 0;
  private slept: number;
  private readonly longTimers: [timer: NodeJS.Timeout, milliseconds: number][] = [];

  constructor(
    readonly group: Group,
    readonly position: number,
    readonly parent: Branch | undefined,
  ) {
    this.slept = group.clock;
  }

  /** The sum of the timers that it has set, and of those that it had to wait for to start. */
  get sleep(): number {
    return this.longTimers.reduce((sum, [timer, length]) => sum + (timer.hasRef() ? length : 0), this.slept);
  }

  addTimer(timer: NodeJS.Timeout): void {
    const length = Reflect.get(timer, '_idleTimeout') as number;
    if (length < TIME_LIMIT_MILLISECONDS) this.slept += length;
    else this.longTimers.push([timer, length]);
  }

  isBefore(other: Branch): boolean {
    return this.turn !== undefined && this.turn < (other.turn ?? Infinity);
  }
}

/** Branches that may run at the same time. Under a limit, some start only when others have ended. */
export class Group {
  size = 0;
  /** The longest sleep that has ended. */
  clock = 0;
  /** Those with a pending wait. */
  readonly waiting = new Set<Branch>();
  /** In the order in which their I/O ended. */
  readonly held: { branch: Branch; release: () => void }[] = [];
  timer: NodeJS.Timeout | undefined;
  private undecided: Branch[] = [];
  private ranked: Branch[] = [];

  constructor(readonly site: SiteId) {}

  add(parent: Branch | undefined): Branch {
    const branch = new Branch(this, this.size++, parent);
    this.undecided.push(branch);
    return branch;
  }

  /** Gives turns to the branches that have started since the last time, if two of them are seen to overlap. */
  decide(shuffler: Shuffler, overlapping: Iterable<Branch>): void {
    const branches = this.undecided;
    const first = branches[0]?.position;
    if (first === undefined || [...new Set(overlapping)].filter(({ position }) => position >= first).length < 2) return;
    this.undecided = [];
    const shown = branches.map(({ position }) => `branch ${position + 1}`);
    const keys = branches.map(() => null);
    shuffler.order(this.site, COMPLETION, keys, undefined, shown)?.forEach((index, turn) => {
      branches[index]!.turn = first + turn;
      this.ranked.push(branches[index]!);
    });
  }

  dropTurns(): void {
    for (const branch of this.ranked) branch.turn = undefined;
    this.ranked = [];
  }
}

/** What is waited for may itself need what is held. A site where that happens is waited on less and less. */
export class Patience {
  private readonly left = new Map<SiteId, number>();

  with({ site }: Group): number {
    return this.left.get(site) ?? FIRST_PATIENCE_MILLISECONDS;
  }

  giveUp(group: Group): void {
    this.left.set(group.site, Math.max(this.with(group) / 2, LEAST_PATIENCE_MILLISECONDS));
    group.dropTurns();
  }
}
