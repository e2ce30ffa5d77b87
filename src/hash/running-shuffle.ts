/** The global through which instrumented code, and this entry, reach the shuffler's runtime. */
export const RUNTIME_GLOBAL = '__orderproof__';

/** The positions of `keys` in the order to enumerate them, or none to leave them. A report shows `shown` for them. */
export type Reorder = (keys: readonly unknown[], shown?: readonly unknown[]) => readonly number[] | undefined;

export interface RunningShuffle {
  seed: number;
  /** Takes charge of the order of a view. */
  adopt(view: object): Reorder;
}

export const runningShuffle = (): RunningShuffle | undefined =>
  (globalThis as { [RUNTIME_GLOBAL]?: { running: RunningShuffle } })[RUNTIME_GLOBAL]?.running;

/** The seed of the running shuffle, or 0 when there is none. */
export const hashSeed = (): number => runningShuffle()?.seed ?? 0;
