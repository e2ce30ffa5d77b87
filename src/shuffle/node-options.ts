import { pathToFileURL } from 'node:url';

const TO_STDOUT = ' --test-reporter-destination=stdout';
const reporterFlag = (): string =>
  ` --test-reporter=${pathToFileURL(require.resolve('../runners/node-test/reporter.js')).href}`;

/**
 * node:test takes its reporters from Node's own flags, which are read before any preload, so these go into
 * NODE_OPTIONS for every command. A command that names one reporter and no destination needs one more.
 */
const reporterFlags = (extraDestination: boolean): string =>
  reporterFlag() + TO_STDOUT.repeat(extraDestination ? 2 : 1);

export const withoutReporterFlags = (options: string): string =>
  options.replace(reporterFlags(true), '').replace(reporterFlags(false), '');

export const lacksDestination = (output: string): boolean =>
  /must match the number of specified '--test-reporter-destination'/.test(output);

/** The NODE_OPTIONS of a test command. The adapters are named here by path only, so that they may import the shuffler. */
export const nodeOptions = (extraDestination: boolean): string =>
  `--require ${JSON.stringify(require.resolve('../runners/preload.js'))}${reporterFlags(extraDestination)} ${process.env['NODE_OPTIONS'] ?? ''}`.trim();
