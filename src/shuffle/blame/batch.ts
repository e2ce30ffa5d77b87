import { WHOLE_RUN, type Lane, type LanePlan, type Refill } from '../../runtime/protocol.js';
import type { RunResult } from '../run-result.js';

/** What one line of inquiry wants of the next run. */
export interface Experiment {
  lanes: Record<Lane, LanePlan>;
  /** None means all. */
  files: readonly string[] | undefined;
  /** Has hand-overs watched, which takes other instrumentation. */
  refills?: Record<string, Refill> | undefined;
}

/** Gives no run once the time budget is spent. */
export type Perform = (experiment: Experiment) => Promise<RunResult | undefined>;

interface Request {
  experiment: Experiment;
  resolve: (run: RunResult | undefined) => void;
  reject: (error: unknown) => void;
}

const lanesOf = ({ lanes }: Experiment): Lane[] => Object.keys(lanes);

/** A plan for `WHOLE_RUN` holds in every lane. */
const clash = (a: Experiment, b: Experiment): boolean =>
  WHOLE_RUN in a.lanes || WHOLE_RUN in b.lanes || lanesOf(a).some((lane) => Object.hasOwn(b.lanes, lane));

function joined(experiments: readonly Experiment[]): Experiment {
  const selections = experiments.map(({ files }) => files);
  return {
    lanes: Object.fromEntries(experiments.flatMap(({ lanes }) => Object.entries(lanes))),
    files: selections.includes(undefined) ? undefined : [...new Set(selections.flatMap((files) => files ?? []))],
    refills:
      experiments[0]!.refills && Object.fromEntries(experiments.flatMap(({ refills = {} }) => Object.entries(refills))),
  };
}

/** Lets inquiries go on side by side. When all are waiting, one start of the command serves all that use different lanes. */
export async function inStep(
  inquiries: readonly ((perform: Perform) => Promise<void>)[],
  perform: Perform,
): Promise<void> {
  let waiting: Request[] = [];
  let active = inquiries.length;
  const startIfAllWait = (): void => {
    if (active === 0 || waiting.length < active) return;
    const served: Request[] = [];
    // The watch on hand-overs could upset a search. It ends an inquiry, so it waits for those of the others.
    const unwatched = waiting.filter(({ experiment }) => !experiment.refills);
    for (const request of unwatched.length > 0 ? unwatched : waiting)
      if (!served.some(({ experiment }) => clash(experiment, request.experiment))) served.push(request);
    waiting = waiting.filter((request) => !served.includes(request));
    const run = perform(joined(served.map(({ experiment }) => experiment)));
    for (const request of served) run.then(request.resolve, request.reject);
  };
  const ask: Perform = (experiment) =>
    new Promise((resolve, reject) => {
      waiting.push({ experiment, resolve, reject });
      startIfAllWait();
    });
  await Promise.all(
    inquiries.map(async (inquiry) => {
      await inquiry(ask);
      active--;
      startIfAllWait();
    }),
  );
}
