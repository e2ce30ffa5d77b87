/** Stable, so that CI does not flicker. */
export const DEFAULT_SEED = 1;
export const MAX_SEED = 2 ** 32 - 1;
export const DEFAULT_BUDGET_SECONDS = 900;
export const DEFAULT_SILENCE_SECONDS = 60;
