import { delimiter, join } from 'node:path';
import { directoriesUpFrom } from '../project/paths.js';
import { optionsInto, optionsOutOfRun, runFlag } from '../runners/node-options.js';
import { RUN_VARIABLE } from '../runtime/protocol.js';
import { writeShims } from './shims.js';

/** What an outer run, or the package script that started us, says of itself is not true of the tests. */
const NOT_INHERITED = /^(?:ORDERPROOF_|NODE_TEST_CONTEXT$)/;

function inherited(cwd: string, firstOnPath: (path: readonly string[]) => string[] = () => []): NodeJS.ProcessEnv {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name)));
  if (/^(?:pre|post)test/.test(env['npm_lifecycle_event'] ?? '')) delete env['npm_lifecycle_event'];
  const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  // The project's own tools come first, as they do in a package script.
  const tools = directoriesUpFrom(cwd).map((directory) => join(directory, 'node_modules', '.bin'));
  const path = [...tools, ...(env[name] ?? '').split(delimiter)];
  return { ...env, [name]: [...firstOnPath(path), ...path].join(delimiter) };
}

/** The environment of a test command that is to join the run in `directory`. */
export const environmentInto = (directory: string, cwd: string): NodeJS.ProcessEnv => ({
  ...inherited(cwd, (path) => writeShims(directory, path)),
  [RUN_VARIABLE]: directory,
  NODE_OPTIONS: optionsInto(directory, optionsOutOfRun(process.env['NODE_OPTIONS'])),
});

/** The environment of a test command that is to load nothing of ours. An orderproof inside it still finds the run. */
export const environmentBeside = (directory: string, cwd: string): NodeJS.ProcessEnv => ({
  ...inherited(cwd),
  NODE_OPTIONS: `${optionsOutOfRun(process.env['NODE_OPTIONS'])} ${runFlag(directory)}`.trim(),
});
