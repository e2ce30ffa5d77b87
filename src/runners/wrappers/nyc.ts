import { join } from 'node:path';
import { onLoad } from '../on-load.js';
import type { Wrapper } from './wrapper.js';

type ReadConfig = (cwd?: string) => Promise<{ argv: Record<string, unknown> }>;

const OTHER_COMMANDS = ['report', 'check-coverage', 'merge'];

/** nyc measures and reports nothing. It still runs, since it may be what loads the project's compiler. */
export const nyc: Wrapper = {
  script: /\/nyc\/bin\/nyc\.js$/,
  prepare({ directory }) {
    if (OTHER_COMMANDS.includes(process.argv[2] ?? '')) process.exit(0);
    const tempDirectory = join(directory, `nyc-${process.pid}`);
    const off = { instrument: false, all: false, cache: false, checkCoverage: false, buildProcessTree: false };
    const overrides = { ...off, silent: true, tempDirectory, tempDir: tempDirectory };
    onLoad<ReadConfig>(/\/nyc\/lib\/config-util\.js$/, (readConfig) => async (cwd) => {
      const config = await readConfig(cwd);
      return { ...config, argv: { ...config.argv, ...overrides } };
    });
  },
};
