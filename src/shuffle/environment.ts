import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { directoriesUpFrom } from '../project/paths.js';
import { optionsInto, optionsOutOfRun, runFlag } from '../runners/node-options.js';
import { RUN_VARIABLE, SHIM_DIRECTORY } from '../runtime/protocol.js';

/** What an outer run, or the package script that started us, says of itself is not true of the tests. */
const NOT_INHERITED = /^(?:ORDERPROOF_|NODE_TEST_CONTEXT$)/;

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

function inherited(cwd: string, firstOnPath: readonly string[]): NodeJS.ProcessEnv {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name)));
  if (/^(?:pre|post)test/.test(env['npm_lifecycle_event'] ?? '')) delete env['npm_lifecycle_event'];
  const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  // The project's own tools come first, as they do in a package script.
  const tools = directoriesUpFrom(cwd).map((directory) => join(directory, 'node_modules', '.bin'));
  return { ...env, [name]: [...firstOnPath, ...tools, env[name]].join(delimiter) };
}

/** A `node` that puts our options back, for a script such as `NODE_OPTIONS=--experimental-vm-modules jest`. */
function writeShim(directory: string): string[] {
  if (process.platform === 'win32') return [];
  const folder = join(directory, SHIM_DIRECTORY);
  const script = `#!/bin/sh
case "$NODE_OPTIONS" in
  *${quoted(runFlag(directory))}*) ;;
  *) export NODE_OPTIONS=${quoted(optionsInto(directory, yarnLoader()))}" $NODE_OPTIONS" ;;
esac
set -f
IFS=:
for folder in $PATH; do
  case "$folder" in */${SHIM_DIRECTORY}) continue ;; esac
  if [ -f "$folder/node" ] && [ -x "$folder/node" ]; then exec "$folder/node" "$@"; fi
done
exec ${quoted(process.execPath)} "$@"
`;
  mkdirSync(folder);
  writeFileSync(join(folder, 'node'), script, { mode: 0o755 });
  return [folder];
}

function yarnLoader(): string {
  return process.versions['pnp'] ? `--require ${JSON.stringify(require.resolve('pnpapi'))}` : '';
}

/** The environment of a test command that is to join the run in `directory`. */
export const environmentInto = (directory: string, cwd: string): NodeJS.ProcessEnv => ({
  ...inherited(cwd, writeShim(directory)),
  [RUN_VARIABLE]: directory,
  NODE_OPTIONS: optionsInto(directory, optionsOutOfRun(process.env['NODE_OPTIONS'])),
});

/** The environment of a test command that is to load nothing of ours. An orderproof inside it still finds the run. */
export const environmentBeside = (directory: string, cwd: string): NodeJS.ProcessEnv => ({
  ...inherited(cwd, []),
  NODE_OPTIONS: `${optionsOutOfRun(process.env['NODE_OPTIONS'])} ${runFlag(directory)}`.trim(),
});
