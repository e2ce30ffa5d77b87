import type { Channel } from '../../runtime/channel.js';
import { onLoad } from '../on-load.js';
import { beginStep } from '../step.js';

type Options = Record<string, unknown>;

interface ConfigReader {
  readConfigs(argv: Options, projects: unknown): Promise<{ globalConfig: Options }>;
}

/** Nothing may be written, skipped after a failure, or left waiting. */
const OVERRIDES = {
  updateSnapshot: 'none',
  ci: true,
  bail: 0,
  watch: false,
  watchAll: false,
  collectCoverage: false,
  json: false,
  outputFile: undefined,
  testResultsProcessor: undefined,
  notify: false,
  passWithNoTests: true,
};

/**
 * Overrides the options as Jest has resolved them, from whatever flags, files and presets. Every way of starting Jest
 * reads them through this one function, its API included.
 */
export function overrideOptions(channel: Channel, onStart: (runnerFile: string) => void): void {
  onLoad<ConfigReader>(/\/jest-config\/build\/index\.js$/, (reader, file) => ({
    ...reader,
    async readConfigs(argv, projects) {
      if (argv['showConfig'] || argv['listTests']) return reader.readConfigs(argv, projects);
      // The cache is the user's, and ours lies inside it.
      if (argv['clearCache']) process.exit(0);
      onStart(file);
      // A project that randomises its tests must do so alike in every run.
      Object.assign(argv, { watch: false, watchAll: false, json: false, seed: argv['seed'] ?? 1 });
      const configs = await reader.readConfigs(argv, projects);
      beginStep(channel);
      const Sequencer = module.require('./sequencer.js') as typeof import('./sequencer.js');
      await Sequencer.standInFor(configs.globalConfig['testSequencer'] as string);
      const ours = {
        testSequencer: require.resolve('./sequencer.js'),
        reporters: [[require.resolve('./reporter.js'), {}]],
        ...(channel.plan.fileOrder?.isSerial && { maxWorkers: 1 }),
      };
      return { ...configs, globalConfig: Object.freeze({ ...configs.globalConfig, ...OVERRIDES, ...ours }) };
    },
  }));
}
