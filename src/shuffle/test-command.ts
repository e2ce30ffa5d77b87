import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { InputError, messageOf } from '../project/input-error.js';
import { readManifest, type Manifest } from '../project/manifest.js';
import { packageManagerOf } from '../project/package-manager.js';
import { findProgram } from '../project/paths.js';
import { ADAPTERS } from '../runners/index.js';

/** A script that names no tests. In any other, an orderproof stands in for the tests that it would run. */
const ONLY_ORDERPROOF = /^\s*(?:(?:npx|yarn|pnpm) )?orderproof(?!.* -- )(?:\s[^;&|]*)?$/;

/** `bun test` is Bun's own runner, and not the script. npm also stands in for a manager that this machine lacks. */
function testScriptCommand(cwd: string): string[] {
  const { name, lockfile } = packageManagerOf(cwd);
  const path = (process.env['PATH'] ?? '').split(delimiter);
  return [lockfile && name !== 'bun' && findProgram(name, path) ? name : 'npm', 'test'];
}

function manifestIn(cwd: string): Manifest {
  const file = join(cwd, 'package.json');
  try {
    return existsSync(file) ? readManifest(file) : {};
  } catch (error) {
    throw new InputError(`package.json is not valid JSON: ${messageOf(error)}`);
  }
}

/** The command of the runner that the project depends on. */
export function findRunnerCommand(cwd: string): string[] | undefined {
  const { dependencies, devDependencies } = manifestIn(cwd);
  const installed = { ...dependencies, ...devDependencies };
  return ADAPTERS.find(
    ({ command, packages = [] }) => command && [command[0], ...packages].some((name) => name in installed),
  )?.command;
}

/** The project's `test` script, or else the runner it depends on. None if `package.json` names neither. */
export function findTestCommand(cwd: string): string[] | undefined {
  const script = manifestIn(cwd).scripts?.['test'];
  const isUsable = script && !script.includes('no test specified') && !ONLY_ORDERPROOF.test(script);
  return isUsable ? testScriptCommand(cwd) : findRunnerCommand(cwd);
}

export function requireTestCommand(cwd: string, given: readonly string[] | undefined): readonly string[] {
  const command = given?.length ? given : findTestCommand(cwd);
  if (command) return command;
  throw new InputError(
    'no test command: add a "test" script to the package.json in this directory, or name one after --, as in `orderproof -- vitest run`',
  );
}
