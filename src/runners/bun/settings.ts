export const SETTINGS_VARIABLE = 'ORDERPROOF_BUN';

/** What the launcher tells the process that runs the tests. */
export interface Settings {
  /** Gets a line of JSON for each scope that a test was given. */
  scopesFile: string;
  /** The project's own preloads. */
  setupFiles: string[];
  /** The variable `CI` as the tests would have had it. */
  ci: string | undefined;
}
