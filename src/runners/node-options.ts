// How a run reaches the Node processes of a test command. Loaded by every one of them, so it imports nothing of ours.
import { pathToFileURL } from 'node:url';

/** An export condition that nothing asks for. It names the run where other variables are dropped, as by Turborepo. */
const RUN_FLAG = '--conditions=orderproof-run=';
const RUN = new RegExp(` ?${RUN_FLAG}(\\S+)`);
const PRELOAD = /--require "[^"]*[\\/]runners[\\/]+preload\.js"/;
/** Yarn's Plug'n'Play must be set up before anything can be loaded from its archives. */
const YARN_LOADER = /--require[ =](?:"[^"]*\.pnp\.c?js"|\S*\.pnp\.c?js(?=\s|$))/;

// The adapters are named by path only, so that they may import the shuffler.
const preloadFlag = (): string => `--require ${JSON.stringify(require.resolve('./preload.js'))}`;

/** node:test takes its reporters from Node's own flags, which are read before any preload. */
export const reporterFlags = (): string[] => [
  `--test-reporter=${pathToFileURL(require.resolve('./node-test/reporter.js')).href}`,
  '--test-reporter-destination=stdout',
];

export const runFlag = (directory: string): string => RUN_FLAG + encodeURIComponent(directory);

/** The directory of the run that these options lead into. */
export function runNamedIn(options = ''): string | undefined {
  const [, encoded] = RUN.exec(options) ?? [];
  return encoded && decodeURIComponent(encoded);
}

/** `options` with all that leads a process into the run. */
export function optionsInto(directory: string, options = ''): string {
  const [yarn = ''] = YARN_LOADER.exec(options) ?? [];
  const ours = [preloadFlag(), ...reporterFlags(), runFlag(directory)];
  return [yarn, ...ours, options.replace(YARN_LOADER, '')].join(' ').trim();
}

export const hasPreload = (options = ''): boolean => PRELOAD.test(options);

/** `options` with as much of the way into the run as `ours` has. */
export function withWayInOf(ours: string | undefined, options = ''): string {
  if (hasPreload(options)) return options;
  const directory = runNamedIn(ours);
  const [yarn = ''] = YARN_LOADER.exec(options) ?? YARN_LOADER.exec(ours ?? '') ?? [];
  const rest = `${yarn} ${options.replace(YARN_LOADER, '')}`;
  return directory ? optionsInto(directory, rest) : optionsBelowRunner(optionsInto('.', rest));
}

/** For what a runner starts: a test may run node:test itself, or drop our variables to be on its own. */
export const optionsBelowRunner = (options = ''): string =>
  options.includes(reporterFlags()[0]!)
    ? reporterFlags()
        .reduce((rest, flag) => rest.replaceAll(` ${flag}`, ''), options)
        .replace(RUN, '')
    : options.replace(RUN, '');

/** For a run of its own, inside a test of another. */
export const optionsOutOfRun = (options = ''): string =>
  optionsBelowRunner(options).replace(new RegExp(PRELOAD, 'g'), '').trim();
