import { isAboutOrder } from '../../analysis/fixed/test-titles.js';
import {
  nameInScope,
  nameOfPass,
  type Lane,
  type Lead,
  type Pass,
  type Scope,
  type SiteId,
  type Trial,
} from '../protocol.js';
import type { Field, SiteMap } from './site-map.js';
import { TestSearch, type Question } from './test-search.js';

/** One run of the test. Whoever made it has told the map what it met. None if it gave no result to go by. */
export type Attempt = { failed: boolean; met: readonly SiteId[] } | undefined;

/** Asks for attempts at one test, be they repeats in its worker or runs in a fresh process. */
export type Attempts<Result> = Generator<Trial, Result, Attempt>;

interface Answer {
  pass: string;
  on: ReadonlySet<SiteId>;
  met: readonly SiteId[];
  failed: boolean;
}

const groupingOf = ({ groups }: Field): string => JSON.stringify(groups.map((group) => group.join()).sort());

/** The search for a test's causes among the sites that it reaches itself, with switches of its own. */
export class OwnSearch {
  readonly leads: Lead[] = [];
  private readonly answers: Answer[] = [];
  private readonly onlyUnspecified: boolean;

  constructor(
    private readonly test: { lane: Lane; scope: Scope },
    private readonly map: SiteMap,
    /** The causes of other tests. Those found here are added. */
    private readonly known: Set<SiteId>,
    private readonly blamedBefore: readonly SiteId[] = [],
  ) {
    this.onlyUnspecified = nameInScope(test.scope).split(' > ').some(isAboutOrder);
  }

  /** The test has been seen to pass, instrumented. */
  get hasPassed(): boolean {
    return this.answers.some(({ failed }) => !failed);
  }

  /** False if the test's own sites do not account for what it does under this pass. */
  *under(pass: Pass): Attempts<boolean> {
    const alreadyBlamed = [
      ...this.blamedBefore,
      ...this.leads.flatMap(({ causes }) => causes.map(({ sites }) => sites[0]!)),
    ];
    for (;;) {
      const field = this.map.ownField(this.test, this.known);
      const search = new TestSearch({ onlyUnspecified: this.onlyUnspecified, alreadyBlamed }, field);
      const ending = yield* this.follow(search, pass, groupingOf(field));
      // A test that gets further meets more sites, and the questions so far may have split a group.
      if (ending === 'outdated') continue;
      if (ending === 'lost' || !search.explained || !search.isExhausted) return false;
      const causes = search.causes.filter(({ sites }) => !alreadyBlamed.includes(sites[0]!));
      for (const { sites } of causes) this.known.add(sites[0]!);
      this.leads.push({ scope: this.test.scope, pass, causes });
      return true;
    }
  }

  /** Whether the test fails with these sites on. An attempt that met the same switches has answered that already. */
  *ask(pass: Pass, sites: Question): Attempts<boolean | undefined> {
    const on = new Set(sites);
    const isAlike = (answer: Answer): boolean =>
      answer.met.every((site) => answer.on.has(site) === on.has(site)) &&
      (answer.pass === nameOfPass(pass) || !answer.met.some((site) => on.has(site)));
    const earlier = this.answers.find(isAlike);
    if (earlier) return earlier.failed;
    const attempt = yield { seed: pass.seed, order: pass.order, sites };
    if (attempt) this.answers.push({ ...attempt, pass: nameOfPass(pass), on });
    return attempt?.failed;
  }

  private *follow(search: TestSearch, pass: Pass, grouping: string): Attempts<'done' | 'outdated' | 'lost'> {
    const questions = search.run();
    for (let step = questions.next(false); !step.done;) {
      const asked = this.answers.length;
      const failed = yield* this.ask(pass, step.value);
      if (failed === undefined) return 'lost';
      // A test that fails whatever is switched would have every site blamed.
      if (!this.hasPassed && this.answers.length > 1 && (yield* this.ask(pass, [])) !== false) return 'lost';
      // One that passes with all its sites on owes its failure to something else.
      const isStillPassing =
        !search.explained &&
        this.answers.every((answer) => !answer.failed) &&
        this.map.ownSites({ lane: this.test.lane }).length > 0;
      if (isStillPassing && (yield* this.ask(pass, this.map.ownSites(this.test))) !== true) return 'lost';
      if (this.answers.length > asked && groupingOf(this.map.ownField(this.test, this.known)) !== grouping)
        return 'outdated';
      step = questions.next(failed);
    }
    return 'done';
  }
}
