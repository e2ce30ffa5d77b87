// Programs that stand first on the `PATH` of a test command, and lead into the run where NODE_OPTIONS cannot.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../project/paths.js';
import { shellWord } from '../report/commands.js';
import type { NativeRunner } from '../runners/adapter.js';
import { ADAPTERS } from '../runners/index.js';
import { optionsInto, runFlag } from '../runners/node-options.js';
import { RUN_VARIABLE, SHIM_DIRECTORY } from '../runtime/protocol.js';

/** Sets `$real` to the program that the shim hides. */
const findReal = (program: string, fallback: string): string => `set -f
IFS=:
real=${shellWord(fallback)}
for folder in $PATH; do
  case "$folder" in */${SHIM_DIRECTORY}) continue ;; esac
  if [ -f "$folder/${program}" ] && [ -x "$folder/${program}" ]; then real="$folder/${program}"; break; fi
done`;

const yarnLoader = (): string =>
  process.versions['pnp'] ? `--require ${JSON.stringify(require.resolve('pnpapi'))}` : '';

/** Puts our options back, for a script such as `NODE_OPTIONS=--experimental-vm-modules jest`. */
const nodeShim = (directory: string): string => `case "$NODE_OPTIONS" in
  *${shellWord(runFlag(directory))}*) ;;
  *) export NODE_OPTIONS=${shellWord(optionsInto(directory, yarnLoader()))}" $NODE_OPTIONS" ;;
esac
${findReal('node', process.execPath)}`;

const runnerShim = (
  directory: string,
  runner: NativeRunner,
  found: string,
): string => `${findReal(runner.program, found)}
isValue=
for word do
  if [ -n "$isValue" ]; then isValue=; continue; fi
  case "$word" in
    ${runner.subcommand}) ${RUN_VARIABLE}=${shellWord(directory)} exec ${shellWord(process.execPath)} ${shellWord(runner.launcher())} "$real" "$@" ;;
    --cwd|--env-file|--preload|--conditions) isValue=1 ;;
    -*) ;;
    *) break ;;
  esac
done`;

/** Returns what is to come before `path`. A program that is not installed gets no shim, since a script may look for it. */
export function writeShims(directory: string, path: readonly string[]): string[] {
  if (process.platform === 'win32') return [];
  const folder = join(directory, SHIM_DIRECTORY);
  mkdirSync(folder);
  const write = (program: string, script: string): void =>
    writeFileSync(join(folder, program), `#!/bin/sh\n${script}\nexec "$real" "$@"\n`, { mode: 0o755 });
  write('node', nodeShim(directory));
  for (const runner of ADAPTERS.flatMap(({ native }) => native ?? [])) {
    const found = findProgram(runner.program, path);
    if (found) write(runner.program, runnerShim(directory, runner, found));
  }
  return [folder];
}
