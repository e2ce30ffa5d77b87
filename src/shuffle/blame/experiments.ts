import { append } from '../../multimap.js';
import type { Lane, SiteId } from '../../runtime/protocol.js';
import type { RunResult, Test, TestId } from '../run-result.js';
import type { Search } from '../../runtime/search/smallest-set.js';
import type { Question } from '../../runtime/search/test-search.js';

/** Runs the given tests, with only the listed sites on in each lane. None once the time budget is spent. */
export type Rerun = (
  switches: ReadonlyMap<Lane, readonly SiteId[]>,
  tests: readonly Test[],
) => Promise<RunResult | undefined>;

export interface Inquiry {
  test: Test;
  view: ReadonlySet<SiteId>;
  search: Search<Question, void>;
}

interface Observation {
  on: ReadonlySet<SiteId>;
  /** Includes tests that were asked for and gave no result. Those count as not failing. */
  ran: ReadonlySet<TestId>;
  result: RunResult;
}

/** Answers the questions of many searches with as few runs as it can. */
export class Experiments {
  private readonly observations = new Map<Lane, Observation[]>();

  constructor(private readonly rerun: Rerun) {}

  /** Drives the searches to their end. False if time ran out first. */
  async settle(inquiries: readonly Inquiry[]): Promise<boolean> {
    let waiting = inquiries.map((inquiry) => ({ ...inquiry, step: inquiry.search.next(false) }));
    for (;;) {
      for (const inquiry of waiting) {
        while (!inquiry.step.done) {
          const answer = this.recall(inquiry, inquiry.step.value);
          if (answer === undefined) break;
          inquiry.step = inquiry.search.next(answer);
        }
      }
      waiting = waiting.filter(({ step }) => !step.done);
      if (waiting.length === 0) return true;
      const switches = pack(
        waiting.map(({ test, view, step }) => ({ lane: test.lane, view, on: new Set(step.value ?? []) })),
      );
      const tests = waiting.map(({ test }) => test);
      const result = await this.rerun(switches, tests);
      if (!result) return false;
      const ran = new Set([...result.tests.keys(), ...tests.map(({ id }) => id)]);
      for (const [lane, on] of switches) append(this.observations, lane, { on: new Set(on), ran, result });
    }
  }

  /** Whether the test was seen to fail with nothing on but these sites. */
  failedAlone({ id, lane }: Test, sites: readonly SiteId[]): boolean {
    return (this.observations.get(lane) ?? []).some(
      ({ on, result }) => result.failed(id) && [...on].every((site) => sites.includes(site)),
    );
  }

  /** The run in which the test failed with these sites on, and the fewest others. */
  runShowing({ id, lane }: Test, sites: readonly SiteId[]): RunResult | undefined {
    const showing = this.observations
      .get(lane)
      ?.filter(({ on, result }) => result.failed(id) && sites.every((site) => on.has(site)));
    return showing?.sort((a, b) => a.on.size - b.on.size)[0]?.result;
  }

  private recall({ test, view }: Inquiry, question: Question): boolean | undefined {
    // The test has passed twice with nothing shuffled.
    if (question.length === 0) return false;
    const wanted = new Set(question);
    const match = this.observations
      .get(test.lane)
      ?.find(({ on, ran }) => ran.has(test.id) && [...view].every((site) => on.has(site) === wanted.has(site)));
    return match?.result.failed(test.id);
  }
}

/** In each lane, grants every wish that does not contradict an earlier one. */
function pack(
  wishes: readonly { lane: Lane; view: ReadonlySet<SiteId>; on: ReadonlySet<SiteId> }[],
): Map<Lane, SiteId[]> {
  const settings = new Map<Lane, Map<SiteId, boolean>>();
  for (const { lane, view, on } of wishes) {
    const setting = settings.get(lane) ?? new Map<SiteId, boolean>();
    settings.set(lane, setting);
    if ([...view].some((site) => setting.get(site) === !on.has(site))) continue;
    for (const site of view) setting.set(site, on.has(site));
  }
  return new Map(
    [...settings].map(([lane, setting]) => [lane, [...setting].flatMap(([site, on]) => (on ? site : []))]),
  );
}
