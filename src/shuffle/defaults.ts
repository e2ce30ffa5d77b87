/** Stable, so that CI does not flicker. */
export const DEFAULT_SEED = 1;
export const MAX_SEED = 2 ** 32 - 1;
export const DEFAULT_BUDGET_SECONDS = 900;
export const DEFAULT_SILENCE_SECONDS = 60;
/** Each step of the search reruns part of the suite, so a slow suite gets this many times its own length instead. */
const DEFAULT_BUDGET_RUNS = 20;

export const defaultBudget = (passSeconds: number): number =>
  Math.max(DEFAULT_BUDGET_SECONDS, DEFAULT_BUDGET_RUNS * passSeconds);
